using Espalier.Numerics;
using Espalier.Proteins.Chemistry;
using Espalier.Proteins.Restraints;

namespace Espalier.Proteins.Ensembles;

/// <summary>How well models explain dipolar couplings: rms(error) ÷ rms(coupling), with the best tensor.</summary>
/// <param name="Errors">The sum of the errors squared.</param>
/// <param name="Couplings">The sum of the couplings squared.</param>
internal readonly record struct QFactor(double Errors, double Couplings)
{
    /// <summary>Null if there were too few couplings.</summary>
    public double? Value => Couplings > 0 ? Math.Sqrt(Errors / Couplings) : null;

    /// <summary>That of the couplings of several models together.</summary>
    public static QFactor Pool(IEnumerable<QFactor> parts) =>
        parts.Aggregate(default(QFactor), (sum, q) => new(sum.Errors + q.Errors, sum.Couplings + q.Couplings));

    /// <summary>That of the couplings to which the tensor is fitted, and that of those left out.</summary>
    public static (QFactor Fitted, QFactor Free) Of(
        Molecule molecule, Term[] couplings, Vector3D[] positions, Func<Term, bool> isLeftOut)
    {
        ILookup<bool, Dipole> parts = couplings
            .Where(coupling => (positions[coupling.Sites[1]] - positions[coupling.Sites[0]]).Length > 0)
            .ToLookup(isLeftOut, coupling => Dipole.Of(molecule, coupling, positions));
        Dipole[] rows = [.. parts[false], .. parts[true]];
        int fitted = parts[false].Count();
        if (fitted <= Dipole.Components)
        {
            return default;
        }

        // Files give couplings of several kinds of bond as measured or scaled to N–H, with either sign for nitrogen.
        string[] kinds = [.. rows.Select(row => row.Kind).Distinct()];
        return ((Func<Dipole, double>[])[row => row.Strength, _ => 1]).Select(BestOverSigns).MinBy(q => q.Fitted.Value);

        (QFactor Fitted, QFactor Free) BestOverSigns(Func<Dipole, double> scaleOf)
        {
            HashSet<string> flipped = [];
            (QFactor Fitted, QFactor) best = Fit(rows, fitted, scaleOf);
            foreach (string kind in kinds[1..].Concat(kinds[1..]))
            {
                flipped.SymmetricExceptWith([kind]);
                var other = Fit(rows, fitted, row => flipped.Contains(row.Kind) ? -scaleOf(row) : scaleOf(row));
                if (other.Fitted.Value < best.Fitted.Value)
                {
                    best = other;
                }
                else
                {
                    flipped.SymmetricExceptWith([kind]);
                }
            }

            return best;
        }
    }

    /// <summary>Takes each component's share out of the scaled couplings. Only the first rows decide it.</summary>
    private static (QFactor Fitted, QFactor Free) Fit(Dipole[] rows, int fitted, Func<Dipole, double> scaleOf)
    {
        double[] values = Array.ConvertAll(rows, row => row.Value / scaleOf(row)), rest = [.. values];
        List<double[]> basis = [];
        for (int component = 0; component < Dipole.Components; component++)
        {
            double[] column = Array.ConvertAll(rows, row => ComponentOf(row.Direction, component));
            basis.ForEach(axis => Vectors.AddScaled(column, -Dot(column, axis), axis));
            double length = Math.Sqrt(Dot(column, column));
            if (length > 1e-9)
            {
                Vectors.Scale(column, 1 / length);
                Vectors.AddScaled(rest, -Dot(rest, column), column);
                basis.Add(column);
            }
        }

        return (Over(..fitted), Over(fitted..));

        double Dot(double[] a, double[] b) => Vectors.Dot(a.AsSpan(..fitted), b.AsSpan(..fitted));

        QFactor Over(Range part) => new(rest[part].Sum(x => x * x), values[part].Sum(x => x * x));
    }

    private static double ComponentOf(Vector3D v, int component) => component switch
    {
        0 => v.X * v.X - v.Z * v.Z,
        1 => v.Y * v.Y - v.Z * v.Z,
        2 => v.X * v.Y,
        3 => v.X * v.Z,
        _ => v.Y * v.Z,
    };
}
