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

    /// <summary>The measurements in the fit beyond those that it takes to fix the points.</summary>
    public long Redundancy { get; internal init; }

    /// <summary>The noise found over that which the input's standard deviations claim; null without those.</summary>
    public double? SigmaRatio { get; internal init; }

    /// <summary>
    /// The standard deviation of each coordinate, vertex by vertex: zero where it is given, and infinite where nothing
    /// holds it. Null without <see cref="SolverOptions.WantsUncertainty"/>, or with a warning if it was too costly.
    /// </summary>
    public IReadOnlyList<double>? StandardDeviations { get; internal init; }

    /// <summary>
    /// For each vertex in turn, the K × K covariance of its coordinates in the frame of the solution: zero where they
    /// are given, and infinite where nothing holds them. Null unless asked for, or with a warning if it was too costly.
    /// </summary>
    internal double[]? Covariances { get; init; }
}
