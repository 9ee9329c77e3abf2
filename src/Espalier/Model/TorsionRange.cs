namespace Espalier;

/// <summary>
/// What is known of the IUPAC torsion angle A–B–C–D in three dimensions: it lies within <paramref name="Deviation"/> of
/// <paramref name="Angle"/>. Unlike distances, it can tell a shape from its mirror image.
/// </summary>
/// <param name="A">The position, from 0, of the first vertex.</param>
/// <param name="B">The second vertex, on the axis.</param>
/// <param name="C">The third vertex, on the axis.</param>
/// <param name="D">The last vertex.</param>
/// <param name="Angle">The middle of the range, in degrees.</param>
/// <param name="Deviation">Half the width of the range, in degrees.</param>
/// <param name="EitherSign">Whether the range about −<paramref name="Angle"/> is allowed too.</param>
public readonly record struct TorsionRange(
    int A, int B, int C, int D, double Angle, double Deviation, bool EitherSign = false)
{
    /// <summary>The degrees by which a solution may lie outside a range.</summary>
    internal const double Tolerance = 0.1;

    /// <summary>Why this is no range among so many vertices, or null if it is sound.</summary>
    internal string? Flaw(int vertexCount) =>
        Math.Max(Math.Max((uint)A, (uint)B), Math.Max((uint)C, (uint)D)) >= vertexCount ? "vertices that exist"
        : A == B || A == C || A == D || B == C || B == D || C == D ? "four different vertices"
        : !(Math.Abs(Angle) <= 360) ? "an angle from -360 to 360 degrees"
        : Deviation is not (>= 0 and <= 360) ? "a deviation from 0 to 360 degrees"
        : null;
}
