using Espalier.Exact.Proof;
using Espalier.Rigidity;
using Espalier.Runs;
using Espalier.Theory;

namespace Espalier.Exact;

/// <summary>
/// Chooses the order in which to search exact distances: a path if there is one, else a tree of rigid clusters, and
/// last any order in which each vertex has K earlier neighbours.
/// </summary>
internal static class ExactSearch
{
    /// <summary>The neighbour tree lists 2 to this power solutions in moments.</summary>
    private const int MaxLog2Listed = 20;

    /// <summary>Whether a search takes these distances as they are, with nothing else to meet or start from.</summary>
    public static bool Suits(SearchContext context) =>
        !context.Instance.HasIntervals && context.Options is { Torsions.Count: 0, StartPoint: null };

    public static SearchReport Run(SearchContext context)
    {
        Instance instance = context.Instance;
        var path = SimplexTree.Build(instance, context.Tolerances, context.Resolution, out var defect, context.Stop);
        SearchReport ofOrder = new(Ending.Declined) { Order = VertexOrder.Dmdgp, OrderDefect = defect?.Description };
        if (path is not null)
        {
            return new OrderedSearch(context, path, ofOrder).Run();
        }

        bool isDdgp = Axioms.IsDdgp(instance), isAuto = context.Options.Method == SolverMethod.Auto;
        ofOrder = ofOrder with { Order = isDdgp ? VertexOrder.Ddgp : VertexOrder.Reordered };
        if (isDdgp && !isAuto)
        {
            return new OrderedSearch(context, null, ofOrder).Run();
        }

        if (isAuto && OnTree(context, context.Arranger.Chain(context.Stop), ofOrder) is OrderedSearch traced)
        {
            return traced.Run();
        }

        int[] order = context.Arranger.Sequence(context.Stop);
        if (order.Length < instance.VertexCount)
        {
            return ofOrder with { Order = VertexOrder.None, Suspect = defect?.Vertex };
        }

        return (isAuto ? SearchClusters(context, ofOrder) : null)
            ?? new OrderedSearch(context.Reordered(order), null, ofOrder).Run();
    }

    /// <summary>The report of a search by clusters, or null if one vertex by vertex may do better.</summary>
    private static SearchReport? SearchClusters(SearchContext context, SearchReport ofOrder)
    {
        OrderedSearch? search = OnTree(context, context.Arranger.Clusters(context.Stop), ofOrder);
        if (search is null || LacksProofsOfNeighbourTree(context, search.Simplices!))
        {
            return null;
        }

        SearchReport report = search.Run();
        bool isAnswered = context.Sink.First is not null || report.IsExhaustive || report.Contradiction is not null;
        bool isFinal = report.Ending == Ending.OutOfTime || report.IsOfShardAlone || search.Simplices!.Tree.IsKTree;
        return isAnswered || isFinal ? report : null;
    }

    private static OrderedSearch? OnTree(SearchContext given, Arrangement? arrangement, SearchReport ofOrder)
    {
        if (arrangement is null)
        {
            return null;
        }

        SearchContext context = given.Arranged(arrangement);

        // Flattening a real height swings all that hangs on it, and one solution gains nothing by that.
        double resolution = context.WantsAnyOne && !arrangement.Tree.IsPath ? 0 : context.Resolution;
        var simplices =
            SimplexTree.Build(context.Instance, arrangement.Tree, context.Tolerances, resolution, context.Stop);

        // Off the faces there is no jumping back, and a hinge may turn out to be degenerate, as in a lattice.
        bool hasFallback = context is { WantsAnyOne: true, Options.Shard.Count: 1 } && !arrangement.Tree.IsKTree;
        return simplices is null
            ? null
            : new OrderedSearch(context with { HasFallback = hasFallback }, simplices, ofOrder);
    }

    /// <summary>A hinge that is no clique has no bounds, but a search vertex by vertex may still find proofs.</summary>
    private static bool LacksProofsOfNeighbourTree(SearchContext context, SimplexTree simplices)
    {
        if (simplices.HasAllShapes || (context.WantsAnyOne && context.Options.Shard.Count == 1))
        {
            return false;
        }

        if (Schedule.Generic(simplices.Instance, simplices.Tree, context.Stop).FreeReflections().Length > MaxLog2Listed)
        {
            return false;
        }

        Instance ordered = context.Instance.Reordered(context.Arranger.Sequence(context.Stop));
        return ordered.VertexCount <= Enclosure.MaxVertices
            || new NeighbourCliques(ordered, context.Tolerances.Fine).SupportAll(context.Stop);
    }
}
