using Espalier.Execution;
using Espalier.Refinement;
using Espalier.Search.Sampling;

namespace Espalier.Solving;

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

    private const int MostRounds = 8;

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
    private double LeastNoise => run.Tolerances.Strict / Outlying;

    public static Outcome Solve(SolverRun run, Instance instance)
    {
        var network = new Network(run.Given, run.Options.Torsions);
        bool isLoose = Looseness.Warn(run, network, GrowthOrder.Find(network, start: null, new SeededRandom(run.Options.Seed)));
        MeasuredSolver.NoteOrder(run, isLoose);
        var fitter = new Fitter(run, network, instance);
        Fit fit = fitter.DropOutliers(fitter.Search(MostRounds));
        run.Sink.Tolerance = double.PositiveInfinity;
        run.Sink.Offer(network.Narrow(fit.Points));

        Embedding fitted = run.Sink.First ?? throw new InvalidOperationException("The fit is not finite.");
        double squares = Verifier.Violations(instance, fitted, 0).Sum(violation => violation.Error * violation.Error);
        IReadOnlyList<Violation> outliers = Verifier.Violations(instance, fitted, Math.Max(Outlying * fit.Noise, run.Tolerances.Relaxed));
        run.Fit = new FitReport(Math.Sqrt(squares / Math.Max(instance.Edges.Length, 1)), fit.Noise, outliers);
        return new Outcome(SolveStatus.Fitted, "These coordinates are the best fit found, and need not meet the distances.");
    }

    /// <summary>The coordinates of a quick fit, to show what a failed search was up against.</summary>
    public static double[] Attempt(SolverRun run, Network network, out Strain strain)
    {
        var fitter = new Fitter(run, network, network.Instance);
        double[] points = fitter.Search(rounds: 2).Points;
        strain = fitter.NewMender(network, fitter.NewEffort(), 0).Measure(points);
        return network.Narrow(points);
    }

    private Fit Search(int rounds)
    {
        Fit best = Descend(number: 0, network.Spacing / 50);
        long spent = best.Work;
        for (int round = 0; round < rounds && run.Options.StartPoint is null && (round == 0 || spent < Patience); round++)
        {
            run.BestAttempt = run.Options.BestFit ? Embedding.Adopt(network.Dimension, network.Narrow(best.Points)) : run.BestAttempt;
            var fits = new Fit[round == 0 ? 1 : 4];
            double noise = best.Noise;
            Workers.For(fits.Length, run.Threads, i => fits[i] = Descend(4 * round + i + 1, noise));
            spent += fits.Sum(fit => fit.Work);

            // Losses can be compared only at one knee.
            Mender judge = NewMender(network, NewEffort(), 0);
            judge.Penalty = new DistancePenalty(Knee * Math.Min(best.Noise, fits.Min(fit => fit.Noise)));
            (Fit Fit, Strain Strain)[] ranked = [.. fits.Prepend(best).Select(fit => (fit, judge.Measure(fit.Points))).OrderBy(entry => entry.Item2.Sum)];
            best = ranked[0].Fit;

            // Two starts that end equally well have probably both found the bottom.
            if (ranked[0].Strain.Worst <= run.Tolerances.Strict || ranked[1].Strain.Sum <= 1.005 * ranked[0].Strain.Sum)
            {
                break;
            }
        }

        return best;
    }

    /// <summary>Makes one start, with a guess at the noise, and takes it to its minimum.</summary>
    private Fit Descend(int number, double noise)
    {
        run.Watch.Report("Fitting");
        Effort effort = NewEffort();
        var random = new SeededRandom(run.Options.Seed, number);

        // The long distances between anchors can be all that holds a sparse network, but they bend a dense one's start.
        double[] points = Start(number % 3 == 2 ? network : unbraced, number, noise, effort, random);
        points = network.Widen(run.Sink.InUserFrame(network.Narrow(points)));
        Mender mender = NewMender(network, effort, number);
        for (double before = double.PositiveInfinity; noise < 0.7 * before; noise = Math.Max(NoiseOf(network, points), noise / 10))
        {
            before = noise;
            mender.Penalty = new DistancePenalty(Knee * noise);
            var goal = new Goal(Iterations: 1000, Stall: 1e-4, Worst: LeastNoise);
            mender.Relax(points, goal);
            mender.Mend(points, Outlying * Math.Max(noise, NoiseOf(network, points)), goal);
        }

        return new Fit(points, NoiseOf(network, points), effort.Spent);
    }

    private double[] Start(Network network, int number, double noise, Effort effort, SeededRandom random)
    {
        var penalty = new DistancePenalty(Knee * noise);
        double[] points;
        if (number == 0 && run.Options.StartPoint is Embedding given)
        {
            points = network.Widen(given.Coordinates);
        }
        else if (number % 4 == 0)
        {
            points = new Sketch(network, effort, random).Draw();
            new Mender(network, [], effort, random) { Penalty = new(network.Spacing / 5) }.Untangle(points, new Goal(1000, 3e-4));
        }
        else if (TorsionChain.Build(network.Instance, network.Torsions) is TorsionChain chain)
        {
            points = new TorsionSearch(network, chain, effort, random).Grow(run.Tolerances.Strict, redraws: 10);
        }
        else
        {
            double resolution = BeamSettings.ResolutionFor(network, noise);
            var settings = new BeamSettings(Width: number < 4 ? 4 : 16, Slack: 2 * Outlying * noise, resolution, Samples: 2) { Forgiving = penalty };
            int[] order = GrowthOrder.Find(network, number == 1 ? null : random.Next(network.VertexCount), random);
            points = new Beam(network, settings, effort, random).Grow(order)!;
        }

        // Anchors are pinned later: they would tear a start that has not yet found its own shape.
        new Mender(network, [], effort, random) { Penalty = penalty }.Relax(points, new Goal(run.Frame is null ? 0 : 1000, 1e-4));
        return points;
    }

    /// <summary>Under Huber's loss outliers still pull a little. Without them the fit is plain least squares.</summary>
    private Fit DropOutliers(Fit fit)
    {
        run.Watch.Report("Fitting without outliers");
        for (int pass = 0; pass < 2; pass++)
        {
            double limit = Outlying * fit.Noise;
            Edge[] kept = [.. network.Instance.Edges.ToArray().Where(edge => network.Miss(fit.Points, edge) <= limit)];
            Network inliers = kept.Length == network.Instance.Edges.Length ? network : new(network.Instance.WithEdges(kept), network.Torsions);
            NewMender(inliers, NewEffort(), 0).Relax(fit.Points, new Goal(Iterations: 3000, Stall: 1e-8, Worst: LeastNoise / 100));
            fit = fit with { Noise = NoiseOf(inliers, fit.Points, isLeastSquares: true) };
        }

        return fit;
    }

    /// <summary>
    /// The standard deviation of the measurements. A fit can absorb as many errors as it has degrees of freedom, so only
    /// the rest count: under least squares by their sum, and else by the median of that many of the largest.
    /// </summary>
    private double NoiseOf(Network measured, double[] points, bool isLeastSquares = false)
    {
        var misses = new List<double>(measured.Instance.Edges.Length);
        foreach (ref readonly Edge edge in measured.Instance.Edges)
        {
            double miss = network.Miss(points, edge);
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
        return Math.Max(noise, LeastNoise);
    }

    private Effort NewEffort() => new(Patience + 10_000L * network.Instance.Edges.Length, run.Watch);

    private Mender NewMender(Network over, Effort effort, int number) =>
        new(over, run.Options.Anchors, effort, new SeededRandom(run.Options.Seed, ~number));

    private sealed record Fit(double[] Points, double Noise, long Work);
}
