namespace Espalier;

/// <summary>One reading of a distance.</summary>
/// <param name="U">The position of the earlier vertex.</param>
/// <param name="V">That of the later one.</param>
/// <param name="Length">The reading. A radio beside an anchor may give a slightly negative one.</param>
/// <param name="Sigma">Its standard deviation, positive; 1 throughout if the input gives none.</param>
internal readonly record struct Measurement(int U, int V, double Length, double Sigma);

/// <summary>Every reading of the distances that are no intervals, in any order.</summary>
/// <param name="Readings">At least one for each exact edge of the instance.</param>
/// <param name="HasSigmas">Whether the input gives standard deviations or weights.</param>
internal sealed record Measurements(Measurement[] Readings, bool HasSigmas);
