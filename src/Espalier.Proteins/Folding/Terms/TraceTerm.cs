using System.Runtime.Intrinsics;
using Espalier.Numerics;
using Espalier.Proteins.Folding.Dynamics;

namespace Espalier.Proteins.Folding.Terms;

/// <summary>
/// The target's term that draws some atoms to a sketch of them, up to a rigid motion. That motion is the best one, so
/// its own change adds nothing to the gradient.
/// </summary>
/// <param name="atoms">One for each residue.</param>
/// <param name="sketch">Their positions, about the origin.</param>
internal sealed class TraceTerm(int[] atoms, WideVector[] sketch)
{
    private const float Weight = 0.05f;

    /// <summary>Each goes on from the rotation last found.</summary>
    private const int Turns = 30;

    private BatchFrame frame = BatchFrame.Identity;

    /// <summary>Returns the term's value, and adds its gradient to the pose's.</summary>
    public Wide Evaluate(BatchPose pose)
    {
        Span<WideVector> positions = pose.Positions, gradient = pose.Gradient;
        Superpose(positions);
        Wide total = Wide.Zero;
        for (int i = 0; i < atoms.Length; i++)
        {
            WideVector offset = positions[atoms[i]] - frame.Origin - sketch[i].Combine(frame.X, frame.Y, frame.Z);
            total += offset.LengthSquared;
            gradient[atoms[i]] = gradient[atoms[i]].Plus(Lanes.All(2 * Weight), offset);
        }

        return Weight * total;
    }

    /// <summary>Turns the axes along the torque that the covariance puts on them, which needs no branches.</summary>
    private void Superpose(ReadOnlySpan<WideVector> positions)
    {
        WideVector sum = default, alongX = default, alongY = default, alongZ = default;
        for (int i = 0; i < atoms.Length; i++)
        {
            WideVector position = positions[atoms[i]];
            sum += position;
            alongX = alongX.Plus(sketch[i].X, position);
            alongY = alongY.Plus(sketch[i].Y, position);
            alongZ = alongZ.Plus(sketch[i].Z, position);
        }

        frame.Origin = Lanes.All(1f / atoms.Length) * sum;
        Wide size = Vector256.Sqrt(alongX.LengthSquared + alongY.LengthSquared + alongZ.LengthSquared + Wide.One);
        for (int turn = 0; turn < Turns; turn++)
        {
            frame.Spin(Wide.One / size * (frame.X.Cross(alongX) + frame.Y.Cross(alongY) + frame.Z.Cross(alongZ)));
        }
    }
}
