namespace Espalier;

/// <summary>The neighbours of every vertex, earlier and later, in ascending order.</summary>
internal sealed class Adjacency
{
    private readonly int[] starts;
    private readonly int[] neighbours;
    private readonly int[] edges;

    public Adjacency(Instance instance)
    {
        ReadOnlySpan<Edge> all = instance.Edges;
        starts = new int[instance.VertexCount + 1];
        foreach (ref readonly Edge edge in all)
        {
            starts[edge.U]++;
            starts[edge.V]++;
        }

        for (int v = 1; v < starts.Length; v++)
        {
            starts[v] += starts[v - 1];
        }

        neighbours = GC.AllocateUninitializedArray<int>(2 * all.Length);
        edges = GC.AllocateUninitializedArray<int>(2 * all.Length);
        for (int index = all.Length - 1; index >= 0; index--)
        {
            (int u, int v) = (all[index].U, all[index].V);
            (neighbours[--starts[u]], edges[starts[u]]) = (v, index);
            (neighbours[--starts[v]], edges[starts[v]]) = (u, index);
        }
    }

    public ReadOnlySpan<int> this[int v] => neighbours.AsSpan(starts[v]..starts[v + 1]);

    /// <summary>For each neighbour of <paramref name="v"/>, the index of its edge in the instance.</summary>
    public ReadOnlySpan<int> EdgesOf(int v) => edges.AsSpan(starts[v]..starts[v + 1]);
}
