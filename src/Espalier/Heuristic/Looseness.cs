using Espalier.Heuristic.Refinement;
using Espalier.Heuristic.Sampling;
using Espalier.Rigidity;
using Espalier.Runs;

namespace Espalier.Heuristic;

/// <summary>Tells the user which vertices the distances do not hold in place.</summary>
internal static class Looseness
{
    /// <summary>Warns of what is free to move, if anything is, and returns whether it lacks an order.</summary>
    public static bool Warn(SearchContext context, Network network, int[] growthOrder)
    {
        if (GrowthOrder.IsDiscretizable(network, growthOrder))
        {
            return false;
        }

        // A lower bound alone holds nothing in place.
        Instance bounded = network.UpperBounded;
        List<List<int>> parts = PartsOf(bounded.Adjacency, bounded.VertexCount);
        int[] main = [.. parts.MaxBy(part => part.Count)!.Order()];
        int[] apart = [.. Enumerable.Range(0, bounded.VertexCount).Except(main)];
        int[] dangling = Dangling(bounded, main, context.Options.HeldCoordinates);
        int[] core = [.. main.Except(dangling)];
        int[] held = OrderFinder.Find(bounded.Reordered(core), context.Stop);
        int[] doubtful = core.Length <= bounded.Dimension ? [] : [.. core.Except(held.Select(place => core[place]))];
        bool lacksOrder = apart.Length + dangling.Length + doubtful.Length > 0;
        doubtful = [.. doubtful.Except(context.Options.HeldCoordinates.Select(coordinate => coordinate.Vertex))];
        if (doubtful.Length > 0 && Flexes.FindHeld(bounded, context.Stop) is bool[] isHeld)
        {
            doubtful = Array.FindAll(doubtful, v => !isHeld[v]);
        }

        Say(apart, $"the distances form {parts.Count:N0} separate parts, so ", "can move freely against the rest");
        Say(dangling, $"it takes {bounded.Dimension} distances to hold a vertex, so ", "can move freely");
        Say(doubtful, "there is no discretizable order, so ", "may be free to move");
        return lacksOrder;

        void Say(int[] vertices, string cause, string effect)
        {
            if (vertices.Length > 0)
            {
                string noun = vertices.Length == 1 ? "vertex" : "vertices";
                context.Warn($"{cause}{noun} {bounded.Describe(vertices)} {effect}");
            }
        }
    }

    private static List<List<int>> PartsOf(Adjacency adjacency, int vertexCount)
    {
        var parts = new List<List<int>>();
        var isReached = new bool[vertexCount];
        for (int first = 0; first >= 0; first = Array.IndexOf(isReached, false, first))
        {
            List<int> part = [first];
            isReached[first] = true;
            for (int i = 0; i < part.Count; i++)
            {
                foreach (int w in adjacency[part[i]])
                {
                    if (!isReached[w])
                    {
                        isReached[w] = true;
                        part.Add(w);
                    }
                }
            }

            parts.Add(part);
        }

        return parts;
    }

    /// <summary>Peels off the vertices with fewer than K distances to what remains, down to a simplex.</summary>
    private static int[] Dangling(Instance graph, int[] part, IEnumerable<HeldCoordinate> held)
    {
        int k = graph.Dimension, remaining = part.Length;
        int[] degrees = [.. Enumerable.Range(0, graph.VertexCount).Select(v => graph.Adjacency[v].Length)];
        foreach (HeldCoordinate coordinate in held)
        {
            // A given coordinate holds a vertex as a distance does.
            degrees[coordinate.Vertex]++;
        }

        var isPeeled = new bool[graph.VertexCount];
        var waiting = new PriorityQueue<int, long>(part.Where(v => degrees[v] < k).Select(v => (v, PriorityOf(v))));
        while (waiting.TryDequeue(out int v, out _))
        {
            if (isPeeled[v] || degrees[v] >= remaining - 1)
            {
                continue;
            }

            isPeeled[v] = true;
            remaining--;
            foreach (int w in graph.Adjacency[v])
            {
                degrees[w]--;
                if (!isPeeled[w] && degrees[w] < k)
                {
                    waiting.Enqueue(w, PriorityOf(w));
                }
            }
        }

        return Array.FindAll(part, v => isPeeled[v]);

        // The fewest distances first, and then the latest vertex.
        long PriorityOf(int v) => (long)degrees[v] * graph.VertexCount - v;
    }
}
