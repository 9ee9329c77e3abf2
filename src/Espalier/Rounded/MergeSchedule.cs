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
    private readonly Dictionary<LoopKey, (Loop Loop, Merger? Merger, double Penalty)> putOff = [];

    /// <summary>The most hinges of a loop that is looked at.</summary>
    private int reach = 1;
    private OpenLoops open = null!;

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
        foreach ((Loop loop, _, _) in putOff.Values)
        {
            if (!forest.Has(loop))
            {
                putOff.Remove(loop.Key);
            }
        }

        (Loop Loop, double Cost)[] loops = LoopsWithin(reach);

        // A loop costs more than it has hinges, so once the reach is up to the least cost no longer one is cheaper.
        while (reach < OpenLoops.MaxHinges && !IsDone && (loops.Length == 0 || loops[0].Cost > reach + 2))
        {
            reach = Math.Min(loops.Length == 0 ? 2 * reach : (int)loops[0].Cost, OpenLoops.MaxHinges);
            loops = LoopsWithin(reach);
        }

        double least = loops.Length == 0 ? 0 : loops[0].Cost;
        reach = Math.Clamp((int)least, 1, OpenLoops.MaxHinges);
        return [.. loops.TakeWhile(next => next.Cost <= least + RoundWidth).Select(next => next.Loop)];
    }

    /// <summary>Merges a loop or puts it off. Returns false at a dead end.</summary>
    public bool Take(Loop loop, Pass pass)
    {
        bool isRecalled = putOff.Remove(loop.Key, out (Loop, Merger? Merger, double) entry);
        int longest = Math.Max((int)Tune.Free, loop.Clusters.Max(cluster => cluster.Conformers.Count));
        double undecided = open.Log2Undecided(loop);
        if (!isRecalled && undecided > Tune.Untried)
        {
            PutOff(loop, null, undecided);
            return true;
        }

        if ((entry.Merger ?? Merger.Start(loop, longest, pass)) is not { Survivors: > 0 } merger)
        {
            return false;
        }

        if (!isRecalled && merger.Survivors > longest)
        {
            PutOff(loop, merger, Math.Log2(merger.Survivors / longest) + (merger.IsCrowded ? Tune.Over : 0));
            return true;
        }

        forest.Replace(loop, merger.Finish());
        return true;
    }

    private void PutOff(Loop loop, Merger? merger, double log2Growth)
    {
        double penalty = Tune.Pen * log2Growth;
        putOff[loop.Key] = (loop, merger, penalty);
        int maxHinges = (int)Math.Min(loop.Log2Choices + penalty, OpenLoops.MaxHinges);
        if (loop.Log2Choices >= Tune.C)
        {
            Extend(loop, new OpenLoops(framework, forest, distances, maxHinges, budget));
        }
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
        open = new OpenLoops(framework, forest, distances, maxHinges, budget);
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
