using System.Runtime.Intrinsics;
using Espalier.Proteins.Chemistry;
using Espalier.Proteins.Folding.Dynamics;
using static Espalier.Proteins.Folding.Dynamics.Lanes;

namespace Espalier.Proteins.Folding.Terms;

/// <summary>The target's term for φ and ψ: how rare each pair is in crystal structures. Threads share it.</summary>
internal sealed class RamachandranTerm(Molecule molecule, Skeleton skeleton)
{
    /// <summary>
    /// Beyond this rarity, a percentile of 0.2, the map rises less steeply, so that a residue can still cross.
    /// </summary>
    private const float Ridge = 6.2f, RidgeSlope = 0.35f;

    private readonly Entry[] entries =
    [
        .. from backbone in Backbone.AllOf(molecule, skeleton.AtRest)
           where molecule.Atoms[backbone.N].Parent == backbone.Before
           where molecule.Atoms[backbone.After].Parent == backbone.C
           let psi = skeleton.VariableOf(backbone.Alpha, backbone.C)
           where psi >= 0
           select new Entry(backbone, skeleton.VariableOf(backbone.N, backbone.Alpha), psi),
    ];

    /// <summary>Returns the term's value, and adds its gradient to <paramref name="gradient"/>.</summary>
    public Wide Evaluate(ReadOnlySpan<Wide> torsions, float weight, Span<Wide> gradient)
    {
        Span<float> angles = stackalloc float[2 * Count], found = stackalloc float[3 * Count];
        Wide total = Wide.Zero;
        foreach ((Backbone rest, int phi, int psi) in entries)
        {
            Wrap((phi < 0 ? Wide.Zero : rest.Hand * torsions[phi]) + All((float)rest.Phi)).CopyTo(angles);
            Wrap(rest.Hand * torsions[psi] + All((float)rest.Psi)).CopyTo(angles[Count..]);
            for (int lane = 0; lane < Count; lane++)
            {
                (found[lane], found[Count + lane], found[2 * Count + lane]) =
                    rest.Map.At(angles[lane], angles[Count + lane]);
            }

            // The bend at the ridge is rounded off over one unit.
            Wide rarity = Vector256.Create<float>(found), above = Positive(rarity - All(Ridge));
            Wide bend = Vector256.MinNative(above, Wide.One);
            total += rarity - (1 - RidgeSlope) * bend * (above - 0.5f * bend);
            Wide slope = weight * rest.Hand * (Wide.One - (1 - RidgeSlope) * bend);
            gradient[psi] += slope * Vector256.Create<float>(found[(2 * Count)..]);
            if (phi >= 0)
            {
                gradient[phi] += slope * Vector256.Create<float>(found[Count..]);
            }
        }

        return weight * total;
    }

    /// <summary>A residue when all variables are zero, and those that add to its φ (−1 in a ring) and ψ.</summary>
    private readonly record struct Entry(Backbone AtRest, int Phi, int Psi);
}
