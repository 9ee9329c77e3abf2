using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Espalier.Numerics;
using Espalier.Proteins.Folding.Dynamics;

namespace Espalier.Proteins.Folding.Terms;

/// <summary>Two atoms that may soon touch, with a bit for each lane in which they are near.</summary>
/// <param name="A">One atom.</param>
/// <param name="B">The other.</param>
/// <param name="Contact">The distance below which they repel.</param>
/// <param name="NearLanes">Only these count, or one attempt would depend on the others of its batch.</param>
/// <param name="AreHeavy">Whether neither is a hydrogen.</param>
internal readonly record struct Neighbours(int A, int B, float Contact, byte NearLanes, bool AreHeavy);

/// <summary>
/// The pairs of atoms that are near in any lane. Each block of eight atoms gets a bounding box, and so does each eight
/// blocks; only atoms in boxes that nearly touch are compared. The pairs always come in the same order.
/// </summary>
internal sealed class NeighbourList(ContactTable table, BatchPose pose, CancellationToken stop)
{
    private const int Block = ContactTable.Block;

    private readonly AlignedArray<WideVector> atoms = new(table.BlockCount * Block);
    private readonly AlignedArray<Box> blocks = new(table.BlockCount);
    private readonly AlignedArray<Box> groups = new((table.BlockCount + Block - 1) / Block);
    private readonly byte[] nearLanes = new byte[Block * Block];
    private Neighbours[] pairs = new Neighbours[1024];
    private int count;

    public ReadOnlySpan<Neighbours> Pairs => pairs.AsSpan(0, count);

    /// <summary>Lists the pairs that are within a margin of touching, in ångströms.</summary>
    public void Update(float margin)
    {
        Enclose(margin);
        count = 0;
        Span<Box> small = blocks.Span, large = groups.Span;
        for (int block = 0; block < small.Length; block++)
        {
            stop.ThrowIfCancellationRequested();
            for (int group = block / Block; group < large.Length; group++)
            {
                int end = small[block].Meets(large[group]) ? Math.Min((group + 1) * Block, small.Length) : 0;
                for (int other = Math.Max(block, group * Block); other < end; other++)
                {
                    if (small[block].Meets(small[other]))
                    {
                        AddPairs(block, other, Compare(block, other, margin));
                    }
                }
            }
        }
    }

    /// <summary>The boxes hold the atoms' spheres, each with half the margin.</summary>
    private void Enclose(float margin)
    {
        Span<WideVector> positions = pose.Positions, own = atoms.Span;
        Span<Box> small = blocks.Span, large = groups.Span;
        for (int i = 0; i < table.Atoms.Length; i++)
        {
            own[i] = positions[table.Atoms[i]];
            var box = Box.Around(own[i], table.Radii[i] + margin / 2);
            small[i / Block] = i % Block == 0 ? box : small[i / Block].With(box);
        }

        for (int i = 0; i < small.Length; i++)
        {
            large[i / Block] = i % Block == 0 ? small[i] : large[i / Block].With(small[i]);
        }
    }

    /// <summary>Fills <see cref="nearLanes"/>, and returns a bit for each pair that is near in any.</summary>
    private ulong Compare(int block, int other, float margin)
    {
        ReadOnlySpan<WideVector> own = atoms.Span.Slice(block * Block, Block);
        ReadOnlySpan<WideVector> theirs = atoms.Span.Slice(other * Block, Block);
        ReadOnlySpan<float> ownRadii = table.Radii.AsSpan(block * Block, Block);
        ReadOnlySpan<float> theirRadii = table.Radii.AsSpan(other * Block, Block);
        ref readonly Box box = ref blocks.Span[other];
        uint rows = 0;
        for (int i = 0; i < Block; i++)
        {
            rows |= (box.Reaches(own[i], ownRadii[i] + margin / 2) ? 1u : 0) << i;
        }

        Array.Clear(nearLanes);
        for (; rows != 0; rows &= rows - 1)
        {
            int i = BitOperations.TrailingZeroCount(rows);
            Span<byte> row = nearLanes.AsSpan(i * Block, Block);
            WideVector atom = own[i];
            Wide ownReach = Lanes.All(ownRadii[i] + margin);
            for (int j = 0; j < Block; j++)
            {
                Wide reach = ownReach + Lanes.All(theirRadii[j]);
                row[j] = (byte)Vector256.LessThan((atom - theirs[j]).LengthSquared, reach * reach)
                    .ExtractMostSignificantBits();
            }
        }

        return NonZeroBytes(0) | NonZeroBytes(32) << 32;

        ulong NonZeroBytes(int start) =>
            ~Vector256.IsZero(Vector256.Create(nearLanes, start)).ExtractMostSignificantBits();
    }

    private void AddPairs(int block, int other, ulong near)
    {
        if (count + Block * Block > pairs.Length)
        {
            Array.Resize(ref pairs, 2 * pairs.Length);
        }

        for (near &= ~table.Exempt(block, other); near != 0; near &= near - 1)
        {
            int bit = BitOperations.TrailingZeroCount(near);
            pairs[count++] = table.Pair(block * Block + (bit >> 3), other * Block + (bit & 7), nearLanes[bit]);
        }
    }

    [method: MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly struct Box(WideVector low, WideVector high)
    {
        private readonly WideVector low = low, high = high;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Box Around(in WideVector centre, float radius)
        {
            var corner = new WideVector(Lanes.All(radius), Lanes.All(radius), Lanes.All(radius));
            return new Box(centre - corner, centre + corner);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Box With(in Box other) => new(
            new(Vector256.MinNative(low.X, other.low.X),
                Vector256.MinNative(low.Y, other.low.Y),
                Vector256.MinNative(low.Z, other.low.Z)),
            new(Vector256.MaxNative(high.X, other.high.X),
                Vector256.MaxNative(high.Y, other.high.Y),
                Vector256.MaxNative(high.Z, other.high.Z)));

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public bool Meets(in Box other) =>
            Vector256.LessThanAny(Vector256.MaxNative(Largest(low - other.high), Largest(other.low - high)), Margin);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public bool Reaches(in WideVector centre, float radius) => Vector256.LessThanAny(
            Vector256.MaxNative(Largest(low - centre), Largest(centre - high)), Lanes.All(radius) + Margin);

        /// <summary>So that rounding never lets a box hide a pair that the exact test would take.</summary>
        private static Wide Margin => Lanes.All(0.01f);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static Wide Largest(in WideVector v) => Vector256.MaxNative(Vector256.MaxNative(v.X, v.Y), v.Z);
    }
}
