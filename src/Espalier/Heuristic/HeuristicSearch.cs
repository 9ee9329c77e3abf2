using Espalier.Exact;
using Espalier.Heuristic.Refinement;
using Espalier.Rounded;
using Espalier.Runs;
using Espalier.Verification;

namespace Espalier.Heuristic;

/// <summary>
/// Solves what no complete search can: intervals, torsion ranges, rounded distances, and too few distances. It makes
/// attempts until it has what was asked for or has used up its work, and so can never show that there is no solution.
/// </summary>
internal sealed class HeuristicSearch
{
    /// <summary>The work to spend without a new solution. The most takes a core some twenty seconds.</summary>
    private const long WorkPerEdge = 10_000_000, MaxWork = 4_000_000_000;

    private const int MaxLevels = 12;
    private const int AttemptsPerRound = 4, MaxAttemptsPerRound = 64;

    private readonly SearchContext context;
    private readonly Network network;
    private readonly Survey survey;
    private readonly Attempts attempts;
    private readonly DistinctSolutions solutions;
    private readonly RoundedOrbit? orbit;
    private readonly long work;
    private (double Penalty, Embedding? Points) best = (double.PositiveInfinity, null);
    private long[]? nodes;
    private int? suspect;
    private Contradiction? contradiction;

    private HeuristicSearch(SearchContext context, SearchReport before)
    {
        this.context = context;
        suspect = before.Suspect;
        network = new Network(context.Instance, context.Options.Torsions);
        survey = Survey.Of(network, context, before.OrderDefect);
        work = Math.Min(WorkPerEdge * (network.Instance.Edges.Length + network.VertexCount), MaxWork);

        // The shards of exact-looking data must add up to one run, so they all make its attempts and each keeps a part.
        bool isExactLooking = ExactSearch.Suits(context);
        orbit = isExactLooking ? RoundedOrbit.For(context) : null;
        attempts = new Attempts(context, network, survey, isExactLooking ? default : context.Options.Shard);
        solutions = orbit is null
            ? new DistinctSolutions(
                context, context.Options.Limit ?? 1, isExactLooking ? context.Options.Shard : default)
            : new DistinctSolutions(context, wanted: 1, delivered: null);
    }

    private Tolerances Tolerances => context.Tolerances;

    /// <summary>Searches, after whatever went before.</summary>
    /// <param name="context">The run.</param>
    /// <param name="before">The report of the exact search, if there was one.</param>
    /// <param name="merging">The method for rounded distances, if it suits these.</param>
    /// <param name="lastResort">Makes an attempt that goes on whatever it meets, to have something to show.</param>
    public static SearchReport Run(
        SearchContext context, SearchReport before, ClusterMerging? merging, Func<Network, Attempt> lastResort)
    {
        var search = new HeuristicSearch(context, before);
        SearchReport report;
        try
        {
            report = search.Search(merging, lastResort);
        }
        catch (OperationCanceledException) when (context.Stop.IsCancellationRequested)
        {
            report = new SearchReport(Ending.OutOfTime);
        }

        return report with
        {
            Contradiction = search.contradiction,
            Obstacle = search.contradiction is null ? null : before.Obstacle,
            Order = search.survey.Order,
            OrderDefect = search.survey.OrderDefect,
            NodesPerLevel = search.nodes,
            BestAttempt = search.best.Points,
        };
    }

    private SearchReport Search(ClusterMerging? merging, Func<Network, Attempt> lastResort)
    {
        if (orbit is null && context.Options is not { Limit: not null, CountOnly: false, Sample: null })
        {
            LookForContradiction();
            return new SearchReport(Ending.Declined) { Remark = WhyUncountable() };
        }

        RefineStartPoint();

        // Two units of a coarse last decimal are a poor answer where the digits may well be exact.
        if (Tolerances.Relaxed > 10 * Tolerances.Strict)
        {
            int levels = network.Instance.Rounding < 0.005 * network.Spacing ? 1 : 3;
            MakeRounds(Tolerances.Strict, levels, work / 50);
        }

        RoundedSolution? merged = merging is null ? null : Merge(merging);
        MakeRounds(Tolerances.Relaxed, MaxLevels, work);
        if (solutions.Count == 0 && contradiction is null)
        {
            Consider(lastResort(network));
        }

        if (solutions.Count == 0)
        {
            string restraints = network.Torsions.Count > 0 ? "distance and torsion" : "distance";
            return new SearchReport(Ending.GaveUp) { Remark = $"No attempt met every {restraints}." };
        }

        SearchReport report = orbit?.List(solutions.First) ?? solutions.Close(attempts.Tolerance);
        return merged is not null && context.WantsAnyOne
            ? report with { Ambiguous = merged.Ambiguous, Remark = merged.Remark ?? report.Remark }
            : report;
    }

    /// <summary>Takes the first solution from the merging of clusters, unless a quicker way has one.</summary>
    private RoundedSolution? Merge(ClusterMerging merging)
    {
        if (!merging.GoesFirst)
        {
            MakeRounds(Tolerances.Relaxed, levels: 1, work / 10);
        }

        if (solutions.Count > 0 || contradiction is not null)
        {
            return null;
        }

        context.ReportProgress("Merging rigid clusters");
        attempts.Tolerance = Tolerances.Relaxed;
        return merging.Solve() is RoundedSolution merged
            && solutions.TryAdd([.. merged.Solution.Embedding.Coordinates], attempts.Tolerance)
            ? merged
            : null;
    }

    private void RefineStartPoint()
    {
        if (context.Options.StartPoint is Embedding start)
        {
            attempts.Tolerance = Tolerances.Relaxed;
            if (!Consider(attempts.Refine(start, work / 4)))
            {
                context.Warn("refining the start point did not meet the distances, so the search starts afresh");
            }
        }
    }

    /// <summary>Makes rounds of attempts, trying harder after each in which none succeeds.</summary>
    private void MakeRounds(double tolerance, int levels, long budget)
    {
        // All solutions are held to the tolerance of the first.
        if (solutions.Count == 0)
        {
            attempts.Tolerance = tolerance;
        }

        long spent = 0;
        int level = 0, idle = 0;
        while (!solutions.IsFull && idle < levels && spent < budget && contradiction is null)
        {
            int known = solutions.Count, offered = solutions.Offered;
            foreach (Attempt attempt in attempts.Round(level, SizeOfRound(level), budget / AttemptsPerRound))
            {
                spent = Consider(attempt) ? 0 : spent + attempt.Work;
                context.ReportProgress("Sampling and refining", known > 0 ? solutions.Progress : null);
                if (solutions.IsFull)
                {
                    return;
                }
            }

            idle = solutions.Count > known ? 0 : idle + 1;
            level += solutions.Offered > offered ? 0 : 1;
            if (solutions.Count == 0 && (tolerance == Tolerances.Relaxed || level > 1))
            {
                LookForContradiction();
            }
        }
    }

    /// <summary>The first attempt runs alone, as it usually succeeds before another thread could start.</summary>
    private int SizeOfRound(int level)
    {
        int min = level > Attempts.UsualLevel ? 4 * AttemptsPerRound : AttemptsPerRound;
        return level + solutions.Count == 0 ? 1 : (int)Math.Clamp(solutions.Missing, min, MaxAttemptsPerRound);
    }

    private void LookForContradiction() => contradiction = context.Contradictions.Find(suspect, context.Stop);

    /// <summary>Returns whether an attempt gave a new solution.</summary>
    private bool Consider(Attempt attempt)
    {
        suspect ??= attempt.DeadEnd;
        if (solutions.Count == 0)
        {
            nodes = attempt.Nodes;
        }

        if (attempt.Points is null)
        {
            return false;
        }

        if (attempt.Penalty.Value < best.Penalty)
        {
            best = (attempt.Penalty.Value, new Embedding(network.Dimension, attempt.Points));
        }

        return attempt.Penalty.MaxViolation <= attempts.Tolerance
            && solutions.TryAdd(attempt.Points, attempts.Tolerance);
    }

    private string WhyUncountable()
    {
        string cause = (network.Instance.HasIntervals, survey.Order) switch
        {
            (true, _) => "With intervals the solutions form a continuum",
            (_, VertexOrder.None) => "With parts that are free to move the solutions form a continuum",
            _ => "No complete search suits these distances, and a heuristic one sees only some solutions",
        };
        return $"{cause}, so they cannot be listed, counted or drawn uniformly. "
            + "Set a limit to get so many that differ.";
    }
}
