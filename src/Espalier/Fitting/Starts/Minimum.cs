namespace Espalier.Fitting.Starts;

/// <summary>Where a start has ended.</summary>
/// <param name="Points">With the network's stride, on the anchors.</param>
/// <param name="Noise">The standard deviation of the measurements, if these points are right.</param>
/// <param name="Work">What it cost, in distances evaluated.</param>
internal sealed record Minimum(double[] Points, double Noise, long Work);
