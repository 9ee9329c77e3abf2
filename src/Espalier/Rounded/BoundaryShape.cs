using System.Runtime.Intrinsics;
using Espalier.Numerics;

namespace Espalier.Rounded;

/// <summary>
/// What later merges can see of a conformer: distances and signed volumes among its boundary, near and far, with their
/// standard deviations. Neither depends on a frame. The volumes tell apart shapes that are nearly flat.
/// </summary>
internal sealed class BoundaryShape
{
    private const int Batches = Conformer.Batches;

    private readonly int[] boundary;
    private readonly Conformer conformer;

    /// <summary>Each vertex of the boundary is measured to those so many further on.</summary>
    private readonly int[] offsets;

    public BoundaryShape(Cluster cluster, Conformer conformer)
    {
        this.conformer = conformer;
        boundary = cluster.Boundary;
        int count = boundary.Length;
        offsets = count <= 12 ? [.. Enumerable.Range(1, count / 2)] : [1, 3, 4, count / 3 + 1, count / 2];
    }

    public Conformer Conformer => conformer;

    /// <summary>Whether other points, or their mirror image, are within so many standard deviations of these.</summary>
    public bool AgreesWith(Vector3D[] points, double deviations)
    {
        bool asGiven = true, asMirrored = true;
        for (int i = 0; i < boundary.Length && (asGiven || asMirrored); i++)
        {
            foreach (int offset in offsets)
            {
                int j = (i + offset) % boundary.Length;
                double gap = Distance(points, i, j) - Distance(conformer.Points, i, j);
                if (gap * gap > deviations * deviations * VarianceOfDistance(i, j))
                {
                    return false;
                }

                if (boundary.Length > Framework.K && (offset == 1 || offset == offsets[^1]))
                {
                    int apex = (i + Math.Max(offset, Framework.K)) % boundary.Length;
                    double own = Volume(conformer.Points, i, apex), other = Volume(points, i, apex);
                    double allowed = deviations * Math.Sqrt(VarianceOfVolume(i, apex));
                    asGiven &= Math.Abs(own - other) <= allowed;
                    asMirrored &= Math.Abs(own + other) <= allowed;
                }
            }
        }

        return asGiven || asMirrored;
    }

    private Vector3D Span(Vector3D[] points, int from, int to) =>
        points[boundary[to % boundary.Length]] - points[boundary[from]];

    private WideVector Shift(int from, int to, int batch) =>
        conformer.DrawsAt(to % boundary.Length)[batch] - conformer.DrawsAt(from)[batch];

    private double Distance(Vector3D[] points, int i, int j) => Span(points, i, j).Length;

    /// <summary>Six times the volume of an apex over three vertices in a row.</summary>
    private double Volume(Vector3D[] points, int i, int apex) =>
        Span(points, i, i + 1).Cross(Span(points, i, i + 2)).Dot(Span(points, i, apex));

    private double VarianceOfDistance(int i, int j)
    {
        var direction = WideVector.Of(Span(conformer.Points, i, j).Normalized());
        Vector256<float> squares = default;
        for (int batch = 0; batch < Batches; batch++)
        {
            Vector256<float> change = Shift(i, j, batch).Dot(direction);
            squares += change * change;
        }

        return Vector256.Sum(squares) / Conformer.DrawCount;
    }

    private double VarianceOfVolume(int i, int apex)
    {
        Vector3D a = Span(conformer.Points, i, i + 1), b = Span(conformer.Points, i, i + 2);
        Vector3D c = Span(conformer.Points, i, apex);
        WideVector byA = WideVector.Of(b.Cross(c)), byB = WideVector.Of(c.Cross(a)), byC = WideVector.Of(a.Cross(b));
        Vector256<float> squares = default;
        for (int batch = 0; batch < Batches; batch++)
        {
            Vector256<float> change =
                Shift(i, i + 1, batch).Dot(byA) + Shift(i, i + 2, batch).Dot(byB) + Shift(i, apex, batch).Dot(byC);
            squares += change * change;
        }

        return Vector256.Sum(squares) / Conformer.DrawCount;
    }
}
