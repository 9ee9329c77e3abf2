using System.Runtime.CompilerServices;

namespace Espalier.Numerics;

/// <summary>A 3 × 3 matrix, by its columns.</summary>
internal readonly record struct Matrix3D(Vector3D X, Vector3D Y, Vector3D Z)
{
    public static Matrix3D Identity => new(Vector3D.UnitX, Vector3D.UnitY, Vector3D.UnitZ);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Matrix3D operator +(in Matrix3D a, in Matrix3D b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Matrix3D operator *(double factor, in Matrix3D a) => new(factor * a.X, factor * a.Y, factor * a.Z);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector3D operator *(in Matrix3D a, Vector3D v) => v.Combine(a.X, a.Y, a.Z);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Matrix3D operator *(in Matrix3D a, in Matrix3D b) => new(a * b.X, a * b.Y, a * b.Z);

    /// <summary>The outer product a·bᵀ.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Matrix3D Outer(Vector3D a, Vector3D b) => new(b.X * a, b.Y * a, b.Z * a);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector3D TransposedTimes(Vector3D v) => new(X.Dot(v), Y.Dot(v), Z.Dot(v));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Matrix3D Transposed() => new(new(X.X, Y.X, Z.X), new(X.Y, Y.Y, Z.Y), new(X.Z, Y.Z, Z.Z));

    /// <summary>L⁻ᵀ, where this symmetric matrix is L·Lᵀ; false if it is not positive definite.</summary>
    public bool TryInvertCholesky(out Matrix3D inverse)
    {
        // The columns of L⁻ᵀ are the axes, made orthonormal under this matrix by Gram–Schmidt.
        double first = 1 / Math.Sqrt(X.X), yx = X.Y * first, zx = X.Z * first;
        double second = 1 / Math.Sqrt(Y.Y - yx * yx), zy = (Y.Z - zx * yx) * second;
        double third = 1 / Math.Sqrt(Z.Z - zx * zx - zy * zy);
        Vector3D x = first * Vector3D.UnitX, y = second * (Vector3D.UnitY - yx * x);
        inverse = new Matrix3D(x, y, third * (Vector3D.UnitZ - zx * x - zy * y));
        return double.IsFinite(first + second + third);
    }
}
