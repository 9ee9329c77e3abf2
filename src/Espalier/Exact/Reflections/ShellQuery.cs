using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Espalier.Geometry;

namespace Espalier.Exact.Reflections;

/// <summary>
/// Receives the pairs that a <see cref="ShellQuery{TGeometry}"/> finds, and says how thick the shell is.
/// </summary>
internal interface IShellVisitor
{
    /// <summary>Pairs whose distance is within this of the radius are wanted.</summary>
    double Thickness { get; }

    /// <summary>Whether the query should pause, which it does between two leaves.</summary>
    bool IsFull { get; }

    void Visit(int treeIndex, int queryPoint, double length);
}

/// <summary>
/// Finds the pairs at a given distance between a tree and a leaf of query points. Boxes rule out most of the tree.
/// Each pair of leaves that remains is sieved in single precision, eight pairs at a time, by
/// |a − p|² = |a|² − 2a·p + |p|², with a margin for rounding; the few pairs that pass are measured in double.
/// </summary>
internal sealed class ShellQuery<TGeometry>
    where TGeometry : struct, IGeometry
{
    private const int LeafSize = KdOrder.LeafSize;
    private const int Lanes = 8;
    private const double SinglePrecision = 6e-8;

    private readonly TGeometry geometry;
    private readonly CloudTree<TGeometry> tree;
    private readonly double radius;
    private readonly double[] box;
    private readonly double[] treePoint;
    private readonly float[] offsets;
    private readonly float[] factors;
    private readonly float[] targets = new float[LeafSize];
    private readonly float[] norms = new float[LeafSize];

    public ShellQuery(CloudTree<TGeometry> tree, double radius)
    {
        this.tree = tree;
        this.radius = radius;
        geometry = tree.Cloud.Geometry;
        int k = geometry.Dimension;
        Points = new double[LeafSize * k];
        box = new double[2 * k];
        treePoint = new double[k];
        offsets = new float[LeafSize * CloudTree<TGeometry>.AxesOf(k)];
        factors = new float[offsets.Length];
    }

    /// <summary>The query points, to be filled in before <see cref="Run"/>.</summary>
    public double[] Points { get; }

    /// <summary>Goes through the tree from a node on. Returns where it paused, or null at the end.</summary>
    public int? Run(IShellVisitor visitor, int node = 1)
    {
        CloudTree<TGeometry>.Enclose(Points, tree.Scale, box, offsets);
        int leaves = tree.Order.LeafCount;
        while (!visitor.IsFull)
        {
            bool touches = Touches(tree.BoxOf(node), visitor.Thickness, out double farthest);
            if (touches && node < leaves)
            {
                node *= 2;
                continue;
            }

            if (touches)
            {
                JoinLeaf(node - leaves, farthest, visitor);
            }

            // On to the next sibling, of this node or of its nearest ancestor that has one.
            node = (node + 1) >> BitOperations.TrailingZeroCount(node + 1);
            if (node == 1)
            {
                return null;
            }
        }

        return node;
    }

    private bool Touches(ReadOnlySpan<double> other, double thickness, out double farthest)
    {
        int k = geometry.Dimension;
        double nearest = 0;
        farthest = 0;
        for (int axis = 0; axis < k; axis++)
        {
            double above = other[k + axis] - box[axis], below = box[k + axis] - other[axis];
            double gap = double.MinNative(double.MinNative(above, below), 0), span = double.MaxNative(above, below);
            nearest += gap * gap;
            farthest += span * span;
        }

        double outer = radius + thickness, inner = double.MaxNative(radius - thickness, 0);
        return nearest <= outer * outer * (1 + 1e-14) && farthest >= inner * inner * (1 - 1e-14);
    }

    private void JoinLeaf(int leaf, double farthest, IShellVisitor visitor)
    {
        // No coordinate or distance in the sieve exceeds the farthest that the two boxes reach.
        double scale = tree.Scale * tree.Scale, thickness = visitor.Thickness;
        double outer = Math.Min((radius + thickness) * (radius + thickness), farthest);
        double inner = radius > thickness ? (radius - thickness) * (radius - thickness) : 0;
        float middle = (float)(0.5 * (outer + inner) * scale);
        float margin = (float)((0.5 * (outer - inner) + (geometry.Dimension + 7) * SinglePrecision * farthest) * scale);

        ReadOnlySpan<float> points = tree.OffsetsOf(leaf);
        UInt128 near = Approach(tree.BoxOf(tree.Order.LeafCount + leaf), middle, margin);
        if (near != 0)
        {
            FindNorms(points);
            for (int first = 0; first < LeafSize; first += 64)
            {
                for (ulong passed = Sieve(points, (ulong)(near >> first), first, 2 * margin);
                    passed != 0;
                    passed &= passed - 1)
                {
                    Measure(leaf, points, first + BitOperations.TrailingZeroCount(passed), 2 * margin, visitor);
                }
            }
        }
    }

    /// <summary>
    /// Moves the query points to a leaf's centre, notes −2p and middle − margin − |p|² for each, and returns a bit for
    /// each one whose shell meets the leaf's box.
    /// </summary>
    private UInt128 Approach(ReadOnlySpan<double> other, float middle, float margin)
    {
        int k = geometry.Dimension;
        Span<float> shifts = stackalloc float[k], halves = stackalloc float[k];
        for (int axis = 0; axis < k; axis++)
        {
            shifts[axis] = (float)(0.5 * (box[axis] - other[axis] + (box[k + axis] - other[k + axis])) * tree.Scale);
            halves[axis] = (float)(0.5 * (other[k + axis] - other[axis]) * tree.Scale);
        }

        UInt128 near = 0;
        for (int i = LeafSize - Lanes; i >= 0; i -= Lanes)
        {
            Vector256<float> norm = default, nearest = default, farthest = default;
            for (int axis = 0; axis < k; axis++)
            {
                Vector256<float> p = Load(offsets, axis * LeafSize + i) + Vector256.Create(shifts[axis]);
                Vector256<float> half = Vector256.Create(halves[axis]), span = Vector256.Abs(p) + half;
                Vector256<float> gap = Vector256.MaxNative(Vector256.Abs(p) - half, Vector256<float>.Zero);
                norm = Vector256.MultiplyAddEstimate(p, p, norm);
                nearest = Vector256.MultiplyAddEstimate(gap, gap, nearest);
                farthest = Vector256.MultiplyAddEstimate(span, span, farthest);
                (p * -2f).CopyTo(factors, axis * LeafSize + i);
            }

            (Vector256.Create(middle - margin) - norm).CopyTo(targets, i);
            Vector256<float> meets = Vector256.LessThanOrEqual(nearest, Vector256.Create(middle + margin))
                & Vector256.GreaterThanOrEqual(farthest, Vector256.Create(middle - margin));
            near = (near << Lanes) | meets.ExtractMostSignificantBits();
        }

        return near;
    }

    private void FindNorms(ReadOnlySpan<float> points)
    {
        for (int i = 0; i < LeafSize; i += Lanes)
        {
            Vector256<float> norm = default;
            for (int axis = 0; axis < geometry.Dimension; axis++)
            {
                Vector256<float> a = Load(points, axis * LeafSize + i);
                norm = Vector256.MultiplyAddEstimate(a, a, norm);
            }

            norm.CopyTo(norms, i);
        }
    }

    /// <summary>Two query points at a time, so that each load of the leaf serves both.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private ulong Sieve(ReadOnlySpan<float> points, ulong near, int first, float width)
    {
        Vector256<uint> limit = Vector256.Create(width).AsUInt32();
        ReadOnlySpan<float> squares = norms;
        ulong passed = 0;
        while (near != 0)
        {
            int low = BitOperations.TrailingZeroCount(near), high = BitOperations.Log2(near);
            ulong pair = 1UL << low | 1UL << high;
            near ^= pair;
            Probe one = new(this, first + low), other = new(this, first + high);
            Vector256<uint> least = Vector256<uint>.AllBitsSet, otherLeast = least;
            for (int i = 0; i < LeafSize; i += 2 * Lanes)
            {
                var eight = new Eight(points, squares, i);
                least = Vector256.Min(least, one.Excess(eight));
                otherLeast = Vector256.Min(otherLeast, other.Excess(eight));
                eight = new Eight(points, squares, i + Lanes);
                least = Vector256.Min(least, one.Excess(eight));
                otherLeast = Vector256.Min(otherLeast, other.Excess(eight));
            }

            passed |= Vector256.LessThanOrEqualAny(Vector256.Min(least, otherLeast), limit) ? pair : 0;
        }

        return passed;
    }

    private void Measure(int leaf, ReadOnlySpan<float> points, int query, float width, IShellVisitor visitor)
    {
        int k = geometry.Dimension;
        var probe = new Probe(this, query);
        for (int i = 0; i < LeafSize; i += Lanes)
        {
            uint hits = Vector256
                .LessThanOrEqual(probe.Excess(new Eight(points, norms, i)), Vector256.Create(width).AsUInt32())
                .ExtractMostSignificantBits();
            for (; hits != 0; hits &= hits - 1)
            {
                int index = tree.Order[leaf * LeafSize + i + BitOperations.TrailingZeroCount(hits)];
                tree.Cloud.Locate(index, treePoint);
                double length = geometry.Distance(treePoint, Points.AsSpan(query * k, k));
                if (Math.Abs(length - radius) <= visitor.Thickness)
                {
                    visitor.Visit(index, query, length);
                }
            }
        }
    }

    // Unchecked: every caller stays within whole leaves.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> Load(ReadOnlySpan<float> values, int at) =>
        Vector256.LoadUnsafe(ref MemoryMarshal.GetReference(values), (uint)at);

    /// <summary>Eight points of a leaf, in registers.</summary>
    [method: MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly ref struct Eight(ReadOnlySpan<float> leaf, ReadOnlySpan<float> norms, int at)
    {
        public readonly ref readonly float First = ref Unsafe.Add(ref MemoryMarshal.GetReference(leaf), at);
        public readonly Vector256<float> X = Load(leaf, at),
            Y = Load(leaf, LeafSize + at),
            Z = Load(leaf, 2 * LeafSize + at);
        public readonly Vector256<float> Norm = Load(norms, at);
    }

    /// <summary>One query point, in registers.</summary>
    [method: MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly struct Probe(ShellQuery<TGeometry> owner, int query)
    {
        private readonly Vector256<float> x = Vector256.Create(owner.factors[query]);
        private readonly Vector256<float> y = Vector256.Create(owner.factors[LeafSize + query]);
        private readonly Vector256<float> z = Vector256.Create(owner.factors[2 * LeafSize + query]);
        private readonly Vector256<float> target = Vector256.Create(owner.targets[query]);

        /// <summary>
        /// The squared distances to eight points, less the inner edge of the shell. As unsigned bits, negative numbers
        /// come after all others, so one comparison tests both edges.
        /// </summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Vector256<uint> Excess(in Eight points)
        {
            Vector256<float> sum = Vector256.MultiplyAddEstimate(x, points.X, points.Norm - target);
            sum = Vector256.MultiplyAddEstimate(z, points.Z, Vector256.MultiplyAddEstimate(y, points.Y, sum));
            for (int axis = 3; axis < owner.geometry.Dimension; axis++)
            {
                sum +=
                    owner.factors[axis * LeafSize + query]
                    * Vector256.LoadUnsafe(in points.First, (uint)(axis * LeafSize));
            }

            return sum.AsUInt32();
        }
    }
}
