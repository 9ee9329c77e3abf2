using System.Numerics;
using Espalier.Numerics;
using Espalier.Torsions;

namespace Espalier.Proteins.Folding.Dynamics;

/// <summary>
/// The atoms of eight conformations of one skeleton, and the way back from a gradient by atoms to one by torsions.
/// Body 0 is the root, and variable k turns body k + 1. Single precision is ample for restraints.
/// </summary>
internal sealed class BatchPose
{
    private readonly Mount[] mounts;

    /// <summary>The atoms, body by body, and where those of each body start.</summary>
    private readonly (int Atom, Offset Local)[] atoms;
    private readonly int[] starts;
    private readonly AlignedArray<BatchFrame> frames;
    private readonly AlignedArray<WideVector> positions, gradient, forces, torques;
    private readonly AlignedArray<Wide> sines, cosines;

    /// <param name="skeleton">The molecule.</param>
    /// <param name="siteCount">The number of its atoms, and of the further points that terms place among them.</param>
    public BatchPose(Skeleton skeleton, int siteCount)
    {
        TorsionTree tree = skeleton.Tree;
        Parents = Array.ConvertAll(tree.Bodies.ToArray(), body => body.Parent);
        mounts = Array.ConvertAll(tree.Mounts.ToArray(), mount => new Mount(mount));
        ILookup<int, (int, Offset)> members = skeleton.PointOf.Index().ToLookup(
            atom => tree.BodyOfPoint[atom.Item], atom => (atom.Index, new Offset(tree.LocalPositions[atom.Item])));
        atoms = [.. Enumerable.Range(0, mounts.Length).SelectMany(body => members[body])];
        starts = new int[mounts.Length + 1];
        for (int body = 0; body < mounts.Length; body++)
        {
            starts[body + 1] = starts[body] + members[body].Count();
        }

        frames = new(mounts.Length);
        SlotMask = (int)BitOperations.RoundUpToPowerOf2((uint)Parents.Select((parent, i) => i - parent).Max() + 1) - 1;
        forces = new(SlotMask + 1);
        torques = new(SlotMask + 1);
        positions = new(siteCount);
        gradient = new(siteCount);
        sines = new(tree.VariableCount);
        cosines = new(tree.VariableCount);
        Frames[0] = BatchFrame.Identity;
    }

    /// <summary>The body that each hangs on.</summary>
    public int[] Parents { get; }

    /// <summary>
    /// A sum over a body's children is needed only until the sweep reaches that body, so a few slots serve all. A
    /// body's slot is its number under this mask.
    /// </summary>
    public int SlotMask { get; }

    /// <summary>A body turns about its z axis. The root stays as it is set.</summary>
    public Span<BatchFrame> Frames => frames.Span;

    public Span<WideVector> Positions => positions.Span;

    /// <summary>The gradient by the positions, to which the terms add.</summary>
    public Span<WideVector> Gradient => gradient.Span;

    public ReadOnlySpan<Wide> Sines => sines.Span;

    public ReadOnlySpan<Wide> Cosines => cosines.Span;

    /// <summary>Places the atoms.</summary>
    public void Place(ReadOnlySpan<Wide> torsions)
    {
        Span<Wide> sin = sines.Span, cos = cosines.Span;
        for (int k = 0; k < torsions.Length; k++)
        {
            (sin[k], cos[k]) = Lanes.SinCos(torsions[k]);
        }

        Span<BatchFrame> all = Frames;
        Span<WideVector> placed = Positions;
        for (int body = 0; body < all.Length; body++)
        {
            ref BatchFrame frame = ref all[body];
            if (body > 0)
            {
                ref readonly BatchFrame parent = ref all[Parents[body]];
                ref readonly Mount mount = ref mounts[body];
                WideVector x = parent.Turn(mount.X), y = parent.Turn(mount.Y);
                frame.X = (cos[body - 1] * x).Plus(sin[body - 1], y);
                frame.Y = (cos[body - 1] * y).Plus(-sin[body - 1], x);
                frame.Z = parent.Turn(mount.Z);
                frame.Origin = parent.ToWorld(mount.Origin);
            }

            for (int i = starts[body]; i < starts[body + 1]; i++)
            {
                placed[atoms[i].Atom] = frame.ToWorld(atoms[i].Local);
            }
        }
    }

    /// <summary>
    /// Sums the atoms' gradient towards the root as forces, and gives the torque about each axis. What it has summed
    /// it clears, while that is still in the cache.
    /// </summary>
    public void PullBack(Span<Wide> byTorsion)
    {
        Span<WideVector> forceOn = forces.Span, torqueOn = torques.Span, placed = Positions, byAtom = Gradient;
        Span<BatchFrame> all = Frames;
        for (int body = all.Length - 1; body >= 0; body--)
        {
            int slot = body & SlotMask, parent = Parents[body] & SlotMask;
            WideVector force = forceOn[slot], torque = torqueOn[slot];
            (forceOn[slot], torqueOn[slot]) = (default, default);
            for (int i = starts[body]; i < starts[body + 1]; i++)
            {
                ref WideVector own = ref byAtom[atoms[i].Atom];
                force += own;
                torque += placed[atoms[i].Atom].Cross(own);
                own = default;
            }

            if (body > 0)
            {
                byTorsion[body - 1] = all[body].Z.Dot(torque - all[body].Origin.Cross(force));
                forceOn[parent] += force;
                torqueOn[parent] += torque;
            }
        }
    }

    /// <summary>A body's frame within its parent's, before it is turned.</summary>
    private readonly struct Mount(RigidFrame frame)
    {
        public readonly Offset Origin = new(frame.Origin), X = new(frame.X), Y = new(frame.Y), Z = new(frame.Z);
    }
}
