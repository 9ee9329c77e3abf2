namespace Espalier;

/// <summary>The range on one axis of every coordinate of a best fit that is not given.</summary>
/// <param name="Axis">The axis, from 0.</param>
/// <param name="Min">The least coordinate, or negative infinity.</param>
/// <param name="Max">The greatest coordinate, or infinity.</param>
public readonly record struct AxisBound(int Axis, double Min, double Max);

/// <summary>One coordinate that is known of a vertex whose others are not, such as a height.</summary>
internal readonly record struct HeldCoordinate(int Vertex, int Axis, double Value);
