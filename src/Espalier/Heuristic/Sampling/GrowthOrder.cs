using Espalier.Heuristic.Refinement;
using Espalier.Numerics;
using Espalier.Rigidity;
using Priority = (int Looseness, int Turn, int Lot);

namespace Espalier.Heuristic.Sampling;

/// <summary>
/// An order in which to place measured data: always next the vertex that those before it hold most firmly. Rigid cores
/// then come first and loose loops last, so few choices are open at a time. Any graph has such an order.
/// </summary>
internal sealed class GrowthOrder : GreedyOrder
{
    /// <summary>Beyond so many neighbours more than K, it matters more that the placed part stays compact.</summary>
    private const int MaxSpare = 5;

    /// <summary>How many forks to compare, and how many vertices to look ahead from each.</summary>
    private const int MaxForks = 64, Horizon = 24;

    /// <summary>An exact distance adds so many steps of firmness. Equal priorities are decided by lot.</summary>
    private const int StepsPerDistance = 4, Lots = 256;

    private readonly Network network;
    private readonly SeededRandom random;
    private readonly CancellationToken stop;
    private readonly PriorityQueue<int, Priority> waiting = new();
    private readonly List<(int Vertex, Priority Priority)> passedOver = [];
    private readonly List<int> following = [], touched = [], supports = [];

    /// <summary>For each vertex its placed neighbours, with wide intervals counting less.</summary>
    private readonly double[] holds;
    private int unreached;

    private GrowthOrder(Network network, SeededRandom random, CancellationToken stop)
        : base(network.UpperBounded, stop)
    {
        this.network = network;
        this.random = random;
        this.stop = stop;
        holds = new double[network.VertexCount];
    }

    /// <summary>The order from a start, or from a well-connected vertex if that is null.</summary>
    public static int[] Find(Network network, int? start, SeededRandom random, CancellationToken stop)
    {
        var growth = new GrowthOrder(network, random, stop);
        growth.GrowFrom(start ?? Enumerable.Range(0, network.VertexCount).MaxBy(v => network.Adjacency[v].Length));
        return [.. growth.Sequence];
    }

    /// <summary>Whether each vertex has an upper bound to K of those before it, or to all of them.</summary>
    public static bool IsDiscretizable(Network network, int[] order)
    {
        var placedNeighbours = new int[order.Length];
        for (int place = 0; place < order.Length; place++)
        {
            if (placedNeighbours[order[place]] < Math.Min(place, network.Dimension))
            {
                return false;
            }

            foreach (int w in network.UpperBounded.Adjacency[order[place]])
            {
                placedNeighbours[w]++;
            }
        }

        return true;
    }

    /// <summary>Whether the first few vertices have as many upper bounds among them as degrees of freedom.</summary>
    public static bool StartsRigid(Network network, int[] order)
    {
        int surplus = 0;
        for (int place = 0; place < Math.Min(order.Length, network.Dimension + Horizon); place++)
        {
            int v = order[place];
            surplus += order.Take(place).Count(u => network.UpperBounded.TryGetEdge(u, v, out _));
            surplus -= Math.Min(place, network.Dimension);
        }

        return surplus >= 0;
    }

    protected override void Promote(int v, int edge)
    {
        if (holds[v] < K + MaxSpare)
        {
            Edge bounds = network.UpperBounded.Edges[edge];
            holds[v] += network.Spacing / (network.Spacing + 2 * (bounds.Upper - bounds.Lower));
            waiting.Enqueue(v, PriorityOf(v));
        }
    }

    /// <summary>The best held vertex, or else the start of a separate part.</summary>
    protected override int? Next() => Sequence.Count == network.VertexCount ? null : BestHeld() ?? unreached++;

    /// <summary>
    /// Of vertices that must fork, the newest goes first, so that one loop is closed before another opens.
    /// </summary>
    private Priority PriorityOf(int v)
    {
        int firmness = (int)(StepsPerDistance * Math.Min(holds[v], K + MaxSpare) + 0.5)
            + StepsPerDistance * K * Math.Min(PlacedNeighbours[v], K + 1);
        int turn = PlacedNeighbours[v] > K ? Sequence.Count : -Sequence.Count;
        return (-firmness, turn, random.Next(Lots));
    }

    /// <summary>The first in the queue. If every choice is a fork, one that is soon decided, if there is any.</summary>
    private int? BestHeld()
    {
        passedOver.Clear();
        int? best = null;
        while (best is null && passedOver.Count < MaxForks && waiting.TryDequeue(out int v, out Priority priority))
        {
            if (IsPlaced(v))
            {
                continue;
            }

            int spare = PlacedNeighbours[v] - K;
            if (spare > 0 || (spare < 0 && passedOver.Count == 0) || (spare == 0 && IsSoonDecided(v)))
            {
                best = v;
            }
            else
            {
                passedOver.Add((v, priority));
            }
        }

        if (passedOver.Count == 0)
        {
            return best;
        }

        waiting.EnqueueRange(passedOver);
        return best ?? passedOver[0].Vertex;
    }

    /// <summary>
    /// Whether the vertices that follow from a fork with no other have more than K placed neighbours among them.
    /// </summary>
    private bool IsSoonDecided(int fork)
    {
        stop.ThrowIfCancellationRequested();
        following.Clear();
        touched.Clear();
        supports.Clear();
        following.Add(fork);
        for (int i = 0; i < following.Count && i < Horizon && supports.Count <= K; i++)
        {
            foreach (int w in Adjacency[following[i]])
            {
                if (w != fork)
                {
                    LookAhead(w);
                }
            }
        }

        foreach (int w in touched)
        {
            PlacedNeighbours[w]--;
        }

        return supports.Count > K;
    }

    /// <summary>Counts, for now, one more placed neighbour of a vertex.</summary>
    private void LookAhead(int v)
    {
        touched.Add(v);
        PlacedNeighbours[v]++;
        if (PlacedNeighbours[v] == K + 1)
        {
            following.Add(v);
        }
        else if (IsPlaced(v) && supports.Count <= K && !supports.Contains(v))
        {
            supports.Add(v);
        }
    }
}
