using Espalier.Geometry;
using Espalier.Numerics;
using Espalier.Rigidity;
using Espalier.Theory;

namespace Espalier.Exact.Reflections;

/// <summary>
/// Places the simplices of a branched tree. Each keeps a copy of its hinge in the shape that the distances give, and
/// its children take their frames from that. Errors then only add up. Frames from the vertices themselves would pass
/// errors of shape on, enlarged, which a chain escapes by always dropping its earliest reference.
/// </summary>
internal sealed class SimplexFrames(SimplexTree simplices, double[] points)
{
    private readonly HingeTree tree = simplices.Tree;
    private readonly int dimension = simplices.Tree.Dimension;
    private readonly double[] copies = new double[points.Length * simplices.Tree.Dimension];
    private readonly double[] heights = new double[simplices.Tree.VertexCount];
    private readonly double[] axes = new double[simplices.Tree.Dimension * simplices.Tree.Dimension];
    private readonly double[] spare = new double[simplices.Tree.Dimension * simplices.Tree.Dimension];
    private readonly Simplex simplex = new(simplices.Tree.Dimension + 1);

    /// <summary>The height of a vertex that has been placed.</summary>
    public double HeightOf(int v) => heights[v];

    /// <summary>Finds the foot of a vertex in its hinge, and the unit normal on the positive side.</summary>
    public void Locate(int v, Span<double> foot, Span<double> normal)
    {
        int k = dimension;
        Span<double> corners = copies.AsSpan(v * k * k, k * k);
        GatherCorners(v, corners);
        FindAxes(corners);
        axes.AsSpan((k - 1) * k).CopyTo(normal);
        if (!simplices.HasShape(v))
        {
            heights[v] = simplices.MeasureOver(v, corners, simplex);

            // Spheres that miss each other can put the foot anywhere, but the bounds need it within reach.
            double[] local = [.. simplex[k][..^1]];
            Vectors.Scale(local, Math.Min(simplex.Length(k, 0) / Math.Sqrt(Vectors.Dot(local, local)), 1));
            Combine(corners[..k], local, foot);
            return;
        }

        for (int corner = 1; corner < k; corner++)
        {
            Combine(corners[..k], simplices.CornerOf(v, corner), corners.Slice(corner * k, k));
        }

        heights[v] = simplices.LocalOf(v)[^1];
        Combine(corners[..k], simplices.LocalOf(v)[..^1], foot);
    }

    private void GatherCorners(int v, Span<double> corners)
    {
        int k = dimension, parent = tree.ParentOf(v);
        bool usesCopy = parent >= k && tree.StandsOnFace(v);
        ReadOnlySpan<int> hinge = tree.HingeOf(v);
        for (int i = 0; i < k; i++)
        {
            ReadOnlySpan<double> corner = usesCopy && i > 0
                ? copies.AsSpan((parent * k + tree.HingeOf(parent).IndexOf(hinge[i])) * k, k)
                : points.AsSpan(hinge[i] * k, k);
            corner.CopyTo(corners[(i * k)..]);
        }
    }

    private void FindAxes(ReadOnlySpan<double> corners)
    {
        int k = dimension, last = (k - 1) * k;
        for (int at = 0; at < last; at += k)
        {
            Vectors.Subtract(corners[(at + k)..], corners, axes.AsSpan(at, k));
            Vectors.Orthonormalize(axes.AsSpan(at, k), axes.AsSpan(0, at));
        }

        Vectors.FindNormal(axes.AsSpan(0, last), axes.AsSpan(last));
        axes.CopyTo(spare, 0);
        if (Vectors.Determinant(spare, k) < 0)
        {
            Vectors.Scale(axes.AsSpan(last), -1);
        }
    }

    private void Combine(ReadOnlySpan<double> origin, ReadOnlySpan<double> local, Span<double> point)
    {
        origin.CopyTo(point);
        for (int axis = 0; axis < local.Length; axis++)
        {
            Vectors.AddScaled(point, local[axis], axes.AsSpan(axis * dimension));
        }
    }
}
