using Espalier.Runs;

namespace Espalier.Rounded;

/// <summary>
/// Chooses the loops to merge, easiest first. A loop that too many shapes close is put off, and tried together with
/// those that overlap it, whose distances may decide between them.
/// </summary>
internal sealed class MergeSchedule
{
    /// <summary>A round takes the loops that cost at most this much more than its first.</summary>
    private const double RoundWidth = 0.5;

    /// <summary>A loop is extended by at most so many others at a time.</summary>
    private const int MaxExtensions = 8;

    private readonly Framework framework;
    private readonly ClusterForest forest;
    private readonly WorkBudget budget;

    /// <summary>The distances that no cluster holds yet, and the ends of the extended loops.</summary>
    private readonly List<(int U, int V)> distances = [], extended = [];
    private readonly Dictionary<LoopKey, (Merger Merger, double Penalty)> putOff = [];

    /// <summary>The most hinges of a loop that is looked at.</summary>
    private int reach = 1;

    public MergeSchedule(Framework framework, ClusterForest forest, WorkBudget budget)
    {
        this.framework = framework;
        this.forest = forest;
        this.budget = budget;
        foreach (ref readonly Edge edge in framework.Instance.Edges)
        {
            distances.Add((edge.U, edge.V));
        }
    }

    /// <summary>Whether every distance lies within a cluster, as of the last round.</summary>
    public bool IsDone => distances.Count == 0;

    /// <summary>The cheapest loops, which may overlap. There are none if all that are left are too long.</summary>
    public List<Loop> NextRound()
    {
        distances.RemoveAll(ends => forest.Holds(ends.U, ends.V));
        extended.RemoveAll(ends => forest.Holds(ends.U, ends.V));
        (Loop Loop, double Cost)[] loops = LoopsWithin(reach);

        // A loop costs more than it has hinges, so once the reach is up to the least cost no longer one is cheaper.
        while (reach < OpenLoops.MaxLog2Choices && !IsDone && (loops.Length == 0 || loops[0].Cost > reach + 2))
        {
            reach = Math.Min(loops.Length == 0 ? 2 * reach : (int)loops[0].Cost, OpenLoops.MaxLog2Choices);
            loops = LoopsWithin(reach);
        }

        double least = loops.Length == 0 ? 0 : loops[0].Cost;
        reach = Math.Clamp((int)least, 1, OpenLoops.MaxLog2Choices);
        return [.. loops.TakeWhile(next => next.Cost <= least + RoundWidth).Select(next => next.Loop)];
    }

    /// <summary>The merger of a loop that was put off, now that nothing better is left.</summary>
    public Merger? Recall(Loop loop) => putOff.Remove(loop.Key, out (Merger Merger, double) entry) ? entry.Merger : null;

    /// <summary>Puts a loop off if it leaves more shapes than any of its clusters had, and says whether it did.</summary>
    public bool TryPutOff(Loop loop, Merger merger)
    {
        double growth = merger.Survivors / Math.Max(Tune.Free, loop.Clusters.Max(cluster => cluster.Conformers.Count));
        if (growth <= 1)
        {
            return false;
        }

        double penalty = Tune.Pen * Math.Log2(growth) + (merger.Survivors > merger.Cluster.Conformers.Count ? Tune.Over : 0);
        putOff[loop.Key] = (merger, penalty);
        int maxHinges = (int)Math.Min(loop.Log2Choices + penalty, OpenLoops.MaxLog2Choices);
        Extend(loop, new OpenLoops(framework, forest, distances, maxHinges, budget));
        return true;
    }

    /// <summary>Joins a loop to one after another that overlaps it, for as long as that seems to leave doubt.</summary>
    private void Extend(Loop loop, OpenLoops open)
    {
        for (int step = 0; step < MaxExtensions && open.BestExtensionOf(loop) is Loop longer; step++)
        {
            loop = longer;
            extended.Add(loop.Ends);
            if (open.Log2Undecided(loop) == 0)
            {
                break;
            }
        }
    }

    /// <summary>The loops of at most so many hinges, cheapest first.</summary>
    private (Loop Loop, double Cost)[] LoopsWithin(int maxHinges)
    {
        var open = new OpenLoops(framework, forest, distances, maxHinges, budget);
        IEnumerable<Loop> longer = extended.Select(ends => open.Between(ends.U, ends.V, maxHinges)).OfType<Loop>();
        return
        [
            .. open.All.Concat(longer)
                .DistinctBy(loop => loop.Key)
                .Select(loop => (Loop: loop, Cost: open.CostOf(loop) + putOff.GetValueOrDefault(loop.Key).Penalty))
                .OrderBy(next => next.Cost),
        ];
    }
}
