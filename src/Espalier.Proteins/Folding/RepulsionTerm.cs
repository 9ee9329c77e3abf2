using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Wide = System.Runtime.Intrinsics.Vector256<float>;

namespace Espalier.Proteins.Folding;

/// <summary>
/// The target's term against overlapping atoms: the overlap squared. Each block of eight atoms gets a bounding box;
/// boxes are compared eight at a time, and two that touch have their 64 pairs tested in eight steps. That is quick
/// enough to do afresh each time, so there is no list of neighbours to keep up to date.
/// </summary>
internal sealed class RepulsionTerm
{
    private const int Block = ContactTable.Block;

    private readonly ContactTable table;
    private readonly SiteCloud cloud;
    private readonly CancellationToken stop;
    private readonly Columns atoms;
    private readonly Columns lows;
    private readonly Columns highs;
    private readonly float reach;

    public RepulsionTerm(ContactTable table, SiteCloud cloud, CancellationToken stop)
    {
        this.table = table;
        this.cloud = cloud;
        this.stop = stop;
        reach = 2 * table.Radii.Max();

        // Slots that are never filled hold NaN, or a box that is inside out, and so touch nothing.
        atoms = new Columns(table.BlockCount * Block, float.NaN);
        lows = new Columns(table.BlockCount + Block, float.PositiveInfinity);
        highs = new Columns(table.BlockCount + Block, float.NegativeInfinity);
    }

    /// <summary>Returns the term's value, and adds its gradient to the cloud's.</summary>
    /// <param name="weight">The weight of an overlap squared.</param>
    /// <param name="allowance">The overlap that is free, in ångströms.</param>
    public double Evaluate(float weight, float allowance = 0)
    {
        UpdateBoxes();
        float total = 0;
        for (int block = 0; block < table.BlockCount; block++)
        {
            stop.ThrowIfCancellationRequested();
            for (int first = block; first < table.BlockCount; first += Block)
            {
                for (uint near = NearBoxes(block, first); near != 0; near &= near - 1)
                {
                    int other = first + BitOperations.TrailingZeroCount(near);
                    for (ulong pairs = Overlaps(block, other); pairs != 0; pairs &= pairs - 1)
                    {
                        int bit = BitOperations.TrailingZeroCount(pairs);
                        total += Repel(block * Block + bit / Block, other * Block + bit % Block, weight, allowance);
                    }
                }
            }
        }

        return weight * total;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Wide Gap(float[] low, float[] high, int block, int first) => Vector256.MaxNative(
        Vector256.MaxNative(
            Vector256.Create(low, first) - Vector256.Create(high[block]),
            Vector256.Create(low[block]) - Vector256.Create(high, first)),
        Wide.Zero);

    private void UpdateBoxes()
    {
        int[] members = table.Atoms;
        for (int block = 0; block < table.BlockCount; block++)
        {
            Vector128<float> low = Vector128.Create(float.MaxValue), high = -low;
            for (int i = block * Block; i < Math.Min((block + 1) * Block, members.Length); i++)
            {
                Vector128<float> position = cloud.Positions[members[i]];
                low = Vector128.MinNative(low, position);
                high = Vector128.MaxNative(high, position);
                atoms.Set(i, position);
            }

            lows.Set(block, low);
            highs.Set(block, high);
        }
    }

    /// <summary>Which of eight boxes, from <paramref name="first"/> on, are within reach of a block's.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private uint NearBoxes(int block, int first)
    {
        Wide x = Gap(lows.X, highs.X, block, first), y = Gap(lows.Y, highs.Y, block, first);
        Wide z = Gap(lows.Z, highs.Z, block, first);
        return Vector256.LessThan(x * x + y * y + z * z, Vector256.Create(reach * reach)).ExtractMostSignificantBits();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ulong Overlaps(int block, int other)
    {
        Wide x = Vector256.Create(atoms.X, other * Block), y = Vector256.Create(atoms.Y, other * Block);
        Wide z = Vector256.Create(atoms.Z, other * Block), radius = Vector256.Create(table.Radii, other * Block);
        ReadOnlySpan<float> ownX = atoms.X.AsSpan(block * Block, Block), ownY = atoms.Y.AsSpan(block * Block, Block);
        ReadOnlySpan<float> ownZ = atoms.Z.AsSpan(block * Block, Block);
        ReadOnlySpan<float> ownRadius = table.Radii.AsSpan(block * Block, Block);
        ulong pairs = 0;
        for (int i = Block - 1; i >= 0; i--)
        {
            Wide dx = x - Vector256.Create(ownX[i]), dy = y - Vector256.Create(ownY[i]);
            Wide dz = z - Vector256.Create(ownZ[i]), contact = radius + Vector256.Create(ownRadius[i]);
            pairs = pairs << Block
                | Vector256.LessThan(dx * dx + dy * dy + dz * dz, contact * contact).ExtractMostSignificantBits();
        }

        return pairs & ~table.Exempt(block, other);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private float Repel(int i, int j, float weight, float allowance)
    {
        int a = table.Atoms[i], b = table.Atoms[j];
        Vector128<float> difference = cloud.Positions[a] - cloud.Positions[b];
        float distance = MathF.Sqrt(Vector128.Sum(difference * difference) + 1e-8f);
        float overlap = float.MaxNative(table.Contact(i, j) - allowance - distance, 0);
        Vector128<float> push = 2 * weight * overlap / distance * difference;
        cloud.Gradient[a] -= push;
        cloud.Gradient[b] += push;
        return overlap * overlap;
    }

    /// <summary>Points, with an array for each axis.</summary>
    private readonly struct Columns(int length, float filler)
    {
        public float[] X { get; } = [.. Enumerable.Repeat(filler, length)];

        public float[] Y { get; } = [.. Enumerable.Repeat(filler, length)];

        public float[] Z { get; } = [.. Enumerable.Repeat(filler, length)];

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Set(int index, Vector128<float> point) =>
            (X[index], Y[index], Z[index]) = (point[0], point[1], point[2]);
    }
}
