using Espalier.Exact;
using Espalier.Heuristic;
using Espalier.Heuristic.Refinement;
using Espalier.Heuristic.Sampling;
using Espalier.Numerics;
using Espalier.Runs;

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

    private readonly SolverRun run;
    private readonly Network network;
    private readonly Network unbraced;
    private readonly HashSet<int> anchors;

    private Fitter(SolverRun run, Network network, Instance measured)
    {
        (this.run, this.network) = (run, network);
        unbraced = measured == network.Instance ? network : new Network(measured, network.Torsions);
        anchors = [.. run.Options.Anchors.Select(anchor => anchor.Vertex)];
    }

    /// <summary>Noise is never taken for less than this, so that what meets the tolerance is no outlier.</summary>
    private double MinNoise => run.Tolerances.Strict / Outlying;

    public static Outcome Solve(SolverRun run, Instance instance)
    {
        var network = new Network(run.Given, run.Options.Torsions);
        MeasuredSolver.Survey(run, network);
        var fitter = new Fitter(run, network, instance);
        Fit fit = fitter.DropOutliers(fitter.Search(MaxRounds));
        run.Sink.Tolerance = double.PositiveInfinity;
        run.Sink.Offer(network.Narrow(fit.Points));

        Embedding fitted = run.Sink.First ?? throw new InvalidOperationException("The fit is not finite.");
        double squares = Verifier.Violations(instance, fitted, 0).Sum(violation => violation.Error * violation.Error);
        IReadOnlyList<Violation> outliers =
            Verifier.Violations(instance, fitted, Math.Max(Outlying * fit.Noise, run.Tolerances.Relaxed));
        run.Fit = new FitReport(Math.Sqrt(squares / Math.Max(instance.Edges.Length, 1)), fit.Noise, outliers);
        return new Outcome(
            SolveStatus.Fitted, "These coordinates are the best fit found, and need not meet the distances.");
    }

    /// <summary>The coordinates of a quick fit, to show what a failed search was up against.</summary>
    public static double[] Attempt(SolverRun run, Network network, out Penalty strain)
    {
        var fitter = new Fitter(run, network, network.Instance);
        double[] points = fitter.Search(rounds: 2).Points;
        strain = fitter.NewRefiner(network, fitter.NewBudget(), 0).Measure(points);
        return network.Narrow(points);
    }

    private Fit Search(int rounds)
    {
        Fit best = Descend(number: 0, network.Spacing / 50);
        long spent = 0;
        for (int round = 0; round < rounds && run.Options.StartPoint is null && spent < Patience; round++)
        {
            run.BestAttempt ??= Embedding.Adopt(network.Dimension, network.Narrow(best.Points));
            var fits = new Fit[round == 0 ? 1 : StartsPerRound];
            double noise = best.Noise;
            Workers.For(fits.Length, run.Threads, i => fits[i] = Descend(StartsPerRound * round + i + 1, noise));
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
        judge.Loss = new DistanceLoss(Knee * fits.Min(fit => fit.Noise));
        Fit[] ranked = [.. fits.OrderBy(fit => judge.Measure(fit.Points).Value)];
        (Penalty first, Penalty second) = (judge.Measure(ranked[0].Points), judge.Measure(ranked[1].Points));
        return (ranked[0], first.MaxViolation <= run.Tolerances.Strict || second.Value <= 1.005 * first.Value);
    }

    /// <summary>Makes one start, with a guess at the noise, and takes it to its minimum.</summary>
    private Fit Descend(int number, double noise)
    {
        run.Watch.Report("Fitting");
        WorkBudget effort = NewBudget();
        var random = new SeededRandom(run.Options.Seed, number);

        // The long distances between anchors can be all that holds a sparse network, but they bend a dense one's start.
        double[] points = Start(number % 3 == 2 ? network : unbraced, number, noise, effort, random);
        points = network.Widen(run.Sink.InUserFrame(network.Narrow(points)));
        LocalRefiner refiner = NewRefiner(network, effort, number);
        for (double before = double.PositiveInfinity; noise < 0.7 * before;)
        {
            before = noise;
            refiner.Loss = new DistanceLoss(Knee * noise);
            var goal = new StoppingRule(MaxIterations: 1000, MinGain: 1e-4, TargetViolation: MinNoise);
            refiner.Relax(points, goal);
            refiner.RefineLocally(points, Outlying * Math.Max(noise, NoiseOf(network, points)), goal);
            noise = Math.Max(NoiseOf(network, points), noise / 10);
        }

        return new Fit(points, NoiseOf(network, points), effort.Spent);
    }

    private double[] Start(Network over, int number, double noise, WorkBudget effort, SeededRandom random)
    {
        var penalty = new DistanceLoss(Knee * noise);
        double[] points;
        if (number == 0 && run.Options.StartPoint is Embedding given)
        {
            points = over.Widen(given.Coordinates);
        }
        else if (number % StartsPerRound == 0)
        {
            points = new PivotMds(over, effort, random).Draw();
            new LocalRefiner(over, [], effort, random) { Loss = new(over.Spacing / 5) }
                .RelaxLifted(points, new StoppingRule(1000, 3e-4));
        }
        else if (TorsionChain.Build(over.Instance, over.Torsions, run.Watch.Token) is TorsionChain chain)
        {
            points = new TorsionSearch(over, chain, effort, random).Grow(run.Tolerances.Strict, redraws: 10);
        }
        else
        {
            double resolution = BeamSettings.ResolutionFor(over, noise);
            int width = number < StartsPerRound ? 4 : 16;
            var settings =
                new BeamSettings(width, 2 * Outlying * noise, resolution, Samples: 2) { RobustLoss = penalty };
            int[] order = GrowthOrder.Find(over, number == 1 ? null : random.Next(over.VertexCount), random, run.Watch.Token);
            points = new Beam(over, settings, effort, random).Grow(order)!;
        }

        // Anchors are pinned later: they would tear a start that has not yet found its own shape.
        new LocalRefiner(over, [], effort, random) { Loss = penalty }
            .Relax(points, new StoppingRule(run.Frame is null ? 0 : 1000, 1e-4));
        return points;
    }

    /// <summary>Under Huber's loss outliers still pull a little. Without them the fit is plain least squares.</summary>
    private Fit DropOutliers(Fit fit)
    {
        run.Watch.Report("Fitting without outliers");
        for (int pass = 0; pass < 2; pass++)
        {
            double limit = Outlying * fit.Noise;
            Edge[] kept = [.. network.Instance.Edges.ToArray().Where(edge => network.Violation(fit.Points, edge) <= limit)];
            Network inliers = kept.Length == network.Instance.Edges.Length
                ? network
                : new(network.Instance.WithEdges(kept), network.Torsions);
            NewRefiner(inliers, NewBudget(), 0)
                .Relax(fit.Points, new StoppingRule(MaxIterations: 3000, MinGain: 1e-8, TargetViolation: MinNoise / 100));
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

    private WorkBudget NewBudget() => new(Patience + 10_000L * network.Instance.Edges.Length, run.Watch.Token);

    private LocalRefiner NewRefiner(Network over, WorkBudget effort, int number) =>
        new(over, run.Options.Anchors, effort, new SeededRandom(run.Options.Seed, ~number));

    private sealed record Fit(double[] Points, double Noise, long Work);
}
