using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Espalier.Numerics;

namespace Espalier.Proteins.Folding.Dynamics;

/// <summary>
/// The inverse mass matrix of eight conformations that float freely, by the articulated-body recursion. Each body has
/// the mass of its atoms, all at its joint. With it, a step in torsions acts like a step in space. All quantities are
/// about the world's origin, so none needs transforming from body to body.
/// </summary>
internal sealed class BatchMass
{
    /// <summary>The root hangs on three sliding and three turning joints.</summary>
    private const int RootJoints = 6;

    private readonly BatchPose pose;
    private readonly float[] masses;
    private readonly AlignedArray<Joint> joints, rootJoints = new(RootJoints);
    private readonly AlignedArray<Screw> screws;
    private readonly AlignedArray<Inertia> inertias;

    public BatchMass(Skeleton skeleton, BatchPose pose)
    {
        this.pose = pose;
        masses = skeleton.MassesOfBodies();
        joints = new(masses.Length);
        screws = new(masses.Length);
        inertias = new(pose.SlotMask + 1);
    }

    /// <summary>Factors the matrix at the torsions last placed.</summary>
    /// <param name="damping">Added to the diagonal, in Å². It keeps light bodies from spinning.</param>
    public void Update(float damping)
    {
        Span<BatchFrame> frames = pose.Frames;
        Span<Inertia> slots = inertias.Span;
        Span<Joint> all = joints.Span;
        int mask = pose.SlotMask;
        slots.Clear();
        for (int body = all.Length - 1; body > 0; body--)
        {
            ref Inertia inertia = ref slots[body & mask];
            ref Joint joint = ref all[body];
            inertia.AddMass(Lanes.All(masses[body]), frames[body].Origin);
            joint.Axis = new Screw(frames[body].Z, frames[body].Origin.Cross(frames[body].Z));
            joint.Carry(inertia, damping);
            slots[pose.Parents[body] & mask].AddArticulated(inertia, joint);
            inertia = default;
        }

        BatchFrame world = BatchFrame.Identity;
        slots[0].AddMass(Lanes.All(masses[0]), default);
        for (int i = RootJoints - 1; i >= 0; i--)
        {
            ref Joint joint = ref rootJoints.Span[i];
            WideVector axis = (i % 3) switch { 0 => world.X, 1 => world.Y, _ => world.Z };
            joint.Axis = i < 3 ? new Screw(default, axis) : new Screw(axis, default);
            joint.Carry(slots[0], damping: i < 3 ? 1e-3f : 1);
            Inertia carried = slots[0];
            slots[0] = default;
            slots[0].AddArticulated(carried, joint);
        }
    }

    /// <summary>Turns torques into accelerations, or momenta into rates.</summary>
    public void Apply(Span<Wide> vector)
    {
        screws.Span.Clear();
        Solve(vector);
    }

    /// <summary>Finds the motion of the tree that is nearest to a free motion of its bodies.</summary>
    /// <param name="vector">Further momenta of the torsions; replaced by their rates.</param>
    /// <param name="velocities">The bodies' free velocities; replaced by those that the tree allows.</param>
    /// <param name="scale">A factor on the free velocities.</param>
    /// <returns>The angular velocity of the root, and twice the kinetic energy of the bodies.</returns>
    public (WideVector Spin, Wide Energy) Constrain(Span<Wide> vector, Span<WideVector> velocities, Wide scale)
    {
        Span<BatchFrame> frames = pose.Frames;
        Span<Screw> all = screws.Span;
        for (int body = 0; body < all.Length; body++)
        {
            WideVector reaction = -masses[body] * scale * velocities[body];
            all[body] = new Screw(frames[body].Origin.Cross(reaction), reaction);
        }

        Solve(vector);

        Wide energy = Wide.Zero;
        for (int body = 0; body < all.Length; body++)
        {
            WideVector velocity = all[body].Linear + all[body].Angular.Cross(frames[body].Origin);
            velocities[body] = velocity;
            energy = Lanes.Fma(Lanes.All(masses[body]), velocity.LengthSquared, energy);
        }

        return (all[0].Angular, energy);
    }

    /// <summary>The two sweeps. <see cref="screws"/> comes with the loads, negated, and leaves with motions.</summary>
    private void Solve(Span<Wide> vector)
    {
        Span<Screw> all = screws.Span;
        Span<Joint> own = joints.Span;
        int[] parents = pose.Parents;
        for (int body = all.Length - 1; body > 0; body--)
        {
            ref readonly Joint joint = ref own[body];
            Wide rate = joint.Compliance * (vector[body - 1] - joint.Axis.Dot(all[body]));
            vector[body - 1] = rate;
            all[parents[body]].Add(all[body], rate, joint.Momentum);
        }

        all[0] = MotionOfRoot(all[0]);
        for (int body = 1; body < all.Length; body++)
        {
            ref readonly Joint joint = ref own[body];
            ref readonly Screw parent = ref all[parents[body]];
            Wide rate = vector[body - 1] - joint.Compliance * joint.Momentum.Dot(parent);
            vector[body - 1] = rate;
            all[body] = parent.Plus(rate, joint.Axis);
        }
    }

    private Screw MotionOfRoot(Screw load)
    {
        Span<Joint> root = rootJoints.Span;
        Span<Wide> rates = stackalloc Wide[RootJoints];
        for (int i = RootJoints - 1; i >= 0; i--)
        {
            rates[i] = -root[i].Compliance * root[i].Axis.Dot(load);
            load = load.Plus(rates[i], root[i].Momentum);
        }

        Screw motion = default;
        for (int i = 0; i < RootJoints; i++)
        {
            motion = motion.Plus(rates[i] - root[i].Compliance * root[i].Momentum.Dot(motion), root[i].Axis);
        }

        return motion;
    }

    private struct Joint
    {
        public Screw Axis;

        /// <summary>The momentum of all that hangs on the joint, when it turns at unit rate.</summary>
        public Screw Momentum;
        public Wide Compliance;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Carry(in Inertia inertia, float damping)
        {
            Momentum = inertia.Times(Axis);
            Compliance = Wide.One / (Vector256.Abs(Axis.Dot(Momentum)) + Lanes.All(damping));
        }
    }

    /// <summary>A motion (angular, then linear) or a load (torque, then force).</summary>
    [method: MethodImpl(MethodImplOptions.AggressiveInlining)]
    private struct Screw(WideVector angular, WideVector linear)
    {
        public WideVector Angular = angular, Linear = linear;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly Wide Dot(in Screw other) => Angular.Dot(other.Angular) + Linear.Dot(other.Linear);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly Screw Plus(Wide factor, in Screw other) =>
            new(Angular.Plus(factor, other.Angular), Linear.Plus(factor, other.Linear));

        /// <summary>Adds first + factor·second.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(in Screw first, Wide factor, in Screw second)
        {
            Angular += first.Angular.Plus(factor, second.Angular);
            Linear += first.Linear.Plus(factor, second.Linear);
        }
    }

    /// <summary>A symmetric 6 × 6 matrix: the momenta of three unit spins, and the forces of three slides.</summary>
    private struct Inertia
    {
        private Screw spinX, spinY, spinZ;
        private WideVector slideX, slideY, slideZ;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void AddMass(Wide mass, in WideVector at)
        {
            WideVector moment = mass * at;
            Wide xx = moment.X * at.X, yy = moment.Y * at.Y, zz = moment.Z * at.Z;
            Wide xy = -moment.X * at.Y, xz = -moment.X * at.Z, yz = -moment.Y * at.Z;
            spinX.Angular += new WideVector(yy + zz, xy, xz);
            spinY.Angular += new WideVector(xy, xx + zz, yz);
            spinZ.Angular += new WideVector(xz, yz, xx + yy);
            spinX.Linear += new WideVector(Wide.Zero, -moment.Z, moment.Y);
            spinY.Linear += new WideVector(moment.Z, Wide.Zero, -moment.X);
            spinZ.Linear += new WideVector(-moment.Y, moment.X, Wide.Zero);
            slideX = new WideVector(slideX.X + mass, slideX.Y, slideX.Z);
            slideY = new WideVector(slideY.X, slideY.Y + mass, slideY.Z);
            slideZ = new WideVector(slideZ.X, slideZ.Y, slideZ.Z + mass);
        }

        /// <summary>Adds a child, less the part of it that gives way at its joint.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void AddArticulated(in Inertia child, in Joint joint)
        {
            ref readonly Screw momentum = ref joint.Momentum;
            Wide yielding = -joint.Compliance;
            spinX.Add(child.spinX, yielding * momentum.Angular.X, momentum);
            spinY.Add(child.spinY, yielding * momentum.Angular.Y, momentum);
            spinZ.Add(child.spinZ, yielding * momentum.Angular.Z, momentum);
            slideX += child.slideX.Plus(yielding * momentum.Linear.X, momentum.Linear);
            slideY += child.slideY.Plus(yielding * momentum.Linear.Y, momentum.Linear);
            slideZ += child.slideZ.Plus(yielding * momentum.Linear.Z, momentum.Linear);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly Screw Times(in Screw motion) => new(
            new WideVector(spinX.Dot(motion), spinY.Dot(motion), spinZ.Dot(motion)),
            motion.Angular.Combine(spinX.Linear, spinY.Linear, spinZ.Linear)
                + motion.Linear.Combine(slideX, slideY, slideZ));
    }
}
