namespace Espalier.Rounded;

/// <summary>
/// Merges the loops of a forest, cheapest first. A loop that leaves more shapes than any of its clusters had is put
/// off, and tried together with those that overlap it, whose distances may decide between the shapes.
/// </summary>
internal sealed class MergeSchedule
{
    /// <summary>A round takes the loops that cost at most this much more than its first.</summary>
    private const double RoundWidth = 0.5;

    /// <summary>What is added to the cost of a loop that is put off, for each doubling of the shapes.</summary>
    private const double PenaltyPerBit = 3;

    /// <summary>A loop that seems to leave more bits undecided is put off without a trial.</summary>
    private const double MaxLog2Undecided = 8;

    /// <summary>A loop with fewer choices adds little to the longer ones about it, and is left to those.</summary>
    private const double MinLog2Extended = 3;

    /// <summary>A loop is extended by at most so many others at a time.</summary>
    private const int MaxExtensions = 8;

    private readonly ClusterForest forest;
    private readonly Pass pass;

    /// <summary>The distances that no cluster holds yet, and the ends of the extended loops.</summary>
    private readonly List<(int U, int V)> distances = [], extended = [];
    private readonly Dictionary<LoopKey, Postponed> postponed = [];

    public MergeSchedule(ClusterForest forest, Pass pass)
    {
        this.forest = forest;
        this.pass = pass;
        foreach (ref readonly Edge edge in pass.Framework.Instance.Edges)
        {
            distances.Add((edge.U, edge.V));
        }
    }

    /// <summary>Returns whether every distance has come to lie within a cluster.</summary>
    public bool TryMergeAll()
    {
        double least = 1;
        for (DropSettled(); distances.Count > 0; DropSettled())
        {
            (OpenLoops open, (Loop Loop, double Cost)[] loops) = Survey(reach: (int)least);
            if (loops.Length == 0)
            {
                return false;
            }

            least = loops[0].Cost;
            foreach ((Loop loop, double cost) in loops)
            {
                if (cost <= least + RoundWidth && forest.Has(loop) && (!TryTake(loop, open) || pass.Budget.IsExhausted))
                {
                    return false;
                }
            }
        }

        return true;
    }

    private void DropSettled()
    {
        distances.RemoveAll(ends => forest.Holds(ends.U, ends.V));
        extended.RemoveAll(ends => forest.Holds(ends.U, ends.V));
        foreach ((LoopKey key, Postponed entry) in postponed)
        {
            if (!forest.Has(entry.Loop))
            {
                postponed.Remove(key);
            }
        }
    }

    /// <summary>The shorter loops by cost, the cheapest of all among them. Starts with so many hinges.</summary>
    private (OpenLoops Open, (Loop Loop, double Cost)[] Loops) Survey(int reach)
    {
        while (true)
        {
            var open = new OpenLoops(forest, distances, reach, pass);
            (Loop Loop, double Cost)[] loops =
            [
                .. open.All.Concat(extended.Select(ends => open.Between(ends.U, ends.V, reach)).OfType<Loop>())
                    .DistinctBy(loop => loop.Key)
                    .Select(loop => (loop, Cost: open.CostOf(loop) + postponed.GetValueOrDefault(loop.Key).Penalty))
                    .OrderBy(next => next.Cost),
            ];

            // A loop beyond the reach costs at least its hinges, and about 1 for its size.
            if (reach >= OpenLoops.MaxHinges || (loops.Length > 0 && loops[0].Cost <= reach + 2))
            {
                return (open, loops);
            }

            reach = loops.Length == 0 ? 2 * reach : (int)loops[0].Cost;
        }
    }

    /// <summary>Merges a loop or puts it off, which happens only once. Returns false at a dead end.</summary>
    private bool TryTake(Loop loop, OpenLoops open)
    {
        bool isRecalled = postponed.Remove(loop.Key, out Postponed entry);
        double undecided = open.Log2Undecided(loop);
        if (!isRecalled && undecided > MaxLog2Undecided)
        {
            PutOff(loop, merger: null, undecided);
            return true;
        }

        Merger? merger = entry.Merger ?? Merger.Start(loop, pass);
        if (merger is null || merger.ExpectedShapes == 0)
        {
            // Bare simplices have lost no shape, so it is the distances that are off.
            if (merger is null || Array.TrueForAll(loop.Clusters, cluster => cluster.Torsions.Length == 1))
            {
                pass.GiveUp();
            }

            return false;
        }

        if (!isRecalled && merger.ExpectedShapes > loop.LongestList)
        {
            PutOff(loop, merger, Math.Log2(merger.ExpectedShapes / loop.LongestList));
        }
        else
        {
            forest.Replace(loop, merger.Finish());
        }

        return true;
    }

    /// <summary>Also joins the loop to one after another that overlaps it, until their distances seem enough.</summary>
    private void PutOff(Loop loop, Merger? merger, double log2Growth)
    {
        double penalty = PenaltyPerBit * log2Growth;
        postponed[loop.Key] = new Postponed(loop, merger, penalty);
        if (loop.Log2Choices < MinLog2Extended)
        {
            return;
        }

        var open = new OpenLoops(forest, distances, (int)(loop.Log2Choices + penalty), pass);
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

    /// <summary>A loop that was put off, its trial if it had one, and what that adds to its cost.</summary>
    private readonly record struct Postponed(Loop Loop, Merger? Merger, double Penalty);
}
