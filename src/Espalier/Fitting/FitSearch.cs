using Espalier.Heuristic;
using Espalier.Heuristic.Refinement;
using Espalier.Heuristic.Sampling;
using Espalier.Numerics;
using Espalier.Runs;

namespace Espalier.Fitting;

/// <summary>
/// Finds the basin of the best fit. Several starts are taken down under Huber's loss, whose
/// δ follows the noise as the fit reveals it.
/// </summary>
internal sealed class FitSearch
{
    /// <summary>In standard deviations of the noise: where the loss turns linear, and where outliers begin.</summary>
    private const double HuberDelta = 2, Outlying = 5;

    /// <summary>The work after which no more starts are made.</summary>
    private const long MaxWork = 400_000_000;

    private const int MaxRounds = 8, StartsPerRound = 4;

    private readonly SearchContext context;
    private readonly Network network;
    private readonly Network unanchored;
    private readonly HashSet<int> anchors;

    public FitSearch(SearchContext context, Network network, Instance measured)
    {
        this.context = context;
        this.network = network;
        unanchored = measured == network.Instance ? network : new Network(measured, network.Torsions);
        anchors = [.. context.Options.Anchors.Select(anchor => anchor.Vertex)];
    }

    /// <summary>Noise is never taken for less than this, so that what meets the tolerance is no outlier.</summary>
    private double MinNoise => context.Tolerances.Strict / Outlying;

    /// <summary>Coordinates to show if the search is cut short.</summary>
    public Embedding? FirstFit { get; private set; }

    /// <summary>The best basin found: points with the network's stride, on the anchors.</summary>
    public double[] Find() => Search(MaxRounds).Points;

    /// <summary>A quick fit, to show what a failed search was up against.</summary>
    public static Attempt QuickFit(SearchContext context, Network network)
    {
        var search = new FitSearch(context, network, network.Instance);
        double[] points = search.Search(rounds: 2).Points;
        Penalty penalty = search.NewRefiner(network, search.NewBudget(), 0).Measure(points);
        return new Attempt(network.Narrow(points), penalty, Work: 0);
    }

    private Minimum Search(int rounds)
    {
        Minimum best = Descend(number: 0, network.Spacing / 50);
        long spent = 0;
        for (int round = 0; round < rounds && context.Options.StartPoint is null && spent < MaxWork; round++)
        {
            FirstFit ??= Embedding.Adopt(network.Dimension, network.Narrow(best.Points));
            var fits = new Minimum[round == 0 ? 1 : StartsPerRound];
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
    private (Minimum Best, bool IsConfirmed) Choose(Minimum[] fits)
    {
        // Losses can be compared only at one δ.
        LocalRefiner judge = NewRefiner(network, NewBudget(), 0);
        judge.Loss = new DistanceLoss(HuberDelta * fits.Min(fit => fit.Noise));
        Minimum[] ranked = [.. fits.OrderBy(fit => judge.Measure(fit.Points).Value)];
        Penalty first = judge.Measure(ranked[0].Points), second = judge.Measure(ranked[1].Points);
        return (ranked[0], first.MaxViolation <= context.Tolerances.Strict || second.Value <= 1.005 * first.Value);
    }

    /// <summary>Makes one start, with a guess at the noise, and takes it to its minimum.</summary>
    private Minimum Descend(int number, double noise)
    {
        context.ReportProgress("Fitting");
        WorkBudget budget = NewBudget();
        var random = new SeededRandom(context.Options.Seed, number);

        // The long distances between anchors can be all that holds a sparse network, but they bend a dense one's start.
        double[] points = Start(number % 3 == 2 ? network : unanchored, number, noise, budget, random);
        points = network.Widen(context.InUsersFrame(network.Narrow(points)));
        LocalRefiner refiner = NewRefiner(network, budget, number);
        for (double before = double.PositiveInfinity; noise < 0.7 * before;)
        {
            before = noise;
            refiner.Loss = new DistanceLoss(HuberDelta * noise);
            var goal = new StoppingRule(MaxIterations: 1000, MinGain: 1e-4, TargetViolation: MinNoise);
            refiner.Relax(points, goal);
            refiner.RefineLocally(points, Outlying * Math.Max(noise, NoiseOf(network, points)), goal);
            noise = Math.Max(NoiseOf(network, points), noise / 10);
        }

        return new Minimum(points, NoiseOf(network, points), budget.Spent);
    }

    private double[] Start(Network over, int number, double noise, WorkBudget budget, SeededRandom random)
    {
        var loss = new DistanceLoss(HuberDelta * noise);
        double[] points;
        if (number == 0 && context.Options.StartPoint is Embedding given)
        {
            points = over.Widen(given.Coordinates);
        }
        else if (number % StartsPerRound == 0)
        {
            points = new PivotMds(over, budget, random).Draw();
            new LocalRefiner(over, [], budget, random) { Loss = new(over.Spacing / 5) }
                .RelaxLifted(points, new StoppingRule(1000, 3e-4));
        }
        else if (TorsionChain.Build(over.Instance, over.Torsions, budget.Stop) is TorsionChain chain)
        {
            points = new TorsionSearch(over, chain, budget, random).Grow(context.Tolerances.Strict, redraws: 10);
        }
        else
        {
            double resolution = BeamSettings.ResolutionFor(over, noise);
            int width = number < StartsPerRound ? 4 : 16;
            var settings =
                new BeamSettings(width, 2 * Outlying * noise, resolution, Samples: 2) { RobustLoss = loss };
            int? first = number == 1 ? null : random.Next(over.VertexCount);
            int[] order = GrowthOrder.Find(over, first, random, budget.Stop);
            points = new Beam(over, settings, budget, random).Grow(order)!;
        }

        // Anchors are pinned later: they would tear a start that has not yet found its own shape.
        new LocalRefiner(over, [], budget, random) { Loss = loss }
            .Relax(points, new StoppingRule(context.Frame is null ? 0 : 1000, 1e-4));
        return points;
    }

    /// <summary>
    /// The standard deviation of the measurements. A fit can absorb as many errors as it has degrees of freedom, so
    /// only the rest count: under least squares by their sum, and else by the median of that many of the largest.
    /// </summary>
    private double NoiseOf(Network measured, double[] points, bool isLeastSquares = false)
    {
        var residuals = new List<double>(measured.Instance.Edges.Length);
        foreach (ref readonly Edge edge in measured.Instance.Edges)
        {
            double residual = network.Violation(points, edge);
            if ((residual > 0 || edge.IsExact) && !(anchors.Contains(edge.U) && anchors.Contains(edge.V)))
            {
                residuals.Add(residual);
            }
        }

        int k = network.Dimension, freedom = k * network.VertexCount - Math.Max(k * anchors.Count, k * (k + 1) / 2);
        int redundant = Math.Max(residuals.Count - Math.Max(freedom, 0), (residuals.Count + 9) / 10);
        residuals.Sort();
        if (redundant == 0)
        {
            return MinNoise;
        }

        double noise = isLeastSquares
            ? Math.Sqrt(residuals.Sum(residual => residual * residual) / redundant)
            : 1.2 * residuals[^(redundant / 2 + 1)];
        return Math.Max(noise, MinNoise);
    }

    private WorkBudget NewBudget() => new(MaxWork + 10_000L * network.Instance.Edges.Length, context.Stop);

    private LocalRefiner NewRefiner(Network over, WorkBudget budget, int number) =>
        new(over, context.Options.Anchors, budget, new SeededRandom(context.Options.Seed, ~number));

    private sealed record Minimum(double[] Points, double Noise, long Work);
}
