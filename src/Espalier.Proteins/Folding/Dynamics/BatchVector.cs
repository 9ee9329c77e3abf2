using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Espalier.Numerics;
using static Espalier.Proteins.Folding.Dynamics.Lanes;

namespace Espalier.Proteins.Folding.Dynamics;

/// <summary>A vector that is the same in all lanes.</summary>
internal readonly record struct Offset(float X, float Y, float Z)
{
    public Offset(Vector3D vector)
        : this((float)vector.X, (float)vector.Y, (float)vector.Z)
    {
    }
}

/// <summary>A point or a direction in each lane.</summary>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal readonly struct BatchVector(Wide x, Wide y, Wide z)
{
    public Wide X { get; } = x;

    public Wide Y { get; } = y;

    public Wide Z { get; } = z;

    public Wide LengthSquared
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Dot(this);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static BatchVector operator +(in BatchVector a, in BatchVector b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static BatchVector operator -(in BatchVector a, in BatchVector b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static BatchVector operator *(Wide factor, in BatchVector a) =>
        new(factor * a.X, factor * a.Y, factor * a.Z);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static BatchVector Select(Wide mask, in BatchVector a, in BatchVector b) => new(
        Vector256.ConditionalSelect(mask, a.X, b.X),
        Vector256.ConditionalSelect(mask, a.Y, b.Y),
        Vector256.ConditionalSelect(mask, a.Z, b.Z));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public BatchVector Plus(Wide factor, in BatchVector other) =>
        new(Fma(factor, other.X, X), Fma(factor, other.Y, Y), Fma(factor, other.Z, Z));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Wide Dot(in BatchVector other) => Fma(X, other.X, Fma(Y, other.Y, Z * other.Z));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public BatchVector Cross(in BatchVector other) => new(
        Fma(-Z, other.Y, Y * other.Z), Fma(-X, other.Z, Z * other.X), Fma(-Y, other.X, X * other.Y));

    /// <summary>X·a + Y·b + Z·c: this vector under the matrix whose columns are given.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public BatchVector Combine(in BatchVector a, in BatchVector b, in BatchVector c) => (X * a).Plus(Y, b).Plus(Z, c);

    public BatchVector Normalized() => Wide.One / Vector256.Sqrt(LengthSquared) * this;
}

/// <summary>An origin with three right-handed unit axes, in each lane.</summary>
internal struct BatchFrame
{
    public BatchVector Origin, X, Y, Z;

    public static BatchFrame Identity => new()
    {
        X = new(Wide.One, Wide.Zero, Wide.Zero),
        Y = new(Wide.Zero, Wide.One, Wide.Zero),
        Z = new(Wide.Zero, Wide.Zero, Wide.One),
    };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly BatchVector ToWorld(in Offset local) =>
        Origin.Plus(All(local.X), X).Plus(All(local.Y), Y).Plus(All(local.Z), Z);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly BatchVector Turn(in Offset local) => (All(local.X) * X).Plus(All(local.Y), Y).Plus(All(local.Z), Z);

    /// <summary>Turns the axes by a rotation vector, with Rodrigues' formula, and squares them again.</summary>
    public void Spin(in BatchVector rotation)
    {
        Wide angle = Vector256.Sqrt(rotation.LengthSquared + All(1e-20f));
        BatchVector axis = Wide.One / angle * rotation;
        (Wide sin, Wide cos) = SinCos(angle);
        X = Turned(X).Normalized();
        Z = X.Cross(Turned(Y)).Normalized();
        Y = Z.Cross(X);

        BatchVector Turned(in BatchVector v) =>
            (cos * v).Plus(sin, axis.Cross(v)).Plus((Wide.One - cos) * axis.Dot(v), axis);
    }
}
