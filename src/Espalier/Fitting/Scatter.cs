namespace Espalier.Fitting;

/// <summary>What the residuals of a least-squares fit say of the noise, for an observation of weight 1.</summary>
/// <param name="Redundancy">The degrees of freedom: the observations beyond those that fix the points.</param>
/// <param name="Noise">The standard deviation that the residuals show; with no redundancy, the input's.</param>
/// <param name="Assumed">That, or the input's if it is larger and few residuals speak against it.</param>
internal readonly record struct Scatter(long Redundancy, double Noise, double Assumed)
{
    /// <summary>So many degrees of freedom tell the noise better than the input does.</summary>
    private const int AmpleRedundancy = 10;

    public static Scatter Of(Adjustment adjustment, Linearization? linearization, double sum)
    {
        long redundancy = RedundancyOf(adjustment, linearization);
        double given = adjustment.Weighting.UsualSigma * Math.Sqrt(adjustment.Weighting.ReadingWeight) ?? 0;
        double found = Math.Sqrt(sum / Math.Max(redundancy, 1));
        double noise = Math.Max(redundancy > 0 ? found : Math.Max(found, given), adjustment.MinNoise);
        return new Scatter(redundancy, noise, redundancy < AmpleRedundancy ? Math.Max(noise, given) : noise);
    }

    /// <summary>Exact in a small network, and otherwise by counting, which misses what is loose.</summary>
    public static long RedundancyOf(Adjustment adjustment, Linearization? linearization)
    {
        if (adjustment.IsSmall && linearization?.FindRedundancies() is double[] each)
        {
            return (long)Math.Round(each.Sum());
        }

        long count = adjustment.IsLeftOut.AsSpan().Count(false), unknowns = 0, given = 0;
        for (int index = 0; adjustment.Context.Measured.HasIntervals && index < adjustment.Observations.Length; index++)
        {
            bool isSlack = adjustment.Observations[index].Weight == 0 && adjustment.ErrorOf(index) == 0;
            count -= isSlack && !adjustment.IsLeftOut[index] ? 1 : 0;
        }

        int k = adjustment.Dimension;
        for (int v = 0; v < adjustment.VertexCount; v++)
        {
            int free = 0;
            for (int axis = 0; axis < k; axis++)
            {
                free += adjustment.IsHeld(v, axis) ? 0 : 1;
            }

            given += k - free;
            unknowns += Math.Min(free, adjustment.DegreeOf(v));
        }

        long rigidMotions = Math.Max(k * (k + 1) / 2 - given, 0);
        return Math.Max(count - unknowns + rigidMotions, 0);
    }
}
