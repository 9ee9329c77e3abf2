namespace Espalier;

/// <summary>How well a best fit meets the distances. All figures are in their unit.</summary>
public sealed class FitReport
{
    internal FitReport(double rmsError, double noise, IReadOnlyList<Violation> outliers)
    {
        RmsError = rmsError;
        Noise = noise;
        Outliers = outliers;
    }

    /// <summary>The root mean square of the errors of all distances, outliers included.</summary>
    public double RmsError { get; }

    /// <summary>An estimate of the standard deviation of the measurements, which outliers hardly affect.</summary>
    public double Noise { get; }

    /// <summary>The distances that miss by far more than the noise and the tolerance, worst first.</summary>
    public IReadOnlyList<Violation> Outliers { get; }
}
