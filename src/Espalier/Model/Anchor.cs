namespace Espalier;

/// <summary>A vertex whose position is given.</summary>
/// <param name="Vertex">Its position in the instance's order, from 0.</param>
/// <param name="Position">Its K coordinates. For a best fit, NaN leaves one free.</param>
public sealed record Anchor(int Vertex, IReadOnlyList<double> Position);
