using Espalier.Exact;
using Espalier.Fitting;
using Espalier.Heuristic;
using Espalier.Rigidity;
using Espalier.Rounded;
using Espalier.Runs;

namespace Espalier;

/// <summary>Turns distances into coordinates.</summary>
public static class Solver
{
    /// <summary>One step of the plan. It is given the report so far, and returns the one that holds after it.</summary>
    private delegate SearchReport PlanStep(SearchContext context, SearchReport before);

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
        using var deadline = new Deadline(options.TimeLimit, cancellation);
        var warnings = new List<string>();
        SolverOptions collecting = options.WithWholeAnchors() with { OnWarning = Warn };
        var context = new SearchContext(instance, collecting, onSolution) { Stop = deadline.Token };
        PlanStep[] plan = options.BestFit
            ? [Fit]
            : [CheckAnchors, FlatSearch.Run, SearchExactly, Explain, Sample, SearchThoroughly];
        SearchReport report = TryOtherDimensions(context, NameAmbiguous(context, Follow(plan, context)));
        if (report.Ending == Ending.OutOfTime && deadline.WasInterrupted)
        {
            report = report with { Ending = Ending.Interrupted };
        }

        if (report.Ending is Ending.OutOfTime or Ending.Interrupted)
        {
            context.Sink.Skip(context.Sink.Behind);
        }

        var outcome = SolveOutcome.Of(context, options, report);
        return new SolveResult(outcome with { Warnings = warnings.AsReadOnly(), Elapsed = deadline.Elapsed });

        void Warn(string warning)
        {
            warnings.Add(warning);
            options.OnWarning?.Invoke(warning);
        }
    }

    /// <summary>Takes the steps in turn, until there is a solution or a contradiction, or the run is stopped.</summary>
    private static SearchReport Follow(ReadOnlySpan<PlanStep> plan, SearchContext context)
    {
        var report = new SearchReport(Ending.Declined);
        try
        {
            foreach (PlanStep step in plan)
            {
                context.Stop.ThrowIfCancellationRequested();
                report = step(context, report);
                bool isAnswered = context.Sink.First is not null || report.Contradiction is not null;
                if (isAnswered || report.Ending == Ending.OutOfTime)
                {
                    break;
                }
            }
        }
        catch (OperationCanceledException) when (context.Stop.IsCancellationRequested)
        {
            // A finished search has answered the question, even if there was no time left to explain its answer.
            return report.IsExhaustive ? report : report with { Ending = Ending.OutOfTime };
        }

        return report;
    }

    private static SearchReport NameAmbiguous(SearchContext context, SearchReport report)
    {
        if (report.KnowsAmbiguous || context.Sink.First is not Embedding solution)
        {
            return report;
        }

        try
        {
            var ambiguity = new Ambiguity(context, solution, report.Tolerance ?? context.Tolerances.Relaxed);
            return report with { Ambiguous = ambiguity.AddTo(report.Ambiguous) };
        }
        catch (OperationCanceledException) when (context.Stop.IsCancellationRequested)
        {
            // The solution stands, even if there was no time left to look for others.
            return report;
        }
    }

    private static SearchReport TryOtherDimensions(SearchContext context, SearchReport report)
    {
        try
        {
            if (context.Sink.First is not Embedding solution)
            {
                return report with { HigherDimension = HigherDimension.Find(context, report) };
            }

            return context.Options.IsDimensionAssumed
                ? report with { LowerDimension = LowerDimension.Find(context, report, solution) }
                : report;
        }
        catch (OperationCanceledException) when (context.Stop.IsCancellationRequested)
        {
            // The answer for K stands without a hint.
            return report;
        }
    }

    private static SearchReport Fit(SearchContext context, SearchReport _) => Fitter.Run(context);

    private static SearchReport CheckAnchors(SearchContext context, SearchReport before) =>
        before with { Contradiction = context.Frame?.FindConflict(context.Measured, context.Tolerances.Relaxed) };

    private static SearchReport SearchExactly(SearchContext context, SearchReport before) =>
        ExactSearch.Suits(context) ? ExactSearch.Run(context) : before;

    /// <summary>
    /// Names distances that contradict each other. Where the data may be inexact, or no search has been made yet,
    /// trying comes first.
    /// </summary>
    private static SearchReport Explain(SearchContext context, SearchReport before) =>
        before.IsExhaustive || (before.Ending != Ending.Declined && !context.MayBeInexact)
            ? before with { Contradiction = context.Contradictions.Find(before.Suspect, context.Stop) }
            : before;

    private static SearchReport Sample(SearchContext context, SearchReport before) =>
        before.IsExhaustive || before.IsOfShardAlone
            ? before
            : HeuristicSearch.Run(
                context, before, MergingFor(context), network => FitSearch.QuickFit(context, network));

    /// <summary>The method for rounded distances, if they have a tree of hinges that suits it.</summary>
    private static ClusterMerging? MergingFor(SearchContext context)
    {
        if (context.Options.Method != SolverMethod.Auto || !ExactSearch.Suits(context))
        {
            return null;
        }

        return context.Arranger.Best(context.Stop) is Arrangement arrangement
            ? ClusterMerging.For(context.Arranged(arrangement), arrangement.Tree)
            : null;
    }

    /// <summary>Goes back to the doubts that a search in haste has left to the heuristic, if that has failed.</summary>
    private static SearchReport SearchThoroughly(SearchContext context, SearchReport before)
    {
        if (!context.IsInHaste || before.Ending != Ending.GaveUp || !ExactSearch.Suits(context))
        {
            return before;
        }

        SearchReport thorough = ExactSearch.Run(context with { IsInHaste = false });
        if (thorough.IsExhaustive || context.Sink.First is not null)
        {
            return thorough;
        }

        return thorough.Ending == Ending.OutOfTime ? before with { Ending = Ending.OutOfTime } : before;
    }
}
