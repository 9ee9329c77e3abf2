using Espalier.Heuristic.Refinement;
using Espalier.Numerics;
using Espalier.Runs;

namespace Espalier.Fitting.Starts;

/// <summary>Estimates the standard deviation of the measurements from a sample of the residuals of a fit.</summary>
internal sealed class NoiseGauge
{
    /// <summary>Where outliers begin, in standard deviations of the noise.</summary>
    public const double Outlying = 5;

    /// <summary>Where the loss turns linear, in the same unit.</summary>
    private const double HuberDelta = 2;

    private const int SampleSize = 2000;

    private readonly Network network;
    private readonly Edge[] sample;

    /// <summary>The degrees of freedom, in proportion to the sample.</summary>
    private readonly int freedom;

    public NoiseGauge(SearchContext context, Network network)
    {
        this.network = network;
        MinNoise = context.Tolerances.Strict / Outlying;
        ReadOnlySpan<Edge> edges = context.Measured.Edges;
        var random = new SeededRandom(context.Options.Seed);
        sample = new Edge[Math.Min(edges.Length, SampleSize)];
        for (int i = 0; i < sample.Length; i++)
        {
            sample[i] = edges[edges.Length <= SampleSize ? i : random.Next(edges.Length)];
        }

        long k = network.Dimension;
        long all = k * network.VertexCount - Math.Max(k * context.Options.Anchors.Count, k * (k + 1) / 2);
        freedom = (int)Math.Clamp(all * sample.Length / Math.Max(edges.Length, 1), 0, sample.Length);
    }

    /// <summary>Noise is never taken for less than this, so that what meets the tolerance is no outlier.</summary>
    public double MinNoise { get; }

    public static DistanceLoss LossFor(double noise) => new(HuberDelta * noise);

    /// <summary>
    /// A fit can absorb as many errors as it has degrees of freedom, so only the rest count, by the median of that
    /// many of the largest.
    /// </summary>
    public double Of(double[] points)
    {
        var residuals = new List<double>(sample.Length);
        foreach (Edge edge in sample)
        {
            double residual = network.Violation(points, edge);
            if (residual > 0 || edge.IsExact)
            {
                residuals.Add(residual);
            }
        }

        int redundant = Math.Max(residuals.Count - freedom, (residuals.Count + 9) / 10);
        residuals.Sort();
        return redundant == 0 ? MinNoise : Math.Max(1.2 * residuals[^(redundant / 2 + 1)], MinNoise);
    }
}
