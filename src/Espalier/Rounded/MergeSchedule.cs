using Espalier.Runs;

namespace Espalier.Rounded;

/// <summary>
/// Chooses the loops to merge, easiest first. A loop that too many shapes close is put off, and tried together with
/// those that overlap it, whose distances may decide between them.
/// </summary>
internal sealed class MergeSchedule
{
    /// <summary>The halves of a longer loop have too many poses.</summary>
    private const int MaxLog2Choices = 48;

    /// <summary>What a loop costs besides its choices: small clusters are cheap to refine, and short loops are firm.</summary>
    private const double CostPerLog2Vertices = 0.3, CostPerCluster = 0.1;

    /// <summary>A round takes the loops that cost at most this much more than its first.</summary>
    private const double RoundWidth = 0.5;

    private const int MaxPartners = 3;
    private const int WorkPerHinge = 3;

    private readonly ClusterForest forest;
    private readonly WorkBudget budget;

    /// <summary>The ends of the loops that are still open.</summary>
    private readonly List<(int U, int V)> open = [];
    private readonly Dictionary<(Cluster, Cluster, int), (Merger Merger, double Penalty)> putOff = [];
    private int reach = 1;

    public MergeSchedule(Instance instance, ClusterForest forest, WorkBudget budget)
    {
        this.forest = forest;
        this.budget = budget;
        foreach (ref readonly Edge edge in instance.Edges)
        {
            open.Add((edge.U, edge.V));
        }
    }

    /// <summary>Whether every distance lies within a cluster, as of the last round.</summary>
    public bool IsDone => open.Count == 0;

    /// <summary>The cheapest loops, which may overlap. There are none if all that are left are too long.</summary>
    public List<Loop> NextRound()
    {
        open.RemoveAll(ends => forest.Holds(ends.U, ends.V));
        List<(Loop Loop, double Cost)> loops = LoopsWithin(reach);

        // A loop costs more than it has hinges, so no longer one is cheaper than one that costs less than the reach.
        while (reach < MaxLog2Choices && !IsDone && (loops.Count == 0 || loops[0].Cost > reach + 2))
        {
            reach = Math.Min(loops.Count == 0 ? 2 * reach : (int)loops[0].Cost, MaxLog2Choices);
            loops = LoopsWithin(reach);
        }

        double least = loops.Count == 0 ? 0 : loops[0].Cost;
        reach = Math.Clamp((int)least, 1, MaxLog2Choices);
        return [.. loops.TakeWhile(next => next.Cost <= least + RoundWidth).Select(next => next.Loop)];
    }

    /// <summary>The merger of a loop that was put off, now that nothing better is left.</summary>
    public Merger? Recall(Loop loop) => putOff.Remove(loop.Key, out (Merger Merger, double) entry) ? entry.Merger : null;

    /// <summary>Puts a loop off if it leaves more shapes than any of its clusters had, and says whether it did.</summary>
    public bool TryPutOff(Loop loop, Merger merger)
    {
        double growth = (double)merger.Survivors / Math.Max(Tune.Free, loop.Clusters.Max(cluster => cluster.Conformers.Count));
        if (growth <= 1)
        {
            return false;
        }

        double penalty = Tune.Pen * Math.Log2(growth) + (merger.Survivors > merger.Cluster.Conformers.Count ? Tune.Over : 0);
        putOff[loop.Key] = (merger, penalty);
        int maxHinges = Math.Min((int)CostOf(loop), MaxLog2Choices);
        open.AddRange(
            [.. LoopsWithin(maxHinges).Select(other => Union(loop, other.Loop)).OfType<Loop>().Take(MaxPartners).Select(union => union.Ends)]);
        return true;
    }

    private double CostOf(Loop loop) =>
        loop.Log2Choices + CostPerLog2Vertices * Math.Log2(loop.VertexCount) + CostPerCluster * loop.Clusters.Length
        + putOff.GetValueOrDefault(loop.Key).Penalty;

    /// <summary>The open loops of at most so many hinges, each once, cheapest first.</summary>
    private List<(Loop Loop, double Cost)> LoopsWithin(int maxHinges)
    {
        budget.Spend((long)WorkPerHinge * (maxHinges + 2) * open.Count);
        var seen = new HashSet<(Cluster, Cluster, int)>();
        var loops = new List<(Loop Loop, double Cost)>();
        foreach ((int u, int v) in open)
        {
            if (forest.LoopBetween(u, v, maxHinges) is { Hinges.Length: > 0, Log2Choices: <= MaxLog2Choices } loop
                && seen.Add(loop.Key))
            {
                loops.Add((loop, CostOf(loop)));
            }
        }

        return [.. loops.OrderBy(next => next.Cost)];
    }

    /// <summary>The loop made of two that share a choice, if they lie in one row and neither holds the other.</summary>
    private Loop? Union(Loop one, Loop other)
    {
        Cluster[] shared = Array.FindAll(one.Clusters, other.Clusters.Contains);
        bool sharesChoice = shared.Length > 1 || shared is [{ Conformers.Count: > 1 }];
        if (!sharesChoice || shared.Length == Math.Min(one.Clusters.Length, other.Clusters.Length))
        {
            return null;
        }

        int count = one.Clusters.Length + other.Clusters.Length - shared.Length;
        foreach (int u in (ReadOnlySpan<int>)[one.Ends.U, one.Ends.V])
        {
            foreach (int v in (ReadOnlySpan<int>)[other.Ends.U, other.Ends.V])
            {
                if (forest.LoopBetween(Math.Min(u, v), Math.Max(u, v), count) is Loop union && union.Clusters.Length == count)
                {
                    return union;
                }
            }
        }

        return null;
    }
}
