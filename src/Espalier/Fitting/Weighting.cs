using Espalier.Numerics;

namespace Espalier.Fitting;

/// <summary>Turns the distances of an instance into weighted observations.</summary>
internal sealed class Weighting
{
    /// <summary>
    /// An interval's middle has a variance in proportion to its squared width plus this share of the usual one, which
    /// keeps a narrow interval from counting for everything.
    /// </summary>
    private const double VarianceFloor = 0.035;

    /// <summary>Against the middle of a usual interval: the weight of a bound, and of an exact distance.</summary>
    private const double OfBound = 30, OfExact = 300;

    private readonly Instance instance;
    private readonly double usualWidth;

    public Weighting(Instance instance)
    {
        this.instance = instance;
        if (instance.HasIntervals)
        {
            usualWidth = Median([.. instance.Edges.ToArray().Where(HasMiddle).Select(edge => edge.Upper - edge.Lower)]);
        }

        if (instance.Measurements is { HasSigmas: true } measured)
        {
            UsualSigma = Median(Array.ConvertAll(measured.Readings, reading => reading.Sigma));
        }
    }

    /// <summary>The standard deviation that the input gives a reading of the usual weight, if it gives any.</summary>
    public double? UsualSigma { get; }

    public double BoundWeight => usualWidth > 0 ? OfBound : 1;

    /// <summary>The weight of the usual reading.</summary>
    public double ReadingWeight => usualWidth > 0 ? OfExact : 1;

    public Observation[] Observe()
    {
        Measurement[]? readings = instance.Measurements?.Readings;
        int edges = readings is null || instance.HasIntervals ? instance.Edges.Length : 0;
        Observation[] observations =
            HugePages.Prefer(GC.AllocateUninitializedArray<Observation>(edges + (readings?.Length ?? 0)));
        int count = 0;
        foreach (ref readonly Edge edge in instance.Edges)
        {
            if (readings is null || !edge.IsExact)
            {
                double weight = edge.IsExact ? ReadingWeight : WeightOfMiddle(edge);
                observations[count++] = new Observation(edge.U, edge.V, edge.Lower, edge.Upper, weight);
            }
        }

        foreach ((int u, int v, double length, double sigma) in readings ?? [])
        {
            double precision = (UsualSigma ?? sigma) / sigma;
            observations[count++] = new Observation(u, v, length, length, ReadingWeight * precision * precision);
        }

        return count == observations.Length ? observations : observations[..count];
    }

    /// <summary>A lower bound of 0 is none.</summary>
    private static bool HasMiddle(Edge edge) => !edge.IsExact && edge.Lower > 0 && double.IsFinite(edge.Upper);

    private static double Median(double[] values)
    {
        Array.Sort(values);
        return values.Length > 0 ? values[values.Length / 2] : 0;
    }

    private double WeightOfMiddle(in Edge edge)
    {
        if (!HasMiddle(edge))
        {
            return 0;
        }

        double width = (edge.Upper - edge.Lower) / usualWidth;
        return (1 + VarianceFloor) / (width * width + VarianceFloor);
    }
}
