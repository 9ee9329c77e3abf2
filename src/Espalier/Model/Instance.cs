using System.Collections.ObjectModel;

namespace Espalier;

/// <summary>
/// A distance geometry problem: vertices in an order, some of the distances between them, and a dimension.
/// Immutable. The library names a vertex by its position from 0; <see cref="Ids"/> has the user's names for them.
/// </summary>
public sealed class Instance
{
    private readonly EdgeTable table;

    /// <summary>Creates an instance. A pair may be given in either direction, and again with the same bounds.</summary>
    /// <param name="dimension">The number of coordinates of a vertex, K.</param>
    /// <param name="vertexCount">The number of vertices, n.</param>
    /// <param name="edges">The known distances.</param>
    /// <param name="ids">A distinct id for each vertex; by default 1…n.</param>
    /// <param name="labels">A label for each vertex, such as its atom name.</param>
    /// <param name="rounding">The unit that the distances were rounded to, such as 0.01; or 0.</param>
    /// <exception cref="ArgumentException">An edge is unsound, or two give different bounds for one pair.</exception>
    public Instance(
        int dimension,
        int vertexCount,
        IEnumerable<Edge> edges,
        IEnumerable<string>? ids = null,
        IEnumerable<VertexLabel>? labels = null,
        double rounding = 0)
        : this(dimension, Tabulate(vertexCount, edges), CheckedIds(vertexCount, ids), Frozen(labels), rounding)
    {
    }

    /// <summary>Takes over the table, and labels that nobody can change.</summary>
    internal Instance(
        int dimension, EdgeTable table, VertexIds ids, IReadOnlyList<VertexLabel>? labels, double rounding)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(dimension, 1);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(dimension, Limits.MaxDimension);
        ArgumentOutOfRangeException.ThrowIfNegative(rounding);
        if (labels is not null && labels.Count != ids.Count)
        {
            throw new ArgumentException("There must be one label for each vertex.", nameof(labels));
        }

        this.table = table;
        Dimension = dimension;
        VertexIds = ids;
        Labels = labels;
        Rounding = rounding;
        foreach (ref readonly Edge edge in table.All)
        {
            HasIntervals |= !edge.IsExact;
        }
    }

    /// <summary>The number of coordinates of a vertex, K.</summary>
    public int Dimension { get; }

    /// <summary>The number of vertices, n.</summary>
    public int VertexCount => table.VertexCount;

    /// <summary>One edge for each known pair, with U &lt; V, sorted by V and then by U.</summary>
    public ReadOnlySpan<Edge> Edges => table.All;

    /// <summary>The user's id of each vertex.</summary>
    public IReadOnlyList<string> Ids => VertexIds;

    /// <summary>The label of each vertex, or null if the input has none.</summary>
    public IReadOnlyList<VertexLabel>? Labels { get; }

    /// <summary>
    /// The unit that the distances were rounded to, which need not be a power of ten; 0 if they count as exact.
    /// </summary>
    public double Rounding { get; }

    /// <summary>Whether any edge has unequal bounds.</summary>
    public bool HasIntervals { get; }

    internal VertexIds VertexIds { get; }

    /// <summary>Whether every pair has a distance.</summary>
    internal bool IsComplete => Edges.Length == (long)VertexCount * (VertexCount - 1) / 2;

    /// <summary>
    /// What a best fit takes in place of the exact edges, where the input has more than they can hold: standard
    /// deviations, repeated readings or negative ones. Instances that are derived from this one have none.
    /// </summary>
    internal Measurements? Measurements { get; init; }

    /// <summary>Null for an instance that no reader made.</summary>
    internal IOrigin? Origin { get; init; }

    /// <summary>The neighbours of every vertex, built when first asked for.</summary>
    internal Adjacency Adjacency => field ??= new Adjacency(this);

    /// <summary>The position of the vertex with this id, or -1 if there is none.</summary>
    public int IndexOf(string id) => VertexIds.IndexOf(id);

    /// <summary>Finds the edge between two vertices, given in either order.</summary>
    public bool TryGetEdge(int u, int v, out Edge edge)
    {
        ReadOnlySpan<Edge> candidates = EdgesEndingAt(Math.Max(u, v));
        int index = candidates.BinarySearch(new EarlierVertex(Math.Min(u, v)));
        edge = index >= 0 ? candidates[index] : default;
        return index >= 0;
    }

    /// <summary>Its size in words, as in "4 vertices, 6 distances, dimension 2".</summary>
    public override string ToString()
    {
        int readings = CountReadings();
        return $"{Wording.Count(VertexCount, "vertex", "vertices")}, {Wording.Count(Edges.Length, "distance")}"
            + (readings > Edges.Length ? $" in {readings:N0} readings" : "")
            + $", dimension {Dimension}";
    }

    /// <summary>The distances, with a pair counted as often as it was measured.</summary>
    internal int CountReadings()
    {
        if (Measurements is null)
        {
            return Edges.Length;
        }

        int intervals = 0;
        foreach (Edge edge in Edges)
        {
            intervals += edge.IsExact ? 0 : 1;
        }

        return Measurements.Readings.Length + intervals;
    }

    /// <summary>The index in <see cref="Edges"/> of the edge from a vertex to a later neighbour.</summary>
    internal int IndexOfEdge(int u, int v) => FirstEdgeOf(v) + EdgesEndingAt(v).BinarySearch(new EarlierVertex(u));

    /// <summary>The edges from earlier vertices to <paramref name="v"/>, earliest first.</summary>
    internal ReadOnlySpan<Edge> EdgesEndingAt(int v) => table.EndingAt(v);

    /// <summary>The index in <see cref="Edges"/> of the first edge that ends at <paramref name="v"/>.</summary>
    internal int FirstEdgeOf(int v) => table.StartOf(v);

    /// <summary>The same vertices with other edges.</summary>
    internal Instance WithEdges(IEnumerable<Edge> edges) =>
        new(Dimension, Tabulate(VertexCount, edges), VertexIds, Labels, Rounding);

    /// <summary>The same distances in another dimension.</summary>
    internal Instance InDimension(int dimension) => new(dimension, table, VertexIds, Labels, Rounding);

    /// <summary>The instance on the given vertices in the given order, with their ids and labels.</summary>
    internal Instance Reordered(int[] order)
    {
        var positions = new int[VertexCount];
        Array.Fill(positions, -1);
        for (int position = 0; position < order.Length; position++)
        {
            positions[order[position]] = position;
        }

        Edge[] rows = GC.AllocateUninitializedArray<Edge>(Edges.Length);
        int count = 0;
        foreach (ref readonly Edge edge in Edges)
        {
            (int u, int v) = (positions[edge.U], positions[edge.V]);
            if (u >= 0 && v >= 0)
            {
                rows[count++] = edge with { U = Math.Min(u, v), V = Math.Max(u, v) };
            }
        }

        return new Instance(
            Dimension,
            EdgeTable.Sort(rows, count, order.Length, RequireEqual),
            VertexIds.FromNames(Array.ConvertAll(order, v => Ids[v])),
            Labels is null ? null : Frozen(order.Select(v => Labels[v])),
            Rounding);
    }

    /// <summary>A vertex for a message: its id, and its label if it has one, as in "17 (CA GLY 6)".</summary>
    internal string Describe(int vertex)
    {
        VertexLabel label = Labels?[vertex] ?? default;
        string[] parts = [label.Name, label.GroupName, label.GroupId];
        string text = string.Join(' ', parts.Where(part => !string.IsNullOrEmpty(part)));
        return text.Length == 0 ? Ids[vertex] : $"{Ids[vertex]} ({text})";
    }

    /// <summary>A distance for a message, as in "d(3, 7)".</summary>
    internal string Name(in Edge edge) => $"d({Ids[edge.U]}, {Ids[edge.V]})";

    /// <summary>Vertices for a message, as in "3, 4 and 5"; of many, the first few and how many more.</summary>
    /// <param name="vertices">The vertices.</param>
    /// <param name="count">How many there are, if only some are given.</param>
    internal string Describe(IReadOnlyList<int> vertices, int? count = null)
    {
        const int maxNamed = 10;
        List<string> names = [.. vertices.Take(maxNamed).Select(Describe)];
        if (vertices.Count > maxNamed)
        {
            names.Add($"{(count ?? vertices.Count) - maxNamed:N0} more");
        }

        return names.Count == 1 ? names[0] : $"{string.Join(", ", names[..^1])} and {names[^1]}";
    }

    private static ReadOnlyCollection<VertexLabel>? Frozen(IEnumerable<VertexLabel>? labels) =>
        labels?.ToArray().AsReadOnly();

    private static EdgeTable Tabulate(int vertexCount, IEnumerable<Edge> edges)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(vertexCount, 1);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(vertexCount, Limits.MaxVertices);
        ArgumentNullException.ThrowIfNull(edges);
        Edge[] rows = [.. edges];
        foreach (ref Edge row in rows.AsSpan())
        {
            row = row with { U = Math.Min(row.U, row.V), V = Math.Max(row.U, row.V) };
            string? flaw = row.U < 0 || row.V >= vertexCount ? "a vertex that does not exist" : row.Flaw();
            if (flaw is not null)
            {
                throw new ArgumentException($"The edge {{{row.U}, {row.V}}} has {flaw}.", nameof(edges));
            }
        }

        return EdgeTable.Sort(rows, rows.Length, vertexCount, RequireEqual);
    }

    private static Edge RequireEqual(Edge first, int firstRow, Edge second, int secondRow) =>
        first == second
            ? first
            : throw new ArgumentException($"Edges {firstRow} and {secondRow} give different bounds for one pair.");

    private static VertexIds CheckedIds(int vertexCount, IEnumerable<string>? ids) =>
        ids is null ? VertexIds.FromOne(vertexCount) : VertexIds.FromGiven(vertexCount, ids);

    private readonly struct EarlierVertex(int u) : IComparable<Edge>
    {
        public int CompareTo(Edge other) => u - other.U;
    }
}
