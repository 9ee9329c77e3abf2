namespace Espalier.Rigidity;

/// <summary>
/// The vertices fewest steps from some centres, found breadth first, and numbered as they join. Its cost does not
/// depend on the size of the graph, so one instance serves any number of balls.
/// </summary>
internal sealed class Ball(Instance graph)
{
    private const int MinHubDegree = 1024, HubToMeanDegree = 8;

    private int expanded;

    /// <summary>
    /// A vertex with more placed neighbours than this is held well enough, and should stay out of a ball that is to be
    /// relaxed. Moving it for each new neighbour would cost the square of its degree. A dense graph has no hubs.
    /// </summary>
    public int HubDegree { get; } =
        (int)Math.Max(MinHubDegree, HubToMeanDegree * 2L * graph.Edges.Length / graph.VertexCount);

    public List<int> Vertices { get; } = [];

    /// <summary>Each vertex's place in <see cref="Vertices"/>, from 1; or 0 for one outside.</summary>
    public int[] Slots { get; } = new int[graph.VertexCount];

    /// <summary>Takes in a vertex unless it is inside, and returns its place from 0.</summary>
    public int Add(int v)
    {
        if (Slots[v] == 0)
        {
            Vertices.Add(v);
            Slots[v] = Vertices.Count;
        }

        return Slots[v] - 1;
    }

    /// <summary>
    /// Takes in those neighbours of one vertex after another that may join, until the ball has at least this size or
    /// there are no more. A later call goes on from there.
    /// </summary>
    public void Grow(int size, Predicate<int> mayJoin)
    {
        for (; expanded < Vertices.Count && Vertices.Count < size; expanded++)
        {
            foreach (int w in graph.Adjacency[Vertices[expanded]])
            {
                if (Slots[w] == 0 && mayJoin(w))
                {
                    Add(w);
                }
            }
        }
    }

    public void Clear()
    {
        foreach (int v in Vertices)
        {
            Slots[v] = 0;
        }

        Vertices.Clear();
        expanded = 0;
    }
}
