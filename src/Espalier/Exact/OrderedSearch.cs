using Espalier.Exact.Proof;
using Espalier.Exact.Reflections;
using Espalier.Exact.Tree;
using Espalier.Geometry;
using Espalier.Rigidity;
using Espalier.Runs;
using Espalier.Theory;

namespace Espalier.Exact;

/// <summary>Searches exact distances in one order, at one tolerance after another.</summary>
/// <param name="context">The run, in that order.</param>
/// <param name="simplices">Its simplices, or null to place each vertex from its best spread neighbours.</param>
/// <param name="ofOrder">What is known of the user's order.</param>
internal sealed class OrderedSearch(SearchContext context, SimplexTree? simplices, SearchReport ofOrder)
{
    /// <summary>A tree whose width falls by at most this power of two is searched in moments.</summary>
    private const int MaxLog2SmallTree = 24;

    /// <summary>Longer chains, like distant anchors, have coordinates too large for the finest tolerance.</summary>
    private const int MaxFinestChain = 10_000;

    public SimplexTree? Simplices => simplices;

    public SearchReport Run() => AtEachTolerance() with { Order = ofOrder.Order, OrderDefect = ofOrder.OrderDefect };

    private SearchReport AtEachTolerance()
    {
        SearchReport report = ofOrder;
        try
        {
            foreach (Tolerances tolerances in ToleranceLadder())
            {
                report = SearchShard(context with { Tolerances = tolerances });
                report = report with
                {
                    Tolerance = tolerances.Relaxed,
                    IsBlurred = report.IsBlurred || context.Frame?.IsNearlyFlat(tolerances.Relaxed) == true,
                };
                if (context.Sink.First is not null || !LeadsToNextTolerance(report))
                {
                    break;
                }
            }
        }
        catch (OperationCanceledException) when (context.Stop.IsCancellationRequested)
        {
            return report with { Ending = Ending.OutOfTime };
        }

        return report;
    }

    /// <summary>
    /// The tolerances to try in turn. The last is the run's own, as only that can show it to be infeasible.
    /// </summary>
    private Tolerances[] ToleranceLadder()
    {
        // Numbers such as 1.5 may well be exact, and two units of their last decimal would be a poor answer.
        Tolerances given = context.Tolerances;
        if (given.Relaxed > given.Strict && context.Instance.Rounding > 0.05 * given.Unit)
        {
            return [given with { Relaxed = given.Strict }, given];
        }

        // The usual default leaves room for noise, and lets wrong branches of exact data in by chance.
        bool listsExactData = context is { WantsAnyOne: false, MayBeInexact: false, Options.Tolerance: null };
        bool keepsDigits =
            simplices is { Instance.VertexCount: <= MaxFinestChain, HasAllShapes: true } && context.Frame is null;
        double fine = keepsDigits ? given.Finest : given.Fine;
        return listsExactData && given.Strict > fine ? [given with { Strict = fine, Relaxed = fine }, given] : [given];
    }

    /// <summary>A doubt at the strict tolerance is for the heuristic, which may yet meet that.</summary>
    private bool LeadsToNextTolerance(SearchReport empty) =>
        empty is { IsOfShardAlone: false, Contradiction: null, Ending: not Ending.OutOfTime }
        && (empty.IsExhaustive || empty.Tolerance < context.Tolerances.Strict);

    /// <summary>
    /// If the whole has no solution, one run goes on to other tolerances and methods, and so must each shard. So
    /// where that is likely or costs nothing, a shard first looks for any solution of the whole.
    /// </summary>
    private SearchReport SearchShard(SearchContext part)
    {
        if (part.Options.Shard.Count == 1)
        {
            return Search(part);
        }

        if (!IsProbeWorthwhile())
        {
            bool isLast = part.Tolerances == context.Tolerances;
            return Search(part) with { IsOfShardAlone = true, HasToleranceLeft = !isLast };
        }

        SolverOptions first = part.Options with { Shard = default, Limit = 1, CountOnly = false, OnWarning = null };
        SolverOptions asFound = first with { Hand = null, MirrorHalf = Math.Abs(first.MirrorHalf) };
        var sink = new SolutionSink(asFound, part.Frame, onSolution: null);
        SearchReport whole = Search(part with { Options = first, Sink = sink, Checkpoint = null });
        if (sink.First is null)
        {
            bool countsNodes = part.Options.Shard.Index == 0;
            long[]? nodes = whole.NodesPerLevel?.Select(count => countsNodes ? count : 0).ToArray();
            return whole with { NodesPerLevel = nodes };
        }

        part.Sink.Represent(part.Verify([.. sink.First.Coordinates], part.Tolerances.Relaxed)!);
        return Search(part);
    }

    private bool IsProbeWorthwhile()
    {
        Instance instance = context.Instance;
        if (simplices is null)
        {
            return context.MayBeInexact || instance.VertexCount - instance.Dimension <= MaxLog2SmallTree;
        }

        return context.Options.Method == SolverMethod.Auto
            ? Schedule.Generic(instance, simplices.Tree, context.Stop).Hardest.Size < Schedule.SharedStep
            : TreeWidths.MaxFall(TreeWidths.Log2(instance, out _)) <= MaxLog2SmallTree;
    }

    private SearchReport Search(SearchContext task)
    {
        if (simplices is null)
        {
            return NeighbourMethod.Run(task);
        }

        var bounds = new ErrorBounds(simplices, task.Tolerances, task.Stop);
        if (simplices.UnmetVertex is not null && bounds.ImpossibleVertex is int v)
        {
            string hinge = task.Instance.Describe([.. simplices.Tree.HingeOf(v).ToArray().Order()]);
            string words = $"The distances from {task.Instance.Describe(v)} to {hinge} cannot all be met.";
            var obstacle = new Obstacle(v, 0, words);
            return new SearchReport(Ending.Exhausted) { Obstacle = obstacle, Suspect = task.UsersVertexAt(v) };
        }

        int k = task.Instance.Dimension;
        return k == 3 ? SearchChain(default(Space3), bounds, task) : SearchChain(new SpaceK(k), bounds, task);
    }

    private static SearchReport SearchChain<TGeometry>(TGeometry geometry, ErrorBounds bounds, SearchContext context)
        where TGeometry : struct, IGeometry
    {
        if (context.Options.Method == SolverMethod.Auto)
        {
            return new ReflectionMethod<TGeometry>(geometry, bounds, context).Run();
        }

        int[] widths = TreeWidths.Log2(context.Instance, out _);
        var tree = new SearchTree<ChainBrancher<TGeometry>>(
            bounds.Simplices.Start,
            widths,
            (task, ledger) => new ChainBrancher<TGeometry>(geometry, bounds, task, ledger));
        return new BranchAndPrune<ChainBrancher<TGeometry>>(tree, context).Run(log2Solutions: widths[^1]);
    }
}
