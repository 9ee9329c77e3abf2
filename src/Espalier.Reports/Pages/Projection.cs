using Espalier.Numerics;

namespace Espalier.Reports.Pages;

/// <summary>
/// Brings points of any dimension into three coordinates, in the same way for each of several embeddings.
/// </summary>
internal sealed class Projection
{
    /// <summary>Points are flat if they are no thicker than this share of their width.</summary>
    private const double MaxThickness = 0.01;

    /// <summary>Points on a line have no width but rounding, which stays below this share of their length.</summary>
    private const double Rounding = 1e-6;

    private readonly Func<Embedding, int, int, double> coordinateOf;
    private (double[] X, double[] Y)? mapAxes;

    private Projection(Func<Embedding, int, int, double> coordinateOf) => this.coordinateOf = coordinateOf;

    /// <summary>The names of the one or two axes, if they show everything; else none.</summary>
    public IReadOnlyList<string> Axes { get; private init; } = [];

    /// <summary>Whether the axes are the input's own.</summary>
    public bool KeepsFrame { get; private init; }

    /// <summary>
    /// A line or a plane stays as it is, and so do flat points that lie along two axes. Other flat points are turned
    /// into their plane, unless that would take them out of the frame of their anchors.
    /// </summary>
    public static Projection For(IReadOnlyList<Embedding> all, bool hasAnchors)
    {
        int k = all[0].Dimension;
        if (PlaneOf(all, k, (x, v, axis) => x[v][axis]) is int[] kept)
        {
            return new Projection((x, v, axis) => axis < kept.Length ? x[v][kept[axis]] : 0)
            {
                Axes = [.. kept.Select(axis => k <= 3 ? $"{"xyz"[axis]}" : $"x{axis + 1}")],
                KeepsFrame = true,
            };
        }

        Projection turned = OntoPrincipalAxes(all[0]);
        return !hasAnchors && PlaneOf(all, 3, turned.coordinateOf) is [0, 1]
            ? new Projection(turned.coordinateOf) { Axes = ["u", "v"] }
            : turned;
    }

    /// <summary>
    /// Shows <paramref name="first"/> broadside, and never mirrors it. It is centred, as the viewer has few digits.
    /// </summary>
    public static Projection OntoPrincipalAxes(Embedding first)
    {
        int k = first.Dimension;
        double[][] rows =
            [.. Enumerable.Range(0, k).Select(axis => Column(first, axis, (x, v, along) => x[v][along]).ToArray())];
        double[] mean = Array.ConvertAll(rows, row => row.Average());
        double[][] centred = [.. rows.Select((row, axis) => Array.ConvertAll(row, value => value - mean[axis]))];
        double[] axes = PowerIteration.PrincipalAxes(centred, count: 3, new SeededRandom(0), CancellationToken.None);
        if (k == 3 && Vectors.Determinant([.. axes], 3) < 0)
        {
            Vectors.Scale(axes.AsSpan(^3), -1);
        }

        return new Projection((x, v, axis) =>
            Vectors.Dot(x[v], axes.AsSpan(axis * k)) - Vectors.Dot(mean, axes.AsSpan(axis * k)));
    }

    public double[] Of(Embedding x) =>
        [.. Enumerable.Range(0, 3 * x.VertexCount).Select(i => coordinateOf(x, i / 3, i % 3))];

    /// <summary>A point's K × K covariance along the first two axes.</summary>
    public (double XX, double XY, double YY) OnMap(ReadOnlySpan<double> covariance)
    {
        mapAxes ??= MapAxes((int)Math.Sqrt(covariance.Length));
        (double[] x, double[] y) = mapAxes.Value;
        return (Between(x, covariance, x), Between(x, covariance, y), Between(y, covariance, y));
    }

    /// <summary>aᵀCb. An axis that is not shown has no part in it, even if its variance is infinite.</summary>
    private static double Between(double[] a, ReadOnlySpan<double> covariance, double[] b)
    {
        double sum = 0;
        for (int i = 0; i < covariance.Length; i++)
        {
            double weight = a[i / a.Length] * b[i % a.Length];
            sum += weight == 0 ? 0 : weight * covariance[i];
        }

        return sum;
    }

    /// <summary>The directions of the first two axes, from where the origin and the unit points are taken.</summary>
    private (double[] X, double[] Y) MapAxes(int k)
    {
        var corners = new double[(k + 1) * k];
        for (int axis = 0; axis < k; axis++)
        {
            corners[axis * k + axis] = 1;
        }

        var simplex = Embedding.Adopt(k, corners);
        return (Direction(0), Direction(1));

        double[] Direction(int axis) =>
            [.. Enumerable.Range(0, k).Select(v => coordinateOf(simplex, v, axis) - coordinateOf(simplex, k, axis))];
    }

    /// <summary>The two axes along which the points lie, the earliest if there is a choice; or null.</summary>
    private static int[]? PlaneOf(IReadOnlyList<Embedding> all, int k, Func<Embedding, int, int, double> coordinateOf)
    {
        int[] axes = [.. Enumerable.Range(0, k)];
        if (k <= 2)
        {
            return axes;
        }

        double[] extents = Array.ConvertAll(axes, axis =>
        {
            double[] values = [.. all.SelectMany(x => Column(x, axis, coordinateOf))];
            return values.Max() - values.Min();
        });
        double thin = Math.Max(MaxThickness * extents.OrderDescending().ElementAt(1), Rounding * extents.Max());
        int[] wide = Array.FindAll(axes, axis => extents[axis] > thin);
        return wide.Length <= 2 ? [.. wide.Union(axes).Take(2).Order()] : null;
    }

    private static IEnumerable<double> Column(Embedding x, int axis, Func<Embedding, int, int, double> coordinateOf) =>
        Enumerable.Range(0, x.VertexCount).Select(v => coordinateOf(x, v, axis));
}
