using Espalier.Numerics;

namespace Espalier.Fitting;

/// <summary>
/// Turns a network that has too few anchors to hold it, so that it meets its bounds and held coordinates. Forcing the
/// coordinates into their limits at once would crush a shape that only lies the wrong way.
/// </summary>
internal static class Placement
{
    private const int Orientations = 6;

    public static void Orient(Adjustment adjustment, Descent descent)
    {
        if (adjustment.Context.Options.Anchors.Count >= adjustment.Dimension)
        {
            return;
        }

        var random = new SeededRandom(adjustment.Context.Options.Seed);
        double[] shape = [.. adjustment.Points], best = shape;
        double least = double.PositiveInfinity;
        for (int trial = 0; trial < Orientations; trial++)
        {
            double sum = descent.RelaxTowardsLimits();
            if (sum < 0.99 * least)
            {
                least = sum;
                best = [.. adjustment.Points];
            }

            // A reflection changes the signs of torsions, and two make a turn.
            for (int i = adjustment.Network.Torsions.Count > 0 ? 0 : 1; i < 2; i++)
            {
                Reflect(shape, adjustment, random);
            }

            double[] aligned = adjustment.Context.InUsersFrame(adjustment.Network.Narrow(shape));
            adjustment.Network.Widen(aligned).CopyTo(adjustment.Points);
        }

        best.CopyTo(adjustment.Points);
    }

    private static void Reflect(double[] points, Adjustment adjustment, SeededRandom random)
    {
        double[] normal = [.. Enumerable.Range(0, adjustment.Dimension).Select(_ => random.NextGaussian())];
        Vectors.Orthonormalize(normal, []);
        for (int at = 0; at < points.Length; at += adjustment.Stride)
        {
            Span<double> point = points.AsSpan(at, normal.Length);
            Vectors.AddScaled(point, -2 * Vectors.Dot(point, normal), normal);
        }
    }
}
