using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Espalier.Numerics;

namespace Espalier.Torsions;

/// <summary>
/// The points of a finished <see cref="TorsionTree"/> at given torsions, and the way back from a gradient by points to
/// one by torsions. Both take linear time and allocate nothing. One thread uses one pose.
/// </summary>
internal sealed class TorsionPose(TorsionTree tree)
{
    private readonly Vector3D[] positions = new Vector3D[tree.PointCount];
    private readonly RigidFrame[] frames = new RigidFrame[tree.Bodies.Length];
    private readonly Vector3D[] forces = new Vector3D[tree.Bodies.Length];
    private readonly Vector3D[] torques = new Vector3D[tree.Bodies.Length];
    private readonly double[] sines = new double[tree.VariableCount + Vector256<double>.Count];
    private readonly double[] cosines = new double[tree.VariableCount + Vector256<double>.Count];
    private int pointCount;
    private int bodyCount;

    public TorsionTree Tree => tree;

    /// <summary>The points last placed.</summary>
    public ReadOnlySpan<Vector3D> Positions => positions.AsSpan(0, pointCount);

    /// <summary>The frames of the bodies last placed. A body turns about its z axis.</summary>
    internal ReadOnlySpan<RigidFrame> Frames => frames.AsSpan(0, bodyCount);

    /// <summary>Places all points.</summary>
    public void Place(ReadOnlySpan<double> torsions) => Place(torsions, tree.PointCount);

    /// <summary>Places the first <paramref name="points"/> points, from the variables that those depend on.</summary>
    public void Place(ReadOnlySpan<double> torsions, int points)
    {
        pointCount = points;
        bodyCount = tree.BodiesOf(points);
        TakeSines(torsions[..tree.VariablesOf(points)]);
        PlaceBodies();
        ReadOnlySpan<int> bodyOf = tree.BodyOfPoint[..points];
        ReadOnlySpan<Vector3D> local = tree.LocalPositions;
        for (int point = 0; point < bodyOf.Length; point++)
        {
            positions[point] = frames[bodyOf[point]].ToWorld(local[point]);
        }
    }

    /// <summary>
    /// Turns a function's gradient by the points last placed into its gradient by their variables, which it
    /// overwrites. Read as forces, the first is summed towards the root; the second is the torque about each axis.
    /// </summary>
    public void PullBack(ReadOnlySpan<Vector3D> byPoint, Span<double> byTorsion)
    {
        forces.AsSpan(0, bodyCount).Clear();
        torques.AsSpan(0, bodyCount).Clear();
        ReadOnlySpan<int> bodyOf = tree.BodyOfPoint[..pointCount];
        for (int point = 0; point < bodyOf.Length; point++)
        {
            forces[bodyOf[point]] += byPoint[point];
            torques[bodyOf[point]] += positions[point].Cross(byPoint[point]);
        }

        ReadOnlySpan<TorsionTree.Body> bodies = tree.Bodies;
        for (int index = bodyCount - 1; index > 0; index--)
        {
            ref readonly TorsionTree.Body body = ref bodies[index];
            Vector3D torque = torques[index] - frames[index].Origin.Cross(forces[index]);
            if (body.Variable != TorsionTree.Fixed)
            {
                byTorsion[body.Variable] = frames[index].Z.Dot(torque);
            }

            if (body.IsLoose)
            {
                PassToReferences(body, forces[index], torque);
            }
            else
            {
                forces[body.Parent] += forces[index];
                torques[body.Parent] += torques[index];
            }
        }
    }

    // The JIT's tiers round SinCos differently, so a result would depend on when this method was compiled again.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void TakeSines(ReadOnlySpan<double> torsions)
    {
        torsions.CopyTo(sines);
        sines.AsSpan(torsions.Length, Vector256<double>.Count).Clear();
        for (int i = 0; i < torsions.Length; i += Vector256<double>.Count)
        {
            (Vector256<double> sin, Vector256<double> cos) = Vector256.SinCos(Vector256.Create(sines, i));
            sin.CopyTo(sines, i);
            cos.CopyTo(cosines, i);
        }
    }

    private void PlaceBodies()
    {
        ReadOnlySpan<TorsionTree.Body> bodies = tree.Bodies[..bodyCount];
        ReadOnlySpan<RigidFrame> mounts = tree.Mounts;
        frames[0] = RigidFrame.Identity;
        for (int index = 1; index < bodies.Length; index++)
        {
            ref readonly TorsionTree.Body body = ref bodies[index];
            if (body.IsLoose)
            {
                PlaceLoose(index, body);
            }
            else
            {
                frames[index] = frames[body.Parent].ToWorld(
                    mounts[index].Turned(sines[body.Variable], cosines[body.Variable]));
            }
        }
    }

    private void PlaceLoose(int index, in TorsionTree.Body body)
    {
        var frame = RigidFrame.Through(Locate(body.A), Locate(body.B), Locate(body.C));
        bool turns = body.Variable != TorsionTree.Fixed;
        frames[index] = turns ? frame.Turned(sines[body.Variable], cosines[body.Variable]) : frame;

        Vector3D Locate(int point) => frames[tree.BodyOfPoint[point]].ToWorld(tree.LocalPositions[point]);
    }

    /// <summary>
    /// Replaces a force, and a torque about A, by forces on the three points that hold a loose body: C can only turn
    /// it about its axis, B can only tilt the axis, and A takes the rest.
    /// </summary>
    private void PassToReferences(in TorsionTree.Body body, Vector3D force, Vector3D torque)
    {
        Vector3D toB = positions[body.B] - positions[body.A], toC = positions[body.C] - positions[body.A];
        Vector3D normal = toB.Cross(toC);
        Vector3D onC = torque.Dot(toB) / normal.LengthSquared * normal;
        Vector3D onB = 1 / toB.LengthSquared * (torque - toC.Cross(onC)).Cross(toB);
        Push(body.A, force - onB - onC);
        Push(body.B, onB);
        Push(body.C, onC);
    }

    private void Push(int point, Vector3D force)
    {
        forces[tree.BodyOfPoint[point]] += force;
        torques[tree.BodyOfPoint[point]] += positions[point].Cross(force);
    }
}
