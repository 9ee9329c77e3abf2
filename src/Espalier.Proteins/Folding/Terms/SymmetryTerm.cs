using System.Runtime.Intrinsics;
using Espalier.Numerics;
using Espalier.Proteins.Chemistry;
using Espalier.Proteins.Folding.Dynamics;

namespace Espalier.Proteins.Folding.Terms;

/// <summary>
/// The target's term for a symmetric oligomer. Like torsions of the copies are tied together, which gives them one
/// shape; and so are some distances and their images, which puts them in their places. Threads share it.
/// </summary>
internal sealed class SymmetryTerm
{
    /// <summary>The weight of a difference of distances squared, relative to one of torsions in radians.</summary>
    private const float DistanceShare = 0.02f;

    private const int PartnersPerResidue = 3;

    private readonly List<(int First, int Second)> torsions = [];
    private readonly List<(int A, int B, int ImageOfA, int ImageOfB)> distances = [];

    public SymmetryTerm(Molecule molecule, Skeleton skeleton, PointGroup symmetry)
    {
        var random = new SeededRandom(0);
        foreach (Dictionary<int, int> imageOf in symmetry.Generators(molecule))
        {
            torsions.AddRange(
                from atom in imageOf.Keys
                let parent = molecule.Atoms[atom].Parent
                where imageOf.ContainsKey(parent)
                let pair = (skeleton.VariableOf(parent, atom), skeleton.VariableOf(imageOf[parent], imageOf[atom]))
                where pair is ( >= 0, >= 0)
                select pair);
            int[] trace = [.. imageOf.Keys.Where(atom => molecule.TraceAtomOf(molecule.Atoms[atom].Residue) == atom)];
            distances.AddRange(
                from atom in trace
                from _ in Enumerable.Range(0, PartnersPerResidue)
                let partner = trace[random.Next(trace.Length)]
                where partner != atom
                select (atom, partner, imageOf[atom], imageOf[partner]));
        }
    }

    /// <summary>Returns the value of the distances, and adds their gradient to the pose's.</summary>
    public Wide EvaluateDistances(BatchPose pose, float weight)
    {
        Span<WideVector> positions = pose.Positions, gradient = pose.Gradient;
        Wide total = Wide.Zero;
        foreach ((int a, int b, int c, int d) in distances)
        {
            WideVector own = positions[a] - positions[b], image = positions[c] - positions[d];
            Wide length = Vector256.Sqrt(own.LengthSquared + Lanes.All(1e-6f));
            Wide imageLength = Vector256.Sqrt(image.LengthSquared + Lanes.All(1e-6f));
            Wide difference = length - imageLength, capped = Lanes.Clamp(difference, Wide.One);
            Wide slope = 2 * DistanceShare * weight * capped;
            total += slope * (difference - 0.5f * capped);
            gradient[a] = gradient[a].Plus(slope / length, own);
            gradient[b] = gradient[b].Plus(-slope / length, own);
            gradient[c] = gradient[c].Plus(-slope / imageLength, image);
            gradient[d] = gradient[d].Plus(slope / imageLength, image);
        }

        return total;
    }

    /// <summary>Returns the value of the torsions, and adds their gradient to <paramref name="gradient"/>.</summary>
    public Wide EvaluateTorsions(ReadOnlySpan<Wide> angles, float weight, Span<Wide> gradient)
    {
        Wide total = Wide.Zero;
        foreach ((int first, int second) in torsions)
        {
            Wide difference = Lanes.Wrap(angles[first] - angles[second]);
            total += weight * difference * difference;
            gradient[first] += 2 * weight * difference;
            gradient[second] -= 2 * weight * difference;
        }

        return total;
    }
}
