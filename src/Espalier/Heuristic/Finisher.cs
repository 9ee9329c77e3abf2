using Espalier.Exact;
using Espalier.Exact.Polishing;
using Espalier.Heuristic.Refinement;
using Espalier.Numerics;
using Espalier.Runs;

namespace Espalier.Heuristic;

/// <summary>The end of every attempt: refines its points, moves them onto the anchors, and polishes them.</summary>
internal sealed class Finisher(
    SearchContext context, Network network, double tolerance, WorkBudget budget, SeededRandom random)
{
    /// <summary>An attempt is polished if it is this small, and misses by less than this share of a distance.</summary>
    private const int MaxPolished = 100;
    private const double NearShare = 0.01;

    /// <summary>Takes points that meet their distances nearly or, if they are rough, only in outline.</summary>
    public Attempt Refine(double[] points, bool isRough = false)
    {
        var refiner = new LocalRefiner(network, [], budget, random);
        if (isRough)
        {
            refiner.RelaxLifted(
                points, new StoppingRule(MaxIterations: 500, MinGain: 1e-3, TargetViolation: tolerance));
        }

        return Conclude(points, refiner.Meet(points, tolerance, context.Tolerances.Strict));
    }

    /// <summary>Takes points that have been refined already, with their penalty.</summary>
    public Attempt Conclude(double[] points, Penalty penalty)
    {
        double[] coordinates = context.InUsersFrame(network.Narrow(points));
        if (context.Frame is not null)
        {
            points = network.Widen(coordinates);
            var anchored = new LocalRefiner(network, context.Options.Anchors, budget, random);
            penalty = anchored.Meet(points, tolerance, context.Tolerances.Strict);
            coordinates = network.Narrow(points);
        }

        return Polish(new Attempt(coordinates, penalty, budget.Spent));
    }

    /// <summary>
    /// Close or collinear points make valleys that are too narrow for L-BFGS, but not for Newton's steps.
    /// </summary>
    private Attempt Polish(Attempt attempt)
    {
        bool isNear = attempt.Penalty.MaxViolation > tolerance
            && attempt.Penalty.MaxViolation < NearShare * network.Spacing;
        if (!isNear || network.VertexCount > MaxPolished || !ExactSearch.Suits(context))
        {
            return attempt;
        }

        double[] points = [.. attempt.Points!];
        var refiner = MinimaxRefiner.For(context.Measured, context.Options.Anchors, budget);
        refiner?.Refine(points, context.Tolerances.Polished, tolerance);
        double error = Verifier.Check(context.Measured, Embedding.Adopt(network.Dimension, points)).MaxError;
        return error <= tolerance
            ? new Attempt(points, attempt.Penalty with { MaxViolation = error }, budget.Spent)
            : attempt with { Work = budget.Spent };
    }
}
