using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Espalier.Numerics;

/// <summary>A point or a direction in space, in one SIMD register whose fourth lane is zero.</summary>
internal readonly struct Vector3D(Vector256<double> lanes)
{
    public Vector3D(double x, double y, double z)
        : this(Vector256.Create(x, y, z, 0))
    {
    }

    public static Vector3D UnitX => new(1, 0, 0);

    public static Vector3D UnitY => new(0, 1, 0);

    public static Vector3D UnitZ => new(0, 0, 1);

    public Vector256<double> Lanes => lanes;

    public double X => lanes[0];

    public double Y => lanes[1];

    public double Z => lanes[2];

    public double LengthSquared => Dot(this);

    public double Length => Math.Sqrt(LengthSquared);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector3D operator +(Vector3D a, Vector3D b) => new(a.Lanes + b.Lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector3D operator -(Vector3D a, Vector3D b) => new(a.Lanes - b.Lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector3D operator -(Vector3D a) => new(-a.Lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector3D operator *(double factor, Vector3D a) => new(factor * a.Lanes);

    /// <summary>The IUPAC torsion angle a–b–c–d, in radians from −π to π.</summary>
    public static double Torsion(Vector3D a, Vector3D b, Vector3D c, Vector3D d) => new Dihedral(a, b, c, d).Angle;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Dot(Vector3D other)
    {
        Vector256<double> products = lanes * other.Lanes;
        Vector128<double> halves = products.GetLower() + products.GetUpper();
        return halves[0] + halves[1];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector3D Cross(Vector3D other) => new(Cycle(lanes * Cycle(other.Lanes) - Cycle(lanes) * other.Lanes));

    public Vector3D Normalized() => 1 / Length * this;

    /// <summary>X·a + Y·b + Z·c: this vector under the matrix whose columns are given.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector3D Combine(Vector3D a, Vector3D b, Vector3D c) => new(
        Vector256.Shuffle(lanes, Vector256.Create(0L)) * a.Lanes
        + Vector256.Shuffle(lanes, Vector256.Create(1L)) * b.Lanes
        + Vector256.Shuffle(lanes, Vector256.Create(2L)) * c.Lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Cycle(Vector256<double> v) => Vector256.Shuffle(v, Vector256.Create(1, 2, 0, 3));
}
