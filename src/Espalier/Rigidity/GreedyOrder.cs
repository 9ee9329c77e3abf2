namespace Espalier.Rigidity;

/// <summary>
/// Maximum cardinality search: places one vertex after another, and counts the placed neighbours of the rest. A
/// subclass keeps the waiting vertices, and says which comes next.
/// </summary>
internal abstract class GreedyOrder(Instance instance, CancellationToken stop)
{
    /// <summary>So far below zero that a placed vertex can go on counting its neighbours.</summary>
    private const int Placed = int.MinValue / 2;

    /// <summary>The vertices placed so far.</summary>
    public List<int> Sequence { get; } = [];

    protected Adjacency Adjacency { get; } = instance.Adjacency;

    protected int K { get; } = instance.Dimension;

    /// <summary>The number of each vertex's placed neighbours; negative for one that is placed itself.</summary>
    protected int[] PlacedNeighbours { get; } = new int[instance.VertexCount];

    /// <summary>Places some vertices, and then others for as long as there is a next.</summary>
    public void GrowFrom(params ReadOnlySpan<int> start)
    {
        foreach (int v in start)
        {
            Place(v);
        }

        while (Next() is int v)
        {
            Place(v);
        }
    }

    /// <summary>Takes back all vertices, in the time that it took to place them.</summary>
    public void Clear()
    {
        foreach (int v in Sequence)
        {
            PlacedNeighbours[v] = 0;
            foreach (int w in Adjacency[v])
            {
                PlacedNeighbours[w] = 0;
            }
        }

        Sequence.Clear();
    }

    protected bool IsPlaced(int v) => PlacedNeighbours[v] < 0;

    /// <summary>Notes that a waiting vertex has gained a placed neighbour, by the edge with this index.</summary>
    protected abstract void Promote(int v, int edge);

    /// <summary>The vertex to place next, or null to end. One that is placed already is passed over.</summary>
    protected abstract int? Next();

    private void Place(int v)
    {
        if (IsPlaced(v))
        {
            return;
        }

        stop.ThrowIfCancellationRequested();
        int[] counts = PlacedNeighbours;
        counts[v] = Placed;
        Sequence.Add(v);
        ReadOnlySpan<int> neighbours = Adjacency[v], edges = Adjacency.EdgesOf(v);
        for (int i = 0; i < neighbours.Length; i++)
        {
            if (++counts[neighbours[i]] > 0)
            {
                Promote(neighbours[i], edges[i]);
            }
        }
    }
}
