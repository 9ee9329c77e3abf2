using Espalier.Execution;
using Espalier.Refinement;

namespace Espalier.Search.Sampling;

/// <summary>
/// An order in which to place measured data: always next the vertex that those before it hold most firmly. Rigid cores
/// then come first and loose loops last, so few choices are open at a time. Any graph has such an order.
/// </summary>
internal static class GrowthOrder
{
    /// <summary>Beyond so many neighbours more than K, it matters more that the placed part stays compact.</summary>
    private const int MostSpare = 5;

    /// <summary>The order from a start, or from a well-connected vertex if that is null.</summary>
    public static int[] Find(Network network, int? start, SeededRandom random)
    {
        int n = network.VertexCount, placed = 0;
        var order = new int[n];
        var hold = new double[n];
        var waiting = new PriorityQueue<int, long>();
        waiting.Enqueue(start ?? BestConnected(network), 0);
        for (int unreached = 0; placed < n;)
        {
            int v = waiting.TryDequeue(out int next, out _) ? next : unreached++;
            if (hold[v] >= 0)
            {
                (order[placed++], hold[v]) = (v, -1);
                OfferNeighbours(v);
            }
        }

        return order;

        void OfferNeighbours(int v)
        {
            foreach (int index in network.Adjacency.EdgesOf(v))
            {
                Edge edge = network.Instance.Edges[index];
                int w = edge.U + edge.V - v;
                if (hold[w] >= 0 && hold[w] < network.Dimension + MostSpare && network.Ties(index))
                {
                    hold[w] += network.Spacing / (network.Spacing + 2 * (edge.Upper - edge.Lower));
                    waiting.Enqueue(w, Priority(hold[w], network.Dimension, placed, random));
                }
            }
        }
    }

    /// <summary>Whether each vertex is tied to K of those before it, or to all of them.</summary>
    public static bool IsDiscretizable(Network network, int[] order)
    {
        var ties = new int[order.Length];
        for (int place = 0; place < order.Length; place++)
        {
            if (ties[order[place]] < Math.Min(place, network.Dimension))
            {
                return false;
            }

            foreach (int index in network.Adjacency.EdgesOf(order[place]))
            {
                Edge edge = network.Instance.Edges[index];
                ties[edge.U + edge.V - order[place]] += network.Ties(index) ? 1 : 0;
            }
        }

        return true;
    }

    /// <summary>Of vertices that must branch, the newest goes first, so that one loop is closed before another opens.</summary>
    private static long Priority(double hold, int dimension, int time, SeededRandom random)
    {
        long firmness = (long)(4 * Math.Min(hold, dimension + MostSpare) + 0.5);
        return (-firmness << 40) + ((long)(hold > dimension ? time : -time) << 8) + random.Next(256);
    }

    private static int BestConnected(Network network)
    {
        int best = 0;
        for (int v = 1; v < network.VertexCount; v++)
        {
            best = network.Adjacency[v].Length > network.Adjacency[best].Length ? v : best;
        }

        return best;
    }
}
