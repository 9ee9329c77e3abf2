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

/// <summary>An origin with three right-handed unit axes, in each lane.</summary>
internal struct BatchFrame
{
    public WideVector Origin, X, Y, Z;

    public static BatchFrame Identity => new()
    {
        X = new(Wide.One, Wide.Zero, Wide.Zero),
        Y = new(Wide.Zero, Wide.One, Wide.Zero),
        Z = new(Wide.Zero, Wide.Zero, Wide.One),
    };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly WideVector ToWorld(in Offset local) =>
        Origin.Plus(All(local.X), X).Plus(All(local.Y), Y).Plus(All(local.Z), Z);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly WideVector Turn(in Offset local) => (All(local.X) * X).Plus(All(local.Y), Y).Plus(All(local.Z), Z);

    /// <summary>Turns the axes by a rotation vector, with Rodrigues' formula, and squares them again.</summary>
    public void Spin(in WideVector rotation)
    {
        Wide angle = Vector256.Sqrt(rotation.LengthSquared + All(1e-20f));
        WideVector axis = Wide.One / angle * rotation;
        (Wide sin, Wide cos) = SinCos(angle);
        X = Turned(X).Normalized();
        Z = X.Cross(Turned(Y)).Normalized();
        Y = Z.Cross(X);

        WideVector Turned(in WideVector v) =>
            (cos * v).Plus(sin, axis.Cross(v)).Plus((Wide.One - cos) * axis.Dot(v), axis);
    }
}
