using Espalier.Heuristic;
using Espalier.Heuristic.Refinement;
using Espalier.Numerics;
using Espalier.Runs;
using Espalier.Verification;

namespace Espalier.Fitting;

/// <summary>
/// The best fit of distances that cannot all hold. A search finds its basin. Weighted least squares then adjust it,
/// without the blunders, and with each point and group on its better side.
/// </summary>
internal sealed class Fitter
{
    /// <summary>The degrees of freedom from which a median tells the noise.</summary>
    private const int MinRedundancyToScreen = 30;

    /// <summary>
    /// The products of blocks that a factor may take: for each observation if it only saves steps, and in all where the
    /// last digits matter.
    /// </summary>
    private const long ProductsPerObservation = 10, MinProducts = 20_000, ForDigits = 100_000_000;

    /// <summary>The work for other places, in observations evaluated: in all, and more for each observation.</summary>
    private const long MinWork = 50_000_000, WorkPerObservation = 2000;

    private const int MaxRounds = 4;

    private readonly SearchContext context;
    private readonly Adjustment adjustment;
    private readonly Linearization? linearization;
    private readonly WorkBudget budget;
    private readonly Descent descent;
    private List<(int LeftOut, int Rival)> ties = [];
    private OtherPlaces? places;

    /// <summary>That of the points as they are, if it is known.</summary>
    private Scatter? scatter;

    private Fitter(SearchContext context, Network network, double[] points)
    {
        this.context = context;
        adjustment = new Adjustment(context, network, points);
        long count = adjustment.Observations.Length;

        // A dense network converges as soon without a factor, which would take most of its time.
        bool wantsDigits =
            !adjustment.IsDense && (context.Options.KeepsOutliers || adjustment.Weighting.UsualSigma is not null);
        linearization =
            Linearization.Of(adjustment, wantsDigits ? ForDigits : MinProducts + ProductsPerObservation * count);
        budget = new WorkBudget(MinWork + WorkPerObservation * count, context.Stop);
        descent = new Descent(adjustment, linearization, budget);
    }

    public static SearchReport Run(SearchContext context)
    {
        var network = new Network(context.Instance, context.Options.Torsions);
        Survey? survey = network.UpperBounded.IsComplete ? null : Survey.Of(network, context, knownDefect: null);
        var report = new SearchReport(Ending.Fitted)
        {
            Order = survey?.Order ?? VertexOrder.Dmdgp,
            OrderDefect = survey?.OrderDefect,
        };
        var search = new FitSearch(context, network, context.Measured);
        Embedding? start = null;
        try
        {
            double[] points = search.Find();
            start = Embedding.Adopt(network.Dimension, network.Narrow(points));
            var fitter = new Fitter(context, network, points);
            context.ReportProgress("Adjusting");
            return fitter.Deliver(report, fitter.Refine(search.IsAnnealed));
        }
        catch (OperationCanceledException) when (context.Stop.IsCancellationRequested)
        {
            return report with { Ending = Ending.OutOfTime, BestAttempt = start ?? search.FirstFit };
        }
    }

    /// <summary>Leaves the adjustment at the points to deliver, and returns the outliers.</summary>
    private int[] Refine(bool isAnnealed)
    {
        if (!context.Measured.HasIntervals || adjustment.HasLimits || context.Options.KeepsOutliers)
        {
            return Adjust();
        }

        double[] start = [.. adjustment.Points];
        bool isMet = MeetsAll();
        int[] outliers = isMet ? [] : Adjust();
        if (isMet && adjustment.Network.Torsions.Count == 0)
        {
            Centre();
        }

        // The mean of annealing is nearer the truth than any minimum, and intervals that can be met should be.
        if (isAnnealed || (isMet && !MeetsAll()))
        {
            start.CopyTo(adjustment.Points);
        }

        scatter = null;
        return outliers;
    }

    private bool MeetsAll() => Enumerable.Range(0, adjustment.Observations.Length)
        .All(index => adjustment.ErrorOf(index) <= context.Tolerances.Relaxed);

    /// <summary>Draws the lengths to the middles of their intervals, and then just back within them.</summary>
    private void Centre()
    {
        descent.Relax(descent.Whole, Descent.Roughly);
        TakeBetterPlaces(out _);
        budget.Renew();
        new LocalRefiner(adjustment.Network, context.Options.Anchors, budget, new SeededRandom(context.Options.Seed))
            .Meet(adjustment.Points, context.Tolerances.Relaxed, aim: context.Tolerances.Strict);
    }

    private int[] Adjust()
    {
        if (adjustment.HasLimits)
        {
            Placement.Orient(adjustment, descent);
            double noise = new NoiseProfile(adjustment).Usual;
            OtherPlaces.Search(adjustment, descent, budget, new Scatter(long.MaxValue, noise, noise));
        }

        FindOutliers();
        TakeBetterPlaces(out bool hasMoved);
        if (hasMoved && adjustment.IsLeftOut.Contains(true))
        {
            // A point on the wrong side makes sound distances look like blunders.
            Array.Clear(adjustment.IsLeftOut);
            FindOutliers();
            TakeBetterPlaces(out _);
        }

        int[] outliers = adjustment.ListLeftOut();
        if (context.Options.KeepsOutliers && outliers.Length > 0)
        {
            Array.Clear(adjustment.IsLeftOut);
            descent.Relax(descent.Whole, Descent.Finely);
            TakeBetterPlaces(out _);
        }

        WarnOfTies();
        return outliers;
    }

    /// <summary>Leaves them out, and the adjustment at the least squares of the rest.</summary>
    private void FindOutliers()
    {
        long redundancy = Scatter.RedundancyOf(adjustment, linearization);
        bool mayLeaveOneOut = adjustment.IsSmall && linearization is not null && !context.Measured.HasIntervals;
        if (redundancy >= MinRedundancyToScreen || !mayLeaveOneOut)
        {
            new Screening(adjustment, descent, redundancy).Run();
        }

        if (mayLeaveOneOut)
        {
            ties = new LeaveOneOut(adjustment, descent, linearization!).Run();
        }
    }

    private Scatter FindScatter() => Scatter.Of(adjustment, linearization, descent.Sum.Evaluate(descent.Whole));

    /// <summary>Takes better places until there are none, and keeps what the last search for them has found.</summary>
    private void TakeBetterPlaces(out bool hasMoved)
    {
        hasMoved = false;
        for (int round = 0; round < MaxRounds; round++)
        {
            scatter = FindScatter();
            places = OtherPlaces.Search(adjustment, descent, budget, scatter.Value);
            if (!places.HasImproved)
            {
                return;
            }

            hasMoved = true;
            scatter = null;
            descent.Relax(descent.Whole, Descent.Finely);
        }
    }

    private void WarnOfTies()
    {
        foreach ((int leftOut, int rival) in ties)
        {
            context.Warn($"{NameOf(leftOut)} is taken for a blunder, but {NameOf(rival)} may as well be the wrong one; "
                + "only more distances can tell");
        }

        string NameOf(int index) => context.Measured.Name(adjustment.Observations[index].Edge);
    }

    private SearchReport Deliver(SearchReport report, int[] outliers) => report with
    {
        Fit = Deliver(outliers, scatter ?? FindScatter()),
        Ambiguous = places?.Ambiguous ?? [],
        KnowsAmbiguous = places is not null,
    };

    private FitReport Deliver(int[] outliers, Scatter scatter)
    {
        var uncertainty = new FitUncertainty(context, adjustment, linearization);
        double[]? covariances = uncertainty.IsWanted() ? uncertainty.FindCovariances(scatter) : null;
        VerifiedSolution fitted = context.Verify(adjustment.Network.Narrow(adjustment.Points), double.PositiveInfinity)
            ?? throw new InvalidOperationException("The fit is not finite.");
        context.Sink.Deliver(fitted);
        if (covariances is not null && !context.Sink.First!.Coordinates.SequenceEqual(fitted.Embedding.Coordinates))
        {
            uncertainty.MirrorLastAxis(covariances);
        }

        double? sigma = adjustment.Weighting.UsualSigma * Math.Sqrt(adjustment.Weighting.ReadingWeight);
        return new FitReport(
            adjustment.RmsError(),
            scatter.Noise,
            [.. outliers.Select(ViolationOf).OrderByDescending(violation => violation.Error)])
        {
            Redundancy = scatter.Redundancy,
            SigmaRatio = scatter.Redundancy > 0 ? scatter.Noise / sigma : null,
            Covariances = covariances,
            StandardDeviations = covariances is null ? null : uncertainty.DeviationsOf(covariances).AsReadOnly(),
        };
    }

    private Violation ViolationOf(int index)
    {
        Observation observation = adjustment.Observations[index];
        return new Violation(observation.Edge, adjustment.LengthOf(observation), adjustment.ErrorOf(index));
    }
}
