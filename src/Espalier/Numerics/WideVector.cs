using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Espalier.Numerics;

/// <summary>Eight vectors of space in single precision, one in each SIMD lane.</summary>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal readonly record struct WideVector(Vector256<float> X, Vector256<float> Y, Vector256<float> Z)
{
    public const int Lanes = 8;

    public Vector256<float> LengthSquared
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Dot(this);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static WideVector operator +(in WideVector a, in WideVector b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static WideVector operator -(in WideVector a, in WideVector b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static WideVector operator *(Vector256<float> factors, in WideVector a) =>
        new(factors * a.X, factors * a.Y, factors * a.Z);

    /// <summary>The same vector in every lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static WideVector Of(Vector3D v) =>
        new(Vector256.Create((float)v.X), Vector256.Create((float)v.Y), Vector256.Create((float)v.Z));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static WideVector Min(in WideVector a, in WideVector b) =>
        new(Vector256.MinNative(a.X, b.X), Vector256.MinNative(a.Y, b.Y), Vector256.MinNative(a.Z, b.Z));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static WideVector Max(in WideVector a, in WideVector b) =>
        new(Vector256.MaxNative(a.X, b.X), Vector256.MaxNative(a.Y, b.Y), Vector256.MaxNative(a.Z, b.Z));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static WideVector Select(Vector256<float> mask, in WideVector a, in WideVector b) => new(
        Vector256.ConditionalSelect(mask, a.X, b.X),
        Vector256.ConditionalSelect(mask, a.Y, b.Y),
        Vector256.ConditionalSelect(mask, a.Z, b.Z));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public WideVector Plus(Vector256<float> factors, in WideVector other) =>
        new(Fma(factors, other.X, X), Fma(factors, other.Y, Y), Fma(factors, other.Z, Z));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector256<float> Dot(in WideVector other) => Fma(X, other.X, Fma(Y, other.Y, Z * other.Z));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public WideVector Cross(in WideVector other) =>
        new(Fma(-Z, other.Y, Y * other.Z), Fma(-X, other.Z, Z * other.X), Fma(-Y, other.X, X * other.Y));

    /// <summary>X·a + Y·b + Z·c: these vectors under the matrix whose columns are given.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public WideVector Combine(in WideVector a, in WideVector b, in WideVector c) => (X * a).Plus(Y, b).Plus(Z, c);

    /// <summary>These vectors under the transpose of that matrix.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public WideVector Project(in WideVector a, in WideVector b, in WideVector c) => new(Dot(a), Dot(b), Dot(c));

    public WideVector Normalized() => Vector256<float>.One / Vector256.Sqrt(LengthSquared) * this;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> Fma(Vector256<float> a, Vector256<float> b, Vector256<float> c) =>
        Vector256.MultiplyAddEstimate(a, b, c);
}
