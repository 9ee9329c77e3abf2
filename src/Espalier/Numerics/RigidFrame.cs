using System.Runtime.CompilerServices;

namespace Espalier.Numerics;

/// <summary>An origin with three right-handed unit axes.</summary>
internal readonly record struct RigidFrame(Vector3D Origin, Vector3D X, Vector3D Y, Vector3D Z)
{
    public static RigidFrame Identity => new(default, Vector3D.UnitX, Vector3D.UnitY, Vector3D.UnitZ);

    /// <summary>The frame at a, with z pointing away from b, and x towards c.</summary>
    public static RigidFrame Through(Vector3D a, Vector3D b, Vector3D c)
    {
        Vector3D z = (a - b).Normalized(), y = z.Cross(c - b);
        if (!(y.LengthSquared > 1e-24 * (c - b).LengthSquared))
        {
            // The three are in line, so one side is as good as another.
            y = z.Cross(Math.Abs(z.X) < 0.5 ? Vector3D.UnitX : Vector3D.UnitY);
        }

        y = y.Normalized();
        return new RigidFrame(a, y.Cross(z), y, z);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector3D ToWorld(Vector3D local) => Origin + local.Combine(X, Y, Z);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public RigidFrame ToWorld(in RigidFrame local) =>
        new(ToWorld(local.Origin), local.X.Combine(X, Y, Z), local.Y.Combine(X, Y, Z), local.Z.Combine(X, Y, Z));

    public Vector3D ToLocal(Vector3D point) => Project(point - Origin);

    public RigidFrame ToLocal(in RigidFrame frame) =>
        new(ToLocal(frame.Origin), Project(frame.X), Project(frame.Y), Project(frame.Z));

    /// <summary>This frame turned about its z axis.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public RigidFrame Turned(double sin, double cos) => new(Origin, cos * X + sin * Y, cos * Y - sin * X, Z);

    private Vector3D Project(Vector3D direction) => new(direction.Dot(X), direction.Dot(Y), direction.Dot(Z));
}
