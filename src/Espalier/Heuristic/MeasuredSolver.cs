using Espalier.Exact;
using Espalier.Fitting;
using Espalier.Heuristic.Refinement;
using Espalier.Heuristic.Sampling;
using Espalier.Numerics;
using Espalier.Rigidity;
using Espalier.Runs;

namespace Espalier.Heuristic;

/// <summary>
/// Solves what no complete search can: intervals, torsion ranges, rounded distances, and too few distances. It makes
/// attempts until it has what was asked for or has used up its work, and so can never show that there is no solution.
/// </summary>
internal sealed class MeasuredSolver
{
    /// <summary>The work to spend without a new solution. The most takes a core some twenty seconds.</summary>
    private const long PatiencePerEdge = 10_000_000, MaxPatience = 4_000_000_000;

    private const int MaxLevels = 12;
    private const int AttemptsPerRound = 4, MaxAttemptsPerRound = 64;

    private readonly SolverRun run;
    private readonly Network network;
    private readonly Attempts attempts;
    private readonly DistinctSolutions ensemble;
    private readonly bool listsOrbit;
    private readonly long patience;
    private double bestPenalty = double.PositiveInfinity;
    private int? suspect;

    private MeasuredSolver(SolverRun run)
    {
        this.run = run;
        network = new Network(run.Given, run.Options.Torsions);
        int[] order = Survey(run, network);
        listsOrbit = RoundedOrbit.Suits(run);
        attempts = new Attempts(run, network, order);
        ensemble = new DistinctSolutions(run, wanted: listsOrbit ? 1 : run.Options.Limit ?? 1);
        patience = Math.Min(PatiencePerEdge * (run.Given.Edges.Length + run.Given.VertexCount), MaxPatience);
    }

    public static Outcome Solve(SolverRun run)
    {
        run.Reorder(null);
        run.NodesPerLevel = null;
        return new MeasuredSolver(run).Solve();
    }

    /// <summary>Warns of what is loose, records what the given order allows, and returns an order to grow in.</summary>
    public static int[] Survey(SolverRun run, Network network)
    {
        int[] order = GrowthOrder.Find(network, start: null, new SeededRandom(run.Options.Seed), run.Watch.Token);
        bool isLoose = Looseness.Warn(run, network, order);
        run.OrderDefect ??= Axioms.MissingDistance(run.Given)?.Description;
        run.Order = isLoose ? VertexOrder.None
            : run.OrderDefect is null ? VertexOrder.Dmdgp
            : Axioms.IsDdgp(run.Given) ? VertexOrder.Ddgp
            : VertexOrder.Reordered;
        return order;
    }

    private Outcome Solve()
    {
        if (!listsOrbit && run.Options is not { Limit: not null, CountOnly: false, Sample: null })
        {
            return run.LookForContradiction(suspect: null)
                ? Fail()
                : new Outcome(SolveStatus.Undecided, WhyUncountable());
        }

        RefineStartPoint();

        // Two units of a coarse last decimal are a poor answer where the digits may well be exact.
        (double strict, double relaxed) = (run.Tolerances.Strict, run.Tolerances.Relaxed);
        if (relaxed > 10 * strict)
        {
            Search(strict, levels: run.Given.Rounding < 0.005 * network.Spacing ? 1 : 3, patience / 50);
        }

        Search(relaxed, MaxLevels, patience);
        if (ensemble.Count == 0 && run.Contradiction is null)
        {
            // Attempts that gave up half way show nothing, so one more goes on whatever it meets.
            Consider(new Attempt(Fitter.Attempt(run, network, out Penalty strain), strain, Work: 0));
        }

        return ensemble.Count == 0 ? Fail() : listsOrbit ? RoundedOrbit.List(run, ensemble.First) : ensemble.Close();
    }

    private void RefineStartPoint()
    {
        if (run.Options.StartPoint is Embedding start)
        {
            run.Sink.Tolerance = attempts.Tolerance = run.Tolerances.Relaxed;
            if (!Consider(attempts.Refine(start, patience / 4)))
            {
                run.Warn("refining the start point did not meet the distances, so the search starts afresh");
            }
        }
    }

    /// <summary>Makes rounds of attempts, trying harder after each in which none succeeds.</summary>
    private void Search(double tolerance, int levels, long budget)
    {
        // All members of an ensemble are held to the tolerance of the first.
        run.Sink.Tolerance = attempts.Tolerance = ensemble.Count == 0 ? tolerance : attempts.Tolerance;
        long spent = 0;
        for (int level = 0, idle = 0; !ensemble.IsFull && idle < levels && spent < budget && run.Contradiction is null;)
        {
            // The first attempt runs alone, as it usually succeeds before another thread could start.
            (int known, int offered) = (ensemble.Count, ensemble.Offered);
            int least = level > Attempts.UsualLevel ? 4 * AttemptsPerRound : AttemptsPerRound;
            int count = level + known == 0 ? 1 : (int)Math.Clamp(ensemble.Missing, least, MaxAttemptsPerRound);
            foreach (Attempt attempt in attempts.Round(level, count, budget / AttemptsPerRound))
            {
                spent = Consider(attempt) ? 0 : spent + attempt.Work;
                run.Watch.Report("Sampling and refining", known > 0 ? ensemble.Progress : null);
                if (ensemble.IsFull)
                {
                    return;
                }
            }

            idle = ensemble.Count > known ? 0 : idle + 1;
            level += ensemble.Offered > offered ? 0 : 1;
            if (ensemble.Count == 0 && tolerance == run.Tolerances.Relaxed)
            {
                run.LookForContradiction(suspect);
            }
        }
    }

    /// <summary>Returns whether an attempt gave a new solution.</summary>
    private bool Consider(Attempt attempt)
    {
        suspect = attempt.DeadEnd ?? suspect;
        run.NodesPerLevel = ensemble.Count == 0 ? attempt.Nodes : run.NodesPerLevel;
        if (attempt.Points is null)
        {
            return false;
        }

        if (attempt.Penalty.Value < bestPenalty)
        {
            (bestPenalty, run.BestAttempt) =
                (attempt.Penalty.Value, Embedding.Adopt(network.Dimension, [.. attempt.Points]));
        }

        return attempt.Penalty.MaxViolation <= attempts.Tolerance && ensemble.TryAdd(attempt.Points, delivers: !listsOrbit);
    }

    private Outcome Fail() => run.Contradiction is string contradiction
        ? new Outcome(SolveStatus.Infeasible, contradiction, IsComplete: true)
        : new Outcome(
            SolveStatus.Undecided,
            $"No attempt met every {(network.Torsions.Count > 0 ? "distance and torsion" : "distance")}. "
                + "The search is not complete, so there may still be a solution.");

    private string WhyUncountable() =>
        (run.Given.HasIntervals ? "With intervals the solutions form a continuum"
            : run.Order == VertexOrder.None ? "With parts that are free to move the solutions form a continuum"
            : "No complete search suits these distances, and a heuristic one sees only some solutions")
        + ", so they cannot be listed, counted or drawn uniformly. Set a limit to get so many that differ.";
}
