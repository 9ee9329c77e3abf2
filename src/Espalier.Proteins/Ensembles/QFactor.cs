using Espalier.Numerics;
using Espalier.Proteins.Chemistry;
using Espalier.Proteins.Restraints;

namespace Espalier.Proteins.Ensembles;

/// <summary>How well a model explains dipolar couplings: rms(error) ÷ rms(coupling), with the best tensor.</summary>
internal static class QFactor
{
    /// <summary>A traceless symmetric tensor has so many components, and fits as many couplings exactly.</summary>
    private const int Components = 5;

    /// <summary>Null if the model has the atoms of too few couplings.</summary>
    public static double? Of(Molecule molecule, Term[] couplings, Vector3D[] positions)
    {
        Row[] rows =
        [
            .. from coupling in couplings
               let bond = positions[coupling.Sites[1]] - positions[coupling.Sites[0]]
               where bond.Length > 0
               select RowOf(molecule, coupling, bond),
        ];
        if (rows.Length <= Components || rows.All(row => row.Value == 0))
        {
            return null;
        }

        // Files give couplings of several kinds of bond as measured or scaled to N–H, with either sign for nitrogen.
        string[] kinds = [.. rows.Select(row => row.Kind).Distinct()];
        return Math.Min(BestOverSigns(row => row.Strength), BestOverSigns(_ => 1));

        double BestOverSigns(Func<Row, double> scaleOf)
        {
            HashSet<string> flipped = [];
            double best = Fit(rows, scaleOf);
            foreach (string kind in kinds[1..].Concat(kinds[1..]))
            {
                flipped.SymmetricExceptWith([kind]);
                double q = Fit(rows, row => flipped.Contains(row.Kind) ? -scaleOf(row) : scaleOf(row));
                flipped.SymmetricExceptWith(q < best ? [] : [kind]);
                best = Math.Min(best, q);
            }

            return best;
        }
    }

    private static Row RowOf(Molecule molecule, Term coupling, Vector3D bond)
    {
        int first = coupling.Sites[0], second = coupling.Sites[1];
        string kind = string.Concat(coupling.Sites.Select(atom => molecule.Atoms[atom].Element).Order());

        // Vibration makes bonds to protons act longer than models have them (Ottiger and Bax, 1998).
        double length = !molecule.NeighboursOf(first).Contains(second) ? bond.Length
            : kind switch { "HN" => 1.041, "CH" => 1.117, "CN" => 1.329, "CC" => 1.526, _ => bond.Length };
        double strength = kind.Aggregate(Math.Pow(length, -3), (product, element) => product * RatioOf(element));
        (double x, double y, double z) = (bond.X / bond.Length, bond.Y / bond.Length, bond.Z / bond.Length);
        return new Row([x * x - z * z, y * y - z * z, x * y, x * z, y * z], coupling.Lower, kind, strength);
    }

    /// <summary>The gyromagnetic ratio of the nucleus that is measured, over the proton's.</summary>
    private static double RatioOf(char element) =>
        element switch { 'C' => 0.2515, 'N' => -0.1014, 'P' => 0.4052, 'F' => 0.9413, _ => 1 };

    /// <summary>What is left of the scaled couplings once their share along each component is taken out.</summary>
    private static double Fit(Row[] rows, Func<Row, double> scaleOf)
    {
        double[] rest = Array.ConvertAll(rows, row => row.Value / scaleOf(row));
        double total = Vectors.Dot(rest, rest);
        List<double[]> basis = [];
        for (int component = 0; component < Components; component++)
        {
            double[] column = Array.ConvertAll(rows, row => row.Components[component]);
            basis.ForEach(axis => Vectors.AddScaled(column, -Vectors.Dot(column, axis), axis));
            double length = Math.Sqrt(Vectors.Dot(column, column));
            if (length > 1e-9)
            {
                Vectors.Scale(column, 1 / length);
                Vectors.AddScaled(rest, -Vectors.Dot(rest, column), column);
                basis.Add(column);
            }
        }

        return Math.Sqrt(Vectors.Dot(rest, rest) / total);
    }

    private sealed record Row(double[] Components, double Value, string Kind, double Strength);
}
