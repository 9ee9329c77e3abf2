using Espalier.Geometry;

namespace Espalier.Heuristic.Refinement;

/// <summary>
/// An instance as the continuous methods see it. They give each point at least one spare coordinate: it fills the SIMD
/// register, and dimension lifting moves points through it. Threads may share a network.
/// </summary>
internal sealed class Network
{
    private const int SampleSize = 201;

    private readonly ILookup<int, int>? torsionsAt;

    public Network(Instance instance, IReadOnlyList<TorsionRange> torsions)
    {
        Instance = instance;
        UpperBounded = instance.HasIntervals ? WithUpperBounds(instance) : instance;
        Torsions = torsions;
        Stride = Math.Max(DistanceLoss.WideStride, Dimension + 1);
        Spacing = Median(edge => double.IsFinite(edge.Upper) ? edge.Length : 0) ?? Median(edge => edge.Lower) ?? 1;
        IntervalWidth =
            instance.HasIntervals ? Median(edge => double.IsFinite(edge.Upper) ? edge.Upper - edge.Lower : 0) ?? 0 : 0;
        torsionsAt = torsions.Count == 0 ? null : torsions
            .SelectMany((range, index) => new[] { range.A, range.B, range.C, range.D }.Select(v => (v, index)))
            .ToLookup(pair => pair.v, pair => pair.index);
    }

    public Instance Instance { get; }

    /// <summary>The distances that have an upper bound. A lower bound alone does not hold its ends together.</summary>
    public Instance UpperBounded { get; }

    public IReadOnlyList<TorsionRange> Torsions { get; }

    public Adjacency Adjacency => Instance.Adjacency;

    public int Dimension => Instance.Dimension;

    public int VertexCount => Instance.VertexCount;

    /// <summary>The coordinates of a point, with the spare ones.</summary>
    public int Stride { get; }

    /// <summary>A typical distance.</summary>
    public double Spacing { get; }

    /// <summary>The typical width of an interval that has two ends, or 0 if there is none.</summary>
    public double IntervalWidth { get; }

    /// <summary>The indices of the torsions that a vertex takes part in.</summary>
    public IEnumerable<int> TorsionsAt(int v) => torsionsAt?[v] ?? [];

    public double[] NewPoints() => new double[VertexCount * Stride];

    /// <summary>Adds the spare coordinates.</summary>
    public double[] Widen(ReadOnlySpan<double> coordinates) => Restride(coordinates, Dimension, Stride, Dimension);

    /// <summary>Drops the spare coordinates.</summary>
    public double[] Narrow(ReadOnlySpan<double> points) => Restride(points, Stride, Dimension, Dimension);

    /// <summary>The same distances in another dimension, without torsions.</summary>
    public Network InDimension(int dimension) =>
        dimension == Dimension ? this : new Network(Instance.InDimension(dimension), []);

    /// <summary>Takes over points of another dimension: drops coordinates, or pads them with zeros.</summary>
    public double[] Adopt(ReadOnlySpan<double> points, Network from) =>
        Restride(points, from.Stride, Stride, Math.Min(Dimension, from.Dimension));

    public double Distance(ReadOnlySpan<double> points, int u, int v)
    {
        ReadOnlySpan<double> a = points.Slice(u * Stride, Dimension), b = points.Slice(v * Stride, Dimension);
        return new SpaceK(Dimension).Distance(a, b);
    }

    public double Violation(ReadOnlySpan<double> points, in Edge edge) =>
        edge.Violation(Distance(points, edge.U, edge.V));

    private static Instance WithUpperBounds(Instance instance)
    {
        int count = 0;
        foreach (ref readonly Edge edge in instance.Edges)
        {
            count += double.IsFinite(edge.Upper) ? 1 : 0;
        }

        if (count == instance.Edges.Length)
        {
            return instance;
        }

        var kept = new List<Edge>(count);
        foreach (ref readonly Edge edge in instance.Edges)
        {
            if (double.IsFinite(edge.Upper))
            {
                kept.Add(edge);
            }
        }

        return instance.WithEdges(kept);
    }

    private double[] Restride(ReadOnlySpan<double> source, int from, int to, int kept)
    {
        var target = new double[VertexCount * to];
        for (int v = 0; v < VertexCount; v++)
        {
            source.Slice(v * from, kept).CopyTo(target.AsSpan(v * to));
        }

        return target;
    }

    /// <summary>The median of a measure, over a sample of the edges for which it is positive.</summary>
    private double? Median(Func<Edge, double> measure)
    {
        ReadOnlySpan<Edge> edges = Instance.Edges;
        Span<double> sample = stackalloc double[SampleSize];
        int count = 0;
        for (int i = 0; i < edges.Length && count < SampleSize; i++)
        {
            double value = measure(edges[i]);
            if (value > 0)
            {
                sample[count++] = value;
                i += edges.Length / SampleSize;
            }
        }

        sample[..count].Sort();
        return count > 0 ? sample[count / 2] : null;
    }
}
