using Espalier.Heuristic;
using Espalier.Heuristic.Refinement;
using Espalier.Heuristic.Sampling;
using Espalier.Numerics;
using Espalier.Runs;
using Espalier.Verification;

namespace Espalier.Fitting;

/// <summary>
/// Robust least squares, for distances that cannot all hold. Several starts are taken down under Huber's loss, whose
/// knee follows the noise as the fit reveals it. The best is then fitted again without its outliers.
/// </summary>
internal sealed class Fitter
{
    /// <summary>In standard deviations of the noise: where the loss turns linear, and where outliers begin.</summary>
    private const double Knee = 2, Outlying = 5;

    /// <summary>The work after which no more starts are made.</summary>
    private const long Patience = 400_000_000;

    private const int MaxRounds = 8, StartsPerRound = 4;

    private readonly SearchContext context;
    private readonly Network network;
    private readonly Network unbraced;
    private readonly HashSet<int> anchors;
    private Embedding? firstFit;

    private Fitter(SearchContext context, Network network, Instance measured)
    {
        this.context = context;
        this.network = network;
        unbraced = measured == network.Instance ? network : new Network(measured, network.Torsions);
        anchors = [.. context.Options.Anchors.Select(anchor => anchor.Vertex)];
    }

    /// <summary>Noise is never taken for less than this, so that what meets the tolerance is no outlier.</summary>
    private double MinNoise => context.Tolerances.Strict / Outlying;

    public static SearchReport Run(SearchContext context)
    {
        var network = new Network(context.Instance, context.Options.Torsions);
        var survey = Survey.Of(network, context, knownDefect: null);
        var report = new SearchReport(Ending.Fitted) { Order = survey.Order, OrderDefect = survey.OrderDefect };
        var fitter = new Fitter(context, network, context.Measured);
        try
        {
            return report with { Fit = fitter.Deliver(fitter.DropOutliers(fitter.Search(MaxRounds))) };
        }
        catch (OperationCanceledException) when (context.Stop.IsCancellationRequested)
        {
            return report with { Ending = Ending.OutOfTime, BestAttempt = fitter.firstFit };
        }
    }

    /// <summary>A quick fit, to show what a failed search was up against.</summary>
    public static Attempt QuickFit(SearchContext context, Network network)
    {
        var fitter = new Fitter(context, network, network.Instance);
        double[] points = fitter.Search(rounds: 2).Points;
        Strain strain = fitter.NewRefiner(network, fitter.NewBudget(), 0).Measure(points);
        return new Attempt(network.Narrow(points), strain, Work: 0);
    }

    private FitReport Deliver(Fit fit)
    {
        VerifiedSolution fitted =
            context.Verify(context.InUsersFrame(network.Narrow(fit.Points)), double.PositiveInfinity)
            ?? throw new InvalidOperationException("The fit is not finite.");
        context.Sink.Deliver(fitted);

        Instance instance = context.Measured;
        double squares = Verifier.Violations(instance, fitted.Embedding, 0).Sum(entry => entry.Error * entry.Error);
        double threshold = Math.Max(Outlying * fit.Noise, context.Tolerances.Relaxed);
        return new FitReport(
            Math.Sqrt(squares / Math.Max(instance.Edges.Length, 1)),
            fit.Noise,
            Verifier.Violations(instance, fitted.Embedding, threshold));
    }

    private Fit Search(int rounds)
    {
        Fit best = Descend(number: 0, network.Spacing / 50);
        long spent = 0;
        for (int round = 0; round < rounds && context.Options.StartPoint is null && spent < Patience; round++)
        {
            firstFit ??= Embedding.Adopt(network.Dimension, network.Narrow(best.Points));
            var fits = new Fit[round == 0 ? 1 : StartsPerRound];
            double noise = best.Noise;
            Workers.For(fits.Length, context.Threads, i => fits[i] = Descend(StartsPerRound * round + i + 1, noise));
            spent += fits.Sum(fit => fit.Work);
            (best, bool isConfirmed) = Choose([best, .. fits]);
            if (isConfirmed)
            {
                break;
            }
        }

        return best;
    }

    /// <summary>The best fit, which is confirmed if it is exact or another start has ended as well.</summary>
    private (Fit Best, bool IsConfirmed) Choose(Fit[] fits)
    {
        // Losses can be compared only at one knee.
        LocalRefiner judge = NewRefiner(network, NewBudget(), 0);
        judge.Penalty = new DistancePenalty(Knee * fits.Min(fit => fit.Noise));
        Fit[] ranked = [.. fits.OrderBy(fit => judge.Measure(fit.Points).Sum)];
        (Strain first, Strain second) = (judge.Measure(ranked[0].Points), judge.Measure(ranked[1].Points));
        return (ranked[0], first.Worst <= context.Tolerances.Strict || second.Sum <= 1.005 * first.Sum);
    }

    /// <summary>Makes one start, with a guess at the noise, and takes it to its minimum.</summary>
    private Fit Descend(int number, double noise)
    {
        context.ReportProgress("Fitting");
        WorkBudget effort = NewBudget();
        var random = new SeededRandom(context.Options.Seed, number);

        // The long distances between anchors can be all that holds a sparse network, but they bend a dense one's start.
        double[] points = Start(number % 3 == 2 ? network : unbraced, number, noise, effort, random);
        points = network.Widen(context.InUsersFrame(network.Narrow(points)));
        LocalRefiner refiner = NewRefiner(network, effort, number);
        for (double before = double.PositiveInfinity; noise < 0.7 * before;)
        {
            before = noise;
            refiner.Penalty = new DistancePenalty(Knee * noise);
            var goal = new Goal(Iterations: 1000, Stall: 1e-4, Worst: MinNoise);
            refiner.Relax(points, goal);
            refiner.Mend(points, Outlying * Math.Max(noise, NoiseOf(network, points)), goal);
            noise = Math.Max(NoiseOf(network, points), noise / 10);
        }

        return new Fit(points, NoiseOf(network, points), effort.Spent);
    }

    private double[] Start(Network over, int number, double noise, WorkBudget effort, SeededRandom random)
    {
        var penalty = new DistancePenalty(Knee * noise);
        double[] points;
        if (number == 0 && context.Options.StartPoint is Embedding given)
        {
            points = over.Widen(given.Coordinates);
        }
        else if (number % StartsPerRound == 0)
        {
            points = new PivotMds(over, effort, random).Draw();
            new LocalRefiner(over, [], effort, random) { Penalty = new(over.Spacing / 5) }
                .Untangle(points, new Goal(1000, 3e-4));
        }
        else if (TorsionChain.Build(over.Instance, over.Torsions) is TorsionChain chain)
        {
            points = new TorsionSearch(over, chain, effort, random).Grow(context.Tolerances.Strict, redraws: 10);
        }
        else
        {
            double resolution = BeamSettings.ResolutionFor(over, noise);
            int width = number < StartsPerRound ? 4 : 16;
            var settings =
                new BeamSettings(width, 2 * Outlying * noise, resolution, Samples: 2) { Forgiving = penalty };
            int[] order = GrowthOrder.Find(over, number == 1 ? null : random.Next(over.VertexCount), random);
            points = new Beam(over, settings, effort, random).Grow(order)!;
        }

        // Anchors are pinned later: they would tear a start that has not yet found its own shape.
        new LocalRefiner(over, [], effort, random) { Penalty = penalty }
            .Relax(points, new Goal(context.Frame is null ? 0 : 1000, 1e-4));
        return points;
    }

    /// <summary>Under Huber's loss outliers still pull a little. Without them the fit is plain least squares.</summary>
    private Fit DropOutliers(Fit fit)
    {
        context.ReportProgress("Fitting without outliers");
        for (int pass = 0; pass < 2; pass++)
        {
            double limit = Outlying * fit.Noise;
            Edge[] kept = [.. network.Instance.Edges.ToArray().Where(edge => network.Violation(fit.Points, edge) <= limit)];
            Network inliers = kept.Length == network.Instance.Edges.Length
                ? network
                : new(network.Instance.WithEdges(kept), network.Torsions);
            NewRefiner(inliers, NewBudget(), 0)
                .Relax(fit.Points, new Goal(Iterations: 3000, Stall: 1e-8, Worst: MinNoise / 100));
            fit = fit with { Noise = NoiseOf(inliers, fit.Points, isLeastSquares: true) };
        }

        return fit;
    }

    /// <summary>
    /// The standard deviation of the measurements. A fit can absorb as many errors as it has degrees of freedom, so
    /// only the rest count: under least squares by their sum, and else by the median of that many of the largest.
    /// </summary>
    private double NoiseOf(Network measured, double[] points, bool isLeastSquares = false)
    {
        var misses = new List<double>(measured.Instance.Edges.Length);
        foreach (ref readonly Edge edge in measured.Instance.Edges)
        {
            double miss = network.Violation(points, edge);
            if ((miss > 0 || edge.IsExact) && !(anchors.Contains(edge.U) && anchors.Contains(edge.V)))
            {
                misses.Add(miss);
            }
        }

        int k = network.Dimension, freedom = k * network.VertexCount - Math.Max(k * anchors.Count, k * (k + 1) / 2);
        int redundant = Math.Max(misses.Count - Math.Max(freedom, 0), (misses.Count + 9) / 10);
        misses.Sort();
        double noise = redundant == 0 ? 0
            : isLeastSquares ? Math.Sqrt(misses.Sum(miss => miss * miss) / redundant)
            : 1.2 * misses[^(redundant / 2 + 1)];
        return Math.Max(noise, MinNoise);
    }

    private WorkBudget NewBudget() => new(Patience + 10_000L * network.Instance.Edges.Length, context.Stop);

    private LocalRefiner NewRefiner(Network over, WorkBudget effort, int number) =>
        new(over, context.Options.Anchors, effort, new SeededRandom(context.Options.Seed, ~number));

    private sealed record Fit(double[] Points, double Noise, long Work);
}
