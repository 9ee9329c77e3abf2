using System.Runtime.Intrinsics;
using Espalier.Numerics;
using Espalier.Proteins.Chemistry;
using Espalier.Proteins.Folding.Dynamics;
using Espalier.Proteins.Restraints;
using static Espalier.Proteins.Folding.Dynamics.Lanes;

namespace Espalier.Proteins.Folding.Terms;

/// <summary>
/// The target's term for one list of dipolar couplings: Σ(error ÷ rms coupling)². The tensor is fitted anew at each
/// evaluation, so its own change adds nothing to the gradient.
/// </summary>
internal sealed class CouplingTerm
{
    private const int Components = Dipole.Components;

    private readonly Term[] couplings;
    private readonly Row[] rows;

    /// <summary>For each kind of bond, ±1 in each lane. Files differ in the sign that they give to nitrogen.</summary>
    private readonly Wide[] signs;

    /// <param name="molecule">The molecule.</param>
    /// <param name="skeleton">Its geometry.</param>
    /// <param name="list">The couplings.</param>
    /// <param name="attempts">The attempt in each lane, which starts without its share of the couplings.</param>
    public CouplingTerm(Molecule molecule, Skeleton skeleton, CouplingList list, int[] attempts)
    {
        couplings = Array.FindAll(list.Couplings, coupling => Dipole.CanRestrain(molecule, coupling));
        Dipole[] dipoles = Array.ConvertAll(couplings, coupling => Dipole.Of(molecule, coupling, skeleton.AtRest));
        List<string> kinds =
            [.. dipoles.CountBy(one => one.Kind).OrderByDescending(one => one.Value).Select(k => k.Key)];
        bool areScaled = Dipole.SeemScaled(dipoles);
        double[] values = Array.ConvertAll(dipoles, one => areScaled ? one.Value : one.Value / Math.Abs(one.Strength));
        double rms = Math.Sqrt(values.Select(value => value * value).DefaultIfEmpty().Average()) + 1e-30;
        signs = [.. kinds.Select(_ => Wide.One)];
        rows =
        [
            .. couplings.Select((coupling, i) => new Row(
                coupling.Sites[0],
                coupling.Sites[1],
                (float)(values[i] / rms),
                kinds.IndexOf(dipoles[i].Kind),
                Each(attempts, attempt => list.IsLeftOut(molecule, coupling, attempt) ? 0 : coupling.Weight))),
        ];
    }

    public void AdmitAll()
    {
        for (int i = 0; i < rows.Length; i++)
        {
            rows[i] = rows[i] with { Weight = All((float)couplings[i].Weight) };
        }
    }

    /// <summary>Returns the sum, and adds its gradient times a weight to the pose's.</summary>
    public Wide Evaluate(BatchPose pose, float weight)
    {
        Span<WideVector> positions = pose.Positions, gradient = pose.Gradient;
        Span<Wide> t = stackalloc Wide[Components];
        FitTensor(positions, t);
        var tensorX = new WideVector(2 * t[0], t[2], t[3]);
        var tensorY = new WideVector(t[2], 2 * t[1], t[4]);
        var tensorZ = new WideVector(t[3], t[4], -2 * (t[0] + t[1]));
        Wide total = Wide.Zero;
        foreach (ref readonly Row row in rows.AsSpan())
        {
            WideVector bond = positions[row.B] - positions[row.A], slope = bond.Combine(tensorX, tensorY, tensorZ);
            Wide inverse = Wide.One / bond.LengthSquared, predicted = 0.5f * inverse * slope.Dot(bond);
            Wide error = predicted - row.Value * signs[row.Kind], force = row.Weight * error;
            total = Fma(force, error, total);
            WideVector push = 2 * weight * force * inverse * slope.Plus(-2 * predicted, bond);
            gradient[row.B] += push;
            gradient[row.A] -= push;
        }

        return total;
    }

    /// <summary>Flips the sign of each further kind of bond where that fits better.</summary>
    public void AssignSigns(BatchPose pose)
    {
        for (int kind = 1; kind < signs.Length; kind++)
        {
            Wide before = Evaluate(pose, weight: 0);
            signs[kind] = -signs[kind];
            Wide isBetter = Vector256.LessThan(Evaluate(pose, weight: 0), before);
            signs[kind] = Vector256.ConditionalSelect(isBetter, signs[kind], -signs[kind]);
        }
    }

    /// <summary>Least squares, by elimination on the normal equations.</summary>
    private void FitTensor(ReadOnlySpan<WideVector> positions, Span<Wide> tensor)
    {
        const int Width = Components + 1;
        Span<Wide> normal = stackalloc Wide[Components * Width];
        foreach (ref readonly Row row in rows.AsSpan())
        {
            WideVector bond = positions[row.B] - positions[row.A], over = Wide.One / bond.LengthSquared * bond;
            Wide zz = over.Z * bond.Z;
            ReadOnlySpan<Wide> columns =
            [
                over.X * bond.X - zz, over.Y * bond.Y - zz, over.X * bond.Y, over.X * bond.Z, over.Y * bond.Z,
                row.Value * signs[row.Kind],
            ];
            for (int i = 0; i < Components; i++)
            {
                AddScaled(normal.Slice(i * Width + i, Width - i), row.Weight * columns[i], columns[i..]);
            }
        }

        for (int i = 0; i < Components; i++)
        {
            // Too few couplings, or parallel ones, leave some components open.
            normal[i * Width + i] += All(1e-3f);
            for (int j = i + 1; j < Components; j++)
            {
                Wide factor = -normal[i * Width + j] / normal[i * Width + i];
                AddScaled(normal.Slice(j * Width + j, Width - j), factor, normal[(i * Width + j)..]);
            }
        }

        for (int i = Components - 1; i >= 0; i--)
        {
            Span<Wide> equation = normal.Slice(i * Width, Width);
            tensor[i] = (equation[^1] - Dot(equation[(i + 1)..^1], tensor[(i + 1)..])) / equation[i];
        }
    }

    private readonly record struct Row(int A, int B, float Value, int Kind, Wide Weight);
}
