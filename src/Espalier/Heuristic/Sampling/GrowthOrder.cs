using Espalier.Heuristic.Refinement;
using Espalier.Numerics;

namespace Espalier.Heuristic.Sampling;

/// <summary>
/// An order in which to place measured data: always next the vertex that those before it hold most firmly. Rigid cores
/// then come first and loose loops last, so few choices are open at a time. Any graph has such an order.
/// </summary>
internal sealed class GrowthOrder
{
    /// <summary>Beyond so many neighbours more than K, it matters more that the placed part stays compact.</summary>
    private const int MaxSpare = 5;

    /// <summary>How many forks to compare, and how many vertices to look ahead from each.</summary>
    private const int MaxForks = 64, Horizon = 24;

    private const int Placed = int.MinValue / 2;

    private readonly Network network;
    private readonly SeededRandom random;
    private readonly List<int> order = [];
    private readonly PriorityQueue<int, long> waiting = new();

    /// <summary>
    /// For each vertex the placed neighbours that it is tied to; the same with wide intervals counting less.
    /// </summary>
    private readonly int[] ties;
    private readonly double[] holds;

    private GrowthOrder(Network network, SeededRandom random)
    {
        (this.network, this.random) = (network, random);
        (ties, holds) = (new int[network.VertexCount], new double[network.VertexCount]);
    }

    private int K => network.Dimension;

    /// <summary>The order from a start, or from a well-connected vertex if that is null.</summary>
    public static int[] Find(Network network, int? start, SeededRandom random)
    {
        var growth = new GrowthOrder(network, random);
        growth.Place(start ?? BestConnected(network));
        for (int unreached = 0; growth.order.Count < network.VertexCount;)
        {
            growth.Place(growth.Next() ?? unreached++);
        }

        return [.. growth.order];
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

    private static int BestConnected(Network network)
    {
        int best = 0;
        for (int v = 1; v < network.VertexCount; v++)
        {
            best = network.Adjacency[v].Length > network.Adjacency[best].Length ? v : best;
        }

        return best;
    }

    private void Place(int v)
    {
        if (ties[v] < 0)
        {
            return;
        }

        order.Add(v);
        ties[v] = Placed;
        foreach (int index in network.Adjacency.EdgesOf(v))
        {
            Edge edge = network.Instance.Edges[index];
            int w = edge.U + edge.V - v;
            if (network.Ties(index) && ++ties[w] > 0 && holds[w] < K + MaxSpare)
            {
                holds[w] += network.Spacing / (network.Spacing + 2 * (edge.Upper - edge.Lower));
                waiting.Enqueue(w, Priority(w));
            }
        }
    }

    /// <summary>
    /// Of vertices that must fork, the newest goes first, so that one loop is closed before another opens.
    /// </summary>
    private long Priority(int v)
    {
        long firmness = (long)(4 * Math.Min(holds[v], K + MaxSpare) + 0.5) + 4L * K * Math.Min(ties[v], K + 1);
        return (-firmness << 40) + ((long)(ties[v] > K ? order.Count : -order.Count) << 8) + random.Next(256);
    }

    /// <summary>The best held vertex. If every choice is a fork, one that is soon decided, if there is any.</summary>
    private int? Next()
    {
        List<(int Vertex, long Priority)>? passed = null;
        int? next = null;
        while (next is null && passed?.Count is not MaxForks && waiting.TryDequeue(out int v, out long priority))
        {
            if (ties[v] > K || (ties[v] >= 0 && passed is null && ties[v] < K) || (ties[v] == K && IsSoonDecided(v)))
            {
                next = v;
            }
            else if (ties[v] >= 0)
            {
                (passed ??= []).Add((v, priority));
            }
        }

        waiting.EnqueueRange(passed ?? []);
        return next ?? passed?[0].Vertex;
    }

    /// <summary>
    /// Whether the vertices that follow from a fork with no other are tied to more than K placed ones.
    /// </summary>
    private bool IsSoonDecided(int fork)
    {
        List<int> following = [fork], touched = [], supports = [];
        for (int i = 0; i < following.Count && i < Horizon && supports.Count <= K; i++)
        {
            ReadOnlySpan<int> neighbours = network.Adjacency[following[i]];
            ReadOnlySpan<int> edges = network.Adjacency.EdgesOf(following[i]);
            for (int j = 0; j < neighbours.Length; j++)
            {
                int w = neighbours[j];
                if (network.Ties(edges[j]) && w != fork)
                {
                    touched.Add(w);
                    following.AddRange(++ties[w] == K + 1 ? [w] : []);
                    supports.AddRange(ties[w] < 0 && !supports.Contains(w) ? [w] : []);
                }
            }
        }

        touched.ForEach(w => ties[w]--);
        return supports.Count > K;
    }
}
