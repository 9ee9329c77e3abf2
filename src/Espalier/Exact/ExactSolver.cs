using Espalier.Exact.Reflections;
using Espalier.Exact.Tree;
using Espalier.Geometry;
using Espalier.Rigidity;
using Espalier.Runs;
using Espalier.Theory;

namespace Espalier.Exact;

/// <summary>How a method ended.</summary>
/// <param name="Status">What that means.</param>
/// <param name="Message">The same in words.</param>
/// <param name="IsComplete">Whether every solution was taken in.</param>
internal readonly record struct Outcome(SolveStatus Status, string Message, bool IsComplete = false);

/// <summary>
/// Solves exact distances by the complete search that their order allows, and says what that has shown.
/// </summary>
internal static class ExactSolver
{
    public static Outcome Solve(SolverRun run)
    {
        bool isComplete = false;
        Chain? chain = run.Chain = Chain.Build(run.Instance, run.Tolerances, run.Resolution, out OrderDefect? defect);
        run.OrderDefect = defect?.Description;
        run.Order = chain is null ? VertexOrder.None : VertexOrder.Dmdgp;
        try
        {
            if (chain?.ImpossibleVertex is int v)
            {
                return Refute(
                    run,
                    v,
                    $"The distances from {run.Instance.Describe(v)} to the vertices just before it cannot all be met.");
            }

            if (chain is null && NeighbourMethod.ChooseOrder(run) is string lack)
            {
                return Refute(run, defect?.Vertex, $"There is no discretizable order: {lack}.");
            }

            isComplete = chain is null ? NeighbourMethod.Solve(run)
                : run.Instance.Dimension == 3 ? SearchChain(default(Space3), chain, run)
                : SearchChain(new SpaceK(run.Instance.Dimension), chain, run);
        }
        catch (GaveUpException)
        {
            run.Evidence.HasDoubt = true;
        }

        return run.Sink.First is null ? ExplainFailure(run, isComplete) : DescribeSuccess(run, isComplete);
    }

    private static bool SearchChain<TGeometry>(TGeometry geometry, Chain chain, SolverRun run)
        where TGeometry : struct, IGeometry
    {
        if (run.Options.Method == SolverMethod.Auto)
        {
            return new ReflectionMethod<TGeometry>(geometry, chain, run).Solve();
        }

        var brancher = new ChainBrancher<TGeometry>(geometry, chain, run.Sink.WantsOneHand);
        int[] widths = TreeWidths.Log2(run.Instance, out _);
        return new BranchAndPrune<ChainBrancher<TGeometry>>(() => brancher, chain.Start, widths, run).Solve();
    }

    private static Outcome DescribeSuccess(SolverRun run, bool isComplete)
    {
        string found = Phrases.Solutions(run.Sink.Count);
        if (isComplete && (run.Evidence.HasGap || run.Sink.HasRejected))
        {
            return new Outcome(SolveStatus.Undecided, $"Found {found}, but degenerate geometry may hide more.");
        }

        string message = run.Options.Shard.Count > 1 ? $"Part {run.Options.Shard} has {found}."
            : Phrases.Success(run.Sink.Count, run.Options.CountOnly, isComplete);
        return new Outcome(SolveStatus.Solved, message, isComplete);
    }

    private static Outcome ExplainFailure(SolverRun run, bool isComplete)
    {
        string obstacle = run.Evidence.Deepest is DeadEnd end
            ? $"The distance between {run.Instance.Describe([end.Edge.U, end.Edge.V])} is {end.Edge.DescribeBounds()}, "
                + $"and the nearest length reached was {end.Length:G10}."
            : run.Options.Shard.Count > 1 ? "" : "Degenerate geometry stopped the search.";
        if (run.Options.Shard.Count > 1)
        {
            return new Outcome(
                SolveStatus.Undecided,
                $"Part {run.Options.Shard} has no solution. {obstacle}".Trim(),
                isComplete && !run.Evidence.HasDoubt);
        }

        if (isComplete && !run.Evidence.HasDoubt && !run.Sink.HasRejected)
        {
            run.LookForContradiction(run.Evidence.Deepest?.Edge.V);
            return new Outcome(
                SolveStatus.Infeasible,
                $"A complete search found no solution. {obstacle} {run.Contradiction}".Trim(),
                true);
        }

        Outcome outcome = Refute(run, run.Evidence.Deepest?.Edge.V, obstacle);
        return outcome.Status == SolveStatus.Infeasible && run.Evidence.Deepest is not null
            ? outcome with { Message = $"{outcome.Message} {obstacle}" }
            : outcome;
    }

    /// <summary>Infeasible if a contradiction shows it, and otherwise undecided.</summary>
    private static Outcome Refute(SolverRun run, int? suspect, string obstacle) =>
        run.LookForContradiction(suspect)
            ? new Outcome(SolveStatus.Infeasible, run.Contradiction!, IsComplete: true)
            : new Outcome(SolveStatus.Undecided, obstacle);
}
