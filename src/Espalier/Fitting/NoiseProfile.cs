namespace Espalier.Fitting;

/// <summary>
/// The noise of a large network by the median of its residuals, which blunders hardly affect. It is found apart for
/// intervals, and for readings of several lengths, since noise often grows with the distance. Those are the fitted
/// lengths: the longest readings may all be blunders.
/// </summary>
internal sealed class NoiseProfile
{
    /// <summary>The standard deviation of a normal distribution over the median of its absolute values.</summary>
    private const double MedianToDeviation = 1.4826;

    private const int SampleSize = 4000, MinPerBand = 200, MaxBands = 8;

    /// <summary>The estimate of a redundancy number is too rough to go lower.</summary>
    private const double MinRedundancy = 0.1;

    private readonly Adjustment adjustment;
    private readonly List<(double MaxLength, double Noise)> bands = [];
    private readonly double ofIntervals;

    public NoiseProfile(Adjustment adjustment)
    {
        this.adjustment = adjustment;
        List<(double Length, double Residual)> readings = [];
        List<double> intervals = [];
        int count = adjustment.Observations.Length, sampled = Math.Min(count, SampleSize);
        for (int i = 0; i < sampled; i++)
        {
            int index = (int)((long)i * count / sampled);
            Observation observation = adjustment.Observations[index];
            double residual = Math.Sqrt(adjustment.TermOf(index).Loss / RedundancyOf(index));
            if (observation.IsReading)
            {
                readings.Add((adjustment.LengthOf(observation), residual));
            }
            else if (residual > 0)
            {
                intervals.Add(residual);
            }
        }

        double ofReadings = NoiseOf([.. readings.Select(reading => reading.Residual)]);
        ofIntervals = intervals.Count > readings.Count / 10 ? NoiseOf([.. intervals]) : ofReadings;
        Usual = Math.Max(ofReadings, ofIntervals);
        readings.Sort((a, b) => a.Length.CompareTo(b.Length));
        int bandCount = Math.Clamp(readings.Count / MinPerBand, 1, MaxBands);
        foreach ((double Length, double Residual)[] band in readings.Chunk(readings.Count / bandCount + 1))
        {
            bands.Add((band[^1].Length, Math.Max(ofReadings, NoiseOf([.. band.Select(reading => reading.Residual)]))));
        }

        Least = Math.Min(ofReadings, ofIntervals);
    }

    public double Usual { get; }

    public double Least { get; }

    /// <summary>The standard deviation of an observation's weighted residual, if it were wholly redundant.</summary>
    public double NoiseOf(in Observation observation)
    {
        if (!observation.IsReading || bands.Count == 0)
        {
            return ofIntervals;
        }

        int band = 0;
        double length = adjustment.LengthOf(observation);
        while (band + 1 < bands.Count && length > bands[band].MaxLength)
        {
            band++;
        }

        return bands[band].Noise;
    }

    /// <summary>No observation has a lower redundancy number.</summary>
    public double SmallestRedundancy()
    {
        bool weighAlike = adjustment.Weighting.UsualSigma is null && !adjustment.Context.Measured.HasIntervals;
        double give = Enumerable.Range(0, adjustment.VertexCount).Max(GiveOf);
        return weighAlike ? Math.Max(1 - 2 * adjustment.Dimension * give, MinRedundancy) : MinRedundancy;
    }

    /// <summary>A redundancy number, as if the observations at either end came evenly from all sides.</summary>
    public double RedundancyOf(int index)
    {
        ref readonly Observation observation = ref adjustment.Observations[index];
        double leverage = observation.Weight * adjustment.Dimension * (GiveOf(observation.U) + GiveOf(observation.V));
        return Math.Max(1 - leverage, MinRedundancy);
    }

    private double GiveOf(int v) => adjustment.IsAnchor[v] ? 0 : 1 / adjustment.WeightAt[v];

    private double NoiseOf(double[] residuals)
    {
        Array.Sort(residuals);
        double median = residuals.Length > 0 ? residuals[residuals.Length / 2] : 0;
        return Math.Max(MedianToDeviation * median, adjustment.MinNoise);
    }
}
