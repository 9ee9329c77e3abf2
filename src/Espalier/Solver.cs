using Espalier.Exact;
using Espalier.Fitting;
using Espalier.Heuristic;
using Espalier.Runs;

namespace Espalier;

/// <summary>Turns distances into coordinates.</summary>
public static class Solver
{
    /// <summary>
    /// Solves an instance. Every way of stopping, cancellation included, is a result and not an exception.
    /// </summary>
    /// <param name="instance">The distances.</param>
    /// <param name="options">What is wanted; by default one solution, by the best method.</param>
    /// <param name="onSolution">
    /// Receives each solution, on the calling thread, once it has been checked against every distance.
    /// </param>
    /// <param name="cancellation">Stops the search. Solutions already received stay valid.</param>
    /// <exception cref="ArgumentException">The options contradict each other or do not suit the instance.</exception>
    public static SolveResult Solve(
        Instance instance,
        SolverOptions? options = null,
        Action<Embedding>? onSolution = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(instance);
        options ??= new SolverOptions();
        options.Validate(instance);
        var run = new SolverRun(instance, options, onSolution, cancellation);
        try
        {
            return new SolveResult(run, Decide(instance, run));
        }
        catch (OperationCanceledException) when (run.Watch.WasCancelled || run.Watch.IsOutOfTime)
        {
            string found = Phrases.Solutions(run.Sink.Count);
            return new SolveResult(run, run.Watch.WasCancelled
                ? new Outcome(SolveStatus.Interrupted, $"Interrupted after {found}.")
                : new Outcome(SolveStatus.Undecided, $"The time limit was reached after {found}."));
        }
    }

    private static Outcome Decide(Instance instance, SolverRun run)
    {
        run.Watch.ThrowIfStopped();
        if (run.Options.BestFit)
        {
            return Fitter.Solve(run, instance);
        }

        if (run.Frame?.FindConflict(instance, run.Tolerances.Relaxed) is string conflict)
        {
            return new Outcome(SolveStatus.Infeasible, conflict, IsComplete: true);
        }

        if (instance.HasIntervals || run.Options.Torsions.Count > 0 || run.Options.StartPoint is not null)
        {
            return MeasuredSolver.Solve(run);
        }

        Outcome exact = ExactSolver.Solve(run);
        return exact.Status == SolveStatus.Undecided && run.Sink.First is null && !MayLieInAnotherShard(run)
            ? MeasuredSolver.Solve(run)
            : exact;
    }

    /// <summary>A part of an exact search may simply be empty, unless that could not start or was in doubt.</summary>
    private static bool MayLieInAnotherShard(SolverRun run) =>
        run.Options.Shard.Count > 1 && run.Order != VertexOrder.None && !(run.Evidence.HasDoubt && run.MayBeInexact);
}
