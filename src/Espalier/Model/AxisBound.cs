namespace Espalier;

/// <summary>The range on an axis, counted from 0, of every coordinate not given. An end may be infinite.</summary>
internal readonly record struct AxisBound(int Axis, double Min, double Max);

/// <summary>One coordinate that is known of a vertex whose others are not, such as a height.</summary>
internal readonly record struct HeldCoordinate(int Vertex, int Axis, double Value);
