using System.Runtime.InteropServices;
using Espalier.Runs;

namespace Espalier.Rounded;

/// <summary>The loops that distances close at one moment, and what each would cost to merge, in bits.</summary>
internal sealed class OpenLoops
{
    /// <summary>The halves of a longer loop have too many poses.</summary>
    public const int MaxHinges = 42;

    /// <summary>Besides its choices: small clusters are cheap to refine, and short loops are firm.</summary>
    private const double CostPerLog2Vertices = 0.3, CostPerCluster = 0.1;

    /// <summary>Below 1, so that a loop is not made much longer for the sake of one more distance.</summary>
    private const double CostPerUndecidedBit = 0.7;

    private const int WorkPerHinge = 3;

    private readonly ClusterForest forest;
    private readonly WorkBudget budget;
    private readonly double bitsPerDistance;

    /// <summary>For each cluster, the last cluster of each distance's loop that starts there.</summary>
    private readonly Dictionary<Cluster, List<Cluster>> lastsOf = [];

    /// <summary>Finds the loops of at most so many hinges.</summary>
    public OpenLoops(ClusterForest forest, List<(int U, int V)> distances, int maxHinges, Pass pass)
    {
        this.forest = forest;
        budget = pass.Budget;

        // A flat torsion blurs a loop by √σ, and a distance tells apart what differs by more.
        bitsPerDistance = -Math.Log2(pass.Framework.Sigma) / 2;
        var seen = new HashSet<LoopKey>();
        foreach ((int u, int v) in distances)
        {
            if (Between(u, v, maxHinges) is not Loop loop)
            {
                continue;
            }

            ref List<Cluster>? lasts = ref CollectionsMarshal.GetValueRefOrAddDefault(lastsOf, loop.Clusters[0], out _);
            lasts ??= [];
            lasts.Add(loop.Clusters[^1]);
            if (seen.Add(loop.Key))
            {
                All.Add(loop);
            }
        }
    }

    /// <summary>Each loop once.</summary>
    public List<Loop> All { get; } = [];

    /// <summary>The loop between two vertices, unless it is too long.</summary>
    public Loop? Between(int u, int v, int maxHinges)
    {
        maxHinges = Math.Min(maxHinges, MaxHinges);
        budget.Spend(WorkPerHinge * (maxHinges + 2));
        return forest.LoopBetween(u, v, maxHinges) is { Hinges.Length: > 0 } loop ? loop : null;
    }

    public double CostOf(Loop loop) =>
        loop.Log2Choices + CostPerLog2Vertices * Math.Log2(loop.VertexCount) + CostPerCluster * loop.Clusters.Length
        + CostPerUndecidedBit * Log2Undecided(loop);

    /// <summary>A guess at the choices that the distances within a loop will leave open.</summary>
    public double Log2Undecided(Loop loop)
    {
        double undecided = loop.Log2Choices;
        foreach (Cluster first in loop.Clusters)
        {
            foreach (Cluster last in CollectionsMarshal.AsSpan(lastsOf.GetValueOrDefault(first)))
            {
                if (loop.Holds(last))
                {
                    undecided -= bitsPerDistance;
                }

                if (undecided <= 0)
                {
                    return 0;
                }
            }
        }

        return undecided;
    }

    /// <summary>The cheapest loop that is made of this one and another, or null.</summary>
    public Loop? BestExtensionOf(Loop loop) => All.Select(other => Union(loop, other)).OfType<Loop>().MinBy(CostOf);

    /// <summary>The loop made of two that share a choice, if they lie in one row and the second adds to it.</summary>
    private Loop? Union(Loop one, Loop other)
    {
        budget.Spend(WorkPerHinge * other.Clusters.Length);
        Cluster[] shared = Array.FindAll(other.Clusters, one.Holds);
        bool sharesChoice = shared.Length > 1 || shared is [{ Conformers.Count: > 1 }];
        if (!sharesChoice || shared.Length == other.Clusters.Length)
        {
            return null;
        }

        if (shared.Length == one.Clusters.Length)
        {
            return other;
        }

        int count = one.Clusters.Length + other.Clusters.Length - shared.Length;
        foreach (int u in (ReadOnlySpan<int>)[one.Ends.U, one.Ends.V])
        {
            foreach (int v in (ReadOnlySpan<int>)[other.Ends.U, other.Ends.V])
            {
                if (Between(Math.Min(u, v), Math.Max(u, v), count) is Loop union
                    && union.Clusters.Length == count
                    && Array.TrueForAll(union.Clusters, cluster => one.Holds(cluster) || other.Holds(cluster)))
                {
                    return union;
                }
            }
        }

        return null;
    }
}
