using Espalier.Exact.Proof;
using Espalier.Exact.Reflections;
using Espalier.Exact.Tree;
using Espalier.Geometry;
using Espalier.Rigidity;
using Espalier.Runs;
using Espalier.Theory;

namespace Espalier.Exact;

/// <summary>Searches exact distances by the complete method that their order allows.</summary>
internal sealed class ExactSearch
{
    /// <summary>A tree whose width falls by at most this power of two is searched in moments.</summary>
    private const int MaxLog2SmallTree = 24;

    /// <summary>Longer chains, like distant anchors, have coordinates too large for the finest tolerance.</summary>
    private const int MaxFinestChain = 10_000;

    /// <summary>The neighbour tree lists so many solutions in moments.</summary>
    private const int MaxLog2Listed = 20;

    private readonly SimplexTree? simplices;
    private readonly SearchContext context;
    private readonly SearchReport ofOrder;

    private ExactSearch(SearchContext context, SimplexTree? simplices, SearchReport ofOrder)
    {
        this.context = context;
        this.simplices = simplices;
        this.ofOrder = ofOrder;
    }

    /// <summary>Whether a search takes these distances as they are, with nothing else to meet or start from.</summary>
    public static bool Suits(SearchContext context) =>
        !context.Instance.HasIntervals && context.Options is { Torsions.Count: 0, StartPoint: null };

    public static SearchReport Run(SearchContext context)
    {
        Instance instance = context.Instance;
        var path = SimplexTree.Build(instance, context.Tolerances, context.Resolution, out var defect, context.Stop);
        var ofOrder = new SearchReport(Ending.Declined) { Order = VertexOrder.Dmdgp, OrderDefect = defect?.Description };
        if (path is not null)
        {
            return new ExactSearch(context, path, ofOrder).Run();
        }

        bool isDdgp = Axioms.IsDdgp(instance), isAuto = context.Options.Method == SolverMethod.Auto;
        ofOrder = ofOrder with { Order = isDdgp ? VertexOrder.Ddgp : VertexOrder.Reordered };
        if (isDdgp && !isAuto)
        {
            return new ExactSearch(context, null, ofOrder).Run();
        }

        if (isAuto && OnTree(context, context.Arranger.Chain(context.Stop), ofOrder) is ExactSearch traced)
        {
            return traced.Run();
        }

        int[] order = context.Arranger.Sequence(context.Stop);
        if (order.Length < instance.VertexCount)
        {
            return ofOrder with { Order = VertexOrder.None, Suspect = defect?.Vertex };
        }

        return (isAuto ? SearchClusters(context, ofOrder) : null)
            ?? new ExactSearch(context.Reordered(order), null, ofOrder).Run();
    }

    /// <summary>The report of a search by clusters, or null if one vertex by vertex may do better.</summary>
    private static SearchReport? SearchClusters(SearchContext context, SearchReport ofOrder)
    {
        ExactSearch? search = OnTree(context, context.Arranger.Clusters(context.Stop), ofOrder);
        if (search is null || search.LacksProofsOfNeighbourTree(context))
        {
            return null;
        }

        SearchReport report = search.Run();
        bool isAnswered = context.Sink.First is not null || report.IsExhaustive || report.Contradiction is not null;
        bool isFinal = report.Ending == Ending.OutOfTime || report.IsOfShardAlone || search.simplices!.Tree.IsKTree;
        return isAnswered || isFinal ? report : null;
    }

    private static ExactSearch? OnTree(SearchContext given, Arrangement? arrangement, SearchReport ofOrder)
    {
        if (arrangement is null)
        {
            return null;
        }

        SearchContext context = given.Arranged(arrangement);

        // Flattening a real height swings all that hangs on it, and one solution gains nothing by that.
        double resolution = context.WantsAnyOne && !arrangement.Tree.IsPath ? 0 : context.Resolution;
        var simplices = SimplexTree.Build(context.Instance, arrangement.Tree, context.Tolerances, resolution, context.Stop);
        return simplices is null ? null : new ExactSearch(context, simplices, ofOrder);
    }

    /// <summary>A hinge that is no clique has no bounds, but a search vertex by vertex may still find proofs.</summary>
    private bool LacksProofsOfNeighbourTree(SearchContext given)
    {
        if (simplices!.HasAllShapes || (context.WantsAnyOne && context.Options.Shard.Count == 1))
        {
            return false;
        }

        if (Schedule.Generic(context.Instance, simplices.Tree, context.Stop).FreeReflections().Length > MaxLog2Listed)
        {
            return false;
        }

        Instance ordered = given.Instance.Reordered(given.Arranger.Sequence(context.Stop));
        return ordered.VertexCount <= Enclosure.MaxVertices
            || new NeighbourCliques(ordered, context.Tolerances.Fine).SupportAll(context.Stop);
    }

    private SearchReport Run() => AtEachTolerance() with { Order = ofOrder.Order, OrderDefect = ofOrder.OrderDefect };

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
        bool keepsDigits = simplices is { Instance.VertexCount: <= MaxFinestChain, HasAllShapes: true } && context.Frame is null;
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
        SearchReport whole = Search(part with { Options = first, Sink = sink });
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
            return new SearchReport(Ending.Exhausted) { Obstacle = new Obstacle(v, 0, words), Suspect = task.UsersVertexAt(v) };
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
            bounds.Simplices.Start, widths, (task, ledger) => new ChainBrancher<TGeometry>(geometry, bounds, task, ledger));
        return new BranchAndPrune<ChainBrancher<TGeometry>>(tree, context).Run(log2Solutions: widths[^1]);
    }
}
