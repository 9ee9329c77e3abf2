using Espalier.Runs;

namespace Espalier.Fitting;

/// <summary>The covariances of a finished fit, as a block of K by K for each vertex.</summary>
internal sealed class FitUncertainty(SearchContext context, Adjustment adjustment, Linearization? linearization)
{
    /// <summary>The most products of blocks that a factor may take, if the fit has made none.</summary>
    private const long MaxProducts = 20_000_000_000;

    /// <summary>Beyond these, the covariances may take longer than the fit, and must be asked for.</summary>
    private const int MaxCoordinatesForReport = 20_000, MaxEdgesForReport = 500_000;

    public bool IsWanted()
    {
        Instance instance = context.Measured;
        bool isModerate = (long)instance.VertexCount * instance.Dimension <= MaxCoordinatesForReport
            && instance.Edges.Length <= MaxEdgesForReport;
        return context.Options.WantsUncertainty || (context.Options.IsForReport && isModerate);
    }

    public double[] DeviationsOf(double[] covariances)
    {
        int k = adjustment.Dimension;
        return [.. Enumerable.Range(0, covariances.Length / k).Select(at => Math.Sqrt(covariances[at * k + at % k]))];
    }

    public double[]? FindCovariances(Scatter scatter)
    {
        context.ReportProgress("Finding the uncertainty");
        Linearization? any = adjustment.Dimension > Datum.MaxDimension
            ? null
            : linearization ?? Linearization.Of(adjustment, MaxProducts);
        double[]? covariances = any is null ? null : Precision.Covariances(adjustment, any, scatter.Noise);
        if (covariances is null)
        {
            context.Warn("the network is too large, or has too many dimensions, for its uncertainty to be found");
        }
        else if (scatter.Redundancy == 0 && adjustment.Weighting.UsualSigma is null)
        {
            context.Warn("no distance is checked by others, so the uncertainty rests on the rounding alone; "
                + "give their standard deviations");
        }

        return covariances;
    }

    /// <summary>The sink has given the fit its other hand.</summary>
    public void MirrorLastAxis(double[] covariances)
    {
        int k = adjustment.Dimension;
        for (int at = 0; at < covariances.Length; at++)
        {
            if ((at % k == k - 1) != (at / k % k == k - 1))
            {
                covariances[at] = -covariances[at];
            }
        }
    }
}
