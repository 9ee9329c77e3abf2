using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Espalier.Numerics;

namespace Espalier.Rounded;

/// <summary>Eight small rigid motions. Each moves a point p by its shift, and by its turn × p.</summary>
internal readonly record struct Twist(WideVector Turn, WideVector Shift)
{
    /// <summary>How the frame <see cref="RigidFrame.Through"/> three points moves when they are displaced.</summary>
    public static Twist OfFrame(ReadOnlySpan<Vector3D> points, in WideVector a, in WideVector b, in WideVector c)
    {
        var frame = RigidFrame.Through(points[0], points[1], points[2]);
        Vector3D arm = points[2] - points[1];
        WideVector tilt = WideVector.Of(1 / (points[0] - points[1]).Length * frame.Z).Cross(a - b);
        WideVector rest = c - b - tilt.Cross(WideVector.Of(arm));
        Vector256<float> roll = rest.Dot(WideVector.Of(1 / arm.Dot(frame.X) * frame.Y));
        WideVector turn = tilt + roll * WideVector.Of(frame.Z);
        return new Twist(turn, a - turn.Cross(WideVector.Of(points[0])));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public WideVector At(in WideVector point) => Shift + Turn.Cross(point);
}
