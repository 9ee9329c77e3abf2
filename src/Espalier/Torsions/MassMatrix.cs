using System.Runtime.CompilerServices;
using Espalier.Numerics;

namespace Espalier.Torsions;

/// <summary>
/// The inverse mass matrix of a torsion tree that floats freely, with a unit mass at every point. A torsion in the
/// middle of a chain moves far more than one at its end, and neighbours can cancel each other; this undoes both, so
/// that a step in torsions acts like a step in space. The articulated-body recursion does it in linear time. All
/// quantities are about the world's origin, so none needs transforming from body to body.
/// </summary>
/// <param name="pose">The points, of which any prefix may be placed.</param>
/// <param name="damping">
/// Added to the diagonal, in units of length squared. It keeps light bodies from spinning.
/// </param>
internal sealed class MassMatrix(TorsionPose pose, double damping) : IPreconditioner
{
    // The root hangs on three sliding and three turning joints, which come before the tree's own.
    private const int RootJoints = 6;

    private readonly Inertia[] inertias = new Inertia[pose.Tree.Bodies.Length + RootJoints];
    private readonly Joint[] joints = new Joint[pose.Tree.Bodies.Length + RootJoints];
    private readonly Screw[] screws = new Screw[pose.Tree.Bodies.Length + RootJoints];
    private readonly double[] residuals = new double[pose.Tree.Bodies.Length + RootJoints];
    private int count;

    /// <summary>Factors the matrix at the points last placed.</summary>
    public void Update()
    {
        // Slot 0 is the world, and the root body is the last of its own joints.
        count = pose.Frames.Length + RootJoints;
        inertias.AsSpan(0, count).Clear();
        ReadOnlySpan<Vector3D> positions = pose.Positions;
        ReadOnlySpan<int> bodyOf = pose.Tree.BodyOfPoint;
        for (int point = 0; point < positions.Length; point++)
        {
            inertias[bodyOf[point] + RootJoints].AddUnitMass(positions[point]);
        }

        for (int slot = count - 1; slot > 0; slot--)
        {
            ref Joint joint = ref joints[slot];
            Describe(slot, ref joint);
            joint.Momentum = inertias[slot].Times(joint.Axis);
            joint.Compliance = 1 / (joint.Axis.Dot(joint.Momentum) + (slot > RootJoints ? damping : 1e-9 * damping));
            inertias[joint.Parent].AddArticulated(inertias[slot], joint.Momentum, joint.Compliance);
        }
    }

    /// <summary>Turns torques into accelerations, in two sweeps. The first passes the loads inwards.</summary>
    public void Apply(Span<double> vector)
    {
        screws.AsSpan(0, count).Clear();
        for (int slot = count - 1; slot > 0; slot--)
        {
            ref readonly Joint joint = ref joints[slot];
            double torque = joint.Variable == TorsionTree.Fixed ? 0 : vector[joint.Variable];
            double residual = joint.Compliance * (torque - joint.Axis.Dot(screws[slot]));
            residuals[slot] = residual;
            screws[joint.Parent] = screws[joint.Parent].Plus(screws[slot].Plus(residual, joint.Momentum));
        }

        // The same array now takes the bodies' motions, from the world outwards.
        screws[0] = default;
        for (int slot = 1; slot < count; slot++)
        {
            ref readonly Joint joint = ref joints[slot];
            double rate = residuals[slot] - joint.Compliance * joint.Momentum.Dot(screws[joint.Parent]);
            screws[slot] = screws[joint.Parent].Plus(rate, joint.Axis);
            if (joint.Variable != TorsionTree.Fixed)
            {
                vector[joint.Variable] = rate;
            }
        }
    }

    private void Describe(int slot, ref Joint joint)
    {
        if (slot <= RootJoints)
        {
            Vector3D axis = (slot % 3) switch { 0 => Vector3D.UnitX, 1 => Vector3D.UnitY, _ => Vector3D.UnitZ };
            joint.Parent = slot - 1;
            joint.Variable = TorsionTree.Fixed;
            joint.Axis = slot <= 3 ? new Screw(default, axis) : new Screw(axis, default);
            return;
        }

        ref readonly TorsionTree.Body body = ref pose.Tree.Bodies[slot - RootJoints];
        ref readonly RigidFrame frame = ref pose.Frames[slot - RootJoints];
        joint.Parent = body.Parent + RootJoints;
        joint.Variable = body.Variable;
        joint.Axis = body.Variable == TorsionTree.Fixed ? default : new Screw(frame.Z, frame.Origin.Cross(frame.Z));
    }

    private struct Joint
    {
        public Screw Axis;

        /// <summary>The momentum of all that hangs on the joint, when it turns at unit rate.</summary>
        public Screw Momentum;
        public double Compliance;
        public int Parent;
        public int Variable;
    }

    /// <summary>A motion (angular, then linear) or a load (torque, then force).</summary>
    private readonly record struct Screw(Vector3D Angular, Vector3D Linear)
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public double Dot(in Screw other) => Angular.Dot(other.Angular) + Linear.Dot(other.Linear);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Screw Plus(in Screw other) => new(Angular + other.Angular, Linear + other.Linear);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Screw Plus(double factor, in Screw other) =>
            new(Angular + factor * other.Angular, Linear + factor * other.Linear);
    }

    /// <summary>A symmetric 6 × 6 matrix, as the momenta of three unit spins and three unit slides.</summary>
    private struct Inertia
    {
        private Screw spinX, spinY, spinZ, slideX, slideY, slideZ;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void AddUnitMass(Vector3D at)
        {
            Vector3D x = Vector3D.UnitX.Cross(at), y = Vector3D.UnitY.Cross(at), z = Vector3D.UnitZ.Cross(at);
            spinX = spinX.Plus(new Screw(at.Cross(x), x));
            spinY = spinY.Plus(new Screw(at.Cross(y), y));
            spinZ = spinZ.Plus(new Screw(at.Cross(z), z));
            slideX = slideX.Plus(new Screw(-x, Vector3D.UnitX));
            slideY = slideY.Plus(new Screw(-y, Vector3D.UnitY));
            slideZ = slideZ.Plus(new Screw(-z, Vector3D.UnitZ));
        }

        /// <summary>Adds a child, less the part of it that gives way at its joint.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void AddArticulated(in Inertia child, in Screw momentum, double compliance)
        {
            Vector3D angular = -compliance * momentum.Angular, linear = -compliance * momentum.Linear;
            spinX = spinX.Plus(child.spinX.Plus(angular.X, momentum));
            spinY = spinY.Plus(child.spinY.Plus(angular.Y, momentum));
            spinZ = spinZ.Plus(child.spinZ.Plus(angular.Z, momentum));
            slideX = slideX.Plus(child.slideX.Plus(linear.X, momentum));
            slideY = slideY.Plus(child.slideY.Plus(linear.Y, momentum));
            slideZ = slideZ.Plus(child.slideZ.Plus(linear.Z, momentum));
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly Screw Times(in Screw motion) => new(
            motion.Angular.Combine(spinX.Angular, spinY.Angular, spinZ.Angular)
                + motion.Linear.Combine(slideX.Angular, slideY.Angular, slideZ.Angular),
            motion.Angular.Combine(spinX.Linear, spinY.Linear, spinZ.Linear)
                + motion.Linear.Combine(slideX.Linear, slideY.Linear, slideZ.Linear));
    }
}
