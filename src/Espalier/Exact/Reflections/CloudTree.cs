using Espalier.Geometry;
using Espalier.Numerics;
using Espalier.Runs;

namespace Espalier.Exact.Reflections;

/// <summary>
/// A k-d tree over a cloud, as an implicit heap of bounding boxes with root 1. A leaf keeps its points in single
/// precision, axis by axis, as scaled offsets from its centre: small numbers, so that few digits are needed.
/// </summary>
internal sealed class CloudTree<TGeometry>
    where TGeometry : struct, IGeometry
{
    private const int LeafSize = KdOrder.LeafSize;
    private const int LeavesPerTask = 256;

    private readonly double[] boxes;
    private readonly float[] offsets;

    public CloudTree(ReflectedCloud<TGeometry> cloud, double scale, int threads, CancellationToken stop)
    {
        Cloud = cloud;
        Scale = scale;
        Order = KdOrder.Of(cloud, scale, threads, stop);
        int k = cloud.Geometry.Dimension, leaves = Order.LeafCount;
        boxes = new double[2 * leaves * 2 * k];
        offsets = HugePages.Prefer(new float[(long)cloud.Count * AxesOf(k)]);
        Workers.For((leaves + LeavesPerTask - 1) / LeavesPerTask, threads, task =>
        {
            stop.ThrowIfCancellationRequested();
            var points = new double[LeafSize * k];
            for (int leaf = task * LeavesPerTask; leaf < Math.Min((task + 1) * LeavesPerTask, leaves); leaf++)
            {
                for (int i = 0; i < LeafSize; i++)
                {
                    cloud.Locate(Order[leaf * LeafSize + i], points.AsSpan(i * k, k));
                }

                Enclose(points, scale, BoxOf(leaves + leaf), OffsetsOf(leaf));
            }
        });
        for (int node = leaves - 1; node > 0; node--)
        {
            for (int axis = 0; axis < k; axis++)
            {
                BoxOf(node)[axis] = Math.Min(BoxOf(2 * node)[axis], BoxOf(2 * node + 1)[axis]);
                BoxOf(node)[k + axis] = Math.Max(BoxOf(2 * node)[k + axis], BoxOf(2 * node + 1)[k + axis]);
            }
        }
    }

    public ReflectedCloud<TGeometry> Cloud { get; }

    public KdOrder Order { get; }

    public double Scale { get; }

    /// <summary>Lines and planes are padded with zeros, so that one kernel has its first three axes unrolled.</summary>
    public static int AxesOf(int dimension) => Math.Max(dimension, 3);

    /// <summary>Finds the box of a leaf's points, and their scaled offsets from its centre.</summary>
    public static void Enclose(ReadOnlySpan<double> points, double scale, Span<double> box, Span<float> offsets)
    {
        int k = box.Length / 2;
        for (int axis = 0; axis < k; axis++)
        {
            double low = points[axis], high = low;
            for (int at = axis; at < points.Length; at += k)
            {
                low = double.MinNative(low, points[at]);
                high = double.MaxNative(high, points[at]);
            }

            (box[axis], box[k + axis]) = (low, high);
            Span<float> row = offsets.Slice(axis * LeafSize, LeafSize);
            for (int i = 0; i < row.Length; i++)
            {
                row[i] = (float)((points[i * k + axis] - 0.5 * (low + high)) * scale);
            }
        }
    }

    /// <summary>The K lower ends of a node's box, then the K upper ends.</summary>
    public Span<double> BoxOf(int node) =>
        boxes.AsSpan(node * 2 * Cloud.Geometry.Dimension, 2 * Cloud.Geometry.Dimension);

    public Span<float> OffsetsOf(int leaf)
    {
        int size = LeafSize * AxesOf(Cloud.Geometry.Dimension);
        return offsets.AsSpan(leaf * size, size);
    }
}
