using Espalier.Exact;
using Espalier.Rigidity;
using Espalier.Runs;
using Espalier.Verification;

namespace Espalier.Heuristic;

/// <summary>
/// Exact distances that have an order in K dimensions, but whose points lie in a hyperplane, as a map does in space.
/// Each height is then the root of a rounding error, and a search drifts. In the hyperplane each vertex has a distance
/// to spare, and nothing forks. A solution there is one in K dimensions, but a failure there shows nothing.
/// </summary>
internal static class FlatSearch
{
    /// <summary>Delivers a solution if there is a flat one, and else returns the report that it was given.</summary>
    public static SearchReport Run(SearchContext context, SearchReport before)
    {
        // A chain takes its heights from the distances alone, so it does not drift.
        Instance instance = context.Instance;
        if (!Suits(context) || Axioms.MissingDistance(instance) is not OrderDefect defect)
        {
            return before;
        }

        double error = Math.Max(instance.Rounding / 2, context.Tolerances.Finest);
        bool isFlat = ApparentRank.Of(instance, error, context.Stop) == instance.Dimension - 1;
        if (!isFlat || context.Arranger.Sequence(context.Stop).Length < instance.VertexCount
            || SolveInHyperplane(context) is not VerifiedSolution solution)
        {
            return before;
        }

        context.Sink.Deliver(solution);
        return new SearchReport(Ending.Satisfied)
        {
            Order = Axioms.IsDdgp(instance) ? VertexOrder.Ddgp : VertexOrder.Reordered,
            OrderDefect = defect.Description,
        };
    }

    private static bool Suits(SearchContext context) =>
        context is { WantsAnyOne: true, Options: { Method: SolverMethod.Auto, Shard.Count: 1 } }
        && context.Instance.Rounding < context.Tolerances.Exact
        && ExactSearch.Suits(context);

    private static VerifiedSolution? SolveInHyperplane(SearchContext context)
    {
        int k = context.Instance.Dimension;
        var options = new SolverOptions { Tolerance = context.Tolerances.Strict, Threads = context.Threads };
        var flat = new SearchContext(context.Instance.InDimension(k - 1), options, onSolution: null)
        {
            Stop = context.Stop,
            IsInHaste = true,
        };
        ExactSearch.Run(flat);
        if (flat.Sink.First is not Embedding found)
        {
            return null;
        }

        var points = new double[found.VertexCount * k];
        for (int v = 0; v < found.VertexCount; v++)
        {
            found[v].CopyTo(points.AsSpan(v * k));
        }

        return context.Verify(context.InUsersFrame(points), context.Tolerances.Strict);
    }
}
