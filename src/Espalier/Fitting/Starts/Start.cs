using Espalier.Heuristic.Refinement;
using Espalier.Heuristic.Sampling;
using Espalier.Numerics;
using Espalier.Runs;

namespace Espalier.Fitting.Starts;

/// <summary>
/// One start, of any kind, taken down under Huber's loss, whose δ follows the noise as the fit reveals it. Its number
/// picks its stream of random numbers.
/// </summary>
internal sealed class Start(SearchContext context, Network network, NoiseGauge gauge, int number)
{
    /// <summary>With fewer distances, every violated one is worth a local search.</summary>
    private const int MinEdgesToSift = 2000;

    private const long MinWork = 400_000_000, WorkPerEdge = 10_000;

    private readonly WorkBudget budget = new(MinWork + WorkPerEdge * network.Instance.Edges.Length, context.Stop);
    private readonly SeededRandom random = new(context.Options.Seed, number);

    private LocalRefiner Pinned => field ??= NewRefiner(network, context.Options.Anchors);

    /// <summary>The wider a network, the more pivots it takes to keep its corners from folding over.</summary>
    private int Pivots => Math.Clamp((int)Math.Sqrt(network.VertexCount) / 5, 12, 36);

    private bool IsSmall => network.Instance.Edges.Length < MinEdgesToSift;

    private StoppingRule Goal => new(MaxIterations: 1000, MinGain: 1e-4, TargetViolation: gauge.MinNoise);

    /// <summary>The loss at some noise. Losses can be compared only at one δ.</summary>
    public Penalty Measure(double[] points, double noise)
    {
        Pinned.Loss = NoiseGauge.LossFor(noise);
        return Pinned.Measure(points);
    }

    /// <summary>From pivot MDS of a network, with or without the distances between anchors.</summary>
    public Minimum ByScaling(Network over, bool isLifted)
    {
        double[] points = Scale(over);
        LocalRefiner free = Free(over);
        free.Loss = new DistanceLoss(over.Spacing / 5);
        StoppingRule rough = Goal with { MinGain = 1e-3 };
        if (isLifted)
        {
            free.RelaxLifted(points, rough);
        }

        free.Relax(points, rough);
        return From(points, over, gauge.Of(points));
    }

    /// <summary>From placing one vertex after another, given a guess at the noise.</summary>
    public Minimum ByGrowth(Network over, double noise, bool isThorough)
    {
        if (TorsionChain.Build(over.Instance, over.Torsions, budget.Stop) is TorsionChain chain)
        {
            var search = new TorsionSearch(over, chain, budget, random);
            return From(search.Grow(context.Tolerances.Strict, redraws: 10), over, noise);
        }

        double resolution = BeamSettings.ResolutionFor(over, noise);
        var settings = new BeamSettings(isThorough ? 16 : 4, 2 * NoiseGauge.Outlying * noise, resolution, Samples: 2)
        {
            RobustLoss = NoiseGauge.LossFor(noise),
        };
        int? first = number == 1 ? null : random.Next(over.VertexCount);
        int[] order = GrowthOrder.Find(over, first, random, budget.Stop);
        return From(new Beam(over, settings, budget, random).Grow(order)!, over, noise);
    }

    /// <summary>From a search for the hubs. The tags are placed again once all of them have moved the hubs.</summary>
    public Minimum ByHubs(HubNetwork hubs, Func<SearchContext, double[]> search, double noise)
    {
        double[] points = hubs.PlaceHubs(random, search);
        for (int pass = 0; pass < 2; pass++)
        {
            hubs.PlaceTags(points, NoiseGauge.LossFor(noise), budget, random);
            noise = gauge.Of(points);
            if (!hubs.IsAnchored)
            {
                Pinned.Loss = NoiseGauge.LossFor(noise);
                Pinned.Relax(points, Goal);
            }
        }

        return new Minimum(points, gauge.Of(points), budget.Spent);
    }

    /// <summary>
    /// From annealing, with its mean loss. The mean of a swinging point lies too near its neighbours, so it is moved
    /// just far enough to meet the bounds.
    /// </summary>
    public (double[] Points, double Loss) ByAnnealing(Network over)
    {
        (double[] mean, double loss) = new Annealing(network, Scale(over), budget, random).Run();
        double[] points = network.Widen(context.InUsersFrame(network.Narrow(mean)));
        Pinned.Loss = new DistanceLoss(network.IntervalWidth / 4);
        Pinned.Relax(points, Goal);
        return (points, loss);
    }

    /// <summary>From given points, in any frame.</summary>
    public Minimum From(double[] points, Network over, double noise)
    {
        if (context.Frame is not null)
        {
            // Anchors are pinned later: they would tear a start that has not yet found its own shape.
            LocalRefiner free = Free(over);
            free.Loss = NoiseGauge.LossFor(noise);
            free.Relax(points, Goal);
            points = network.Widen(context.InUsersFrame(network.Narrow(points)));
        }

        for (double before = double.PositiveInfinity; noise < 0.7 * before;)
        {
            before = noise;
            Pinned.Loss = NoiseGauge.LossFor(noise);
            Pinned.Relax(points, Goal);
            RefineLocally(points, NoiseGauge.Outlying * Math.Max(noise, gauge.Of(points)));
            noise = Math.Max(gauge.Of(points), noise / 10);
        }

        return new Minimum(points, gauge.Of(points), budget.Spent);
    }

    /// <summary>In a large network of measured distances, a lone violation is a blunder, which no move mends.</summary>
    private void RefineLocally(double[] points, double threshold)
    {
        if (IsSmall || network.Instance.HasIntervals)
        {
            Pinned.RefineLocally(points, threshold, Goal);
            return;
        }

        var crowding = new Crowding(network, points, threshold, budget.Stop);
        Pinned.RefineLocally(points, threshold, Goal, edge => crowding.IsCrowded(edge.U) || crowding.IsCrowded(edge.V));
    }

    private double[] Scale(Network over) => new PivotMds(over, budget, random).Draw(Pivots);

    private LocalRefiner Free(Network over) => context.Frame is null ? Pinned : NewRefiner(over, []);

    private LocalRefiner NewRefiner(Network over, IReadOnlyList<Anchor> pinned) =>
        new(over, pinned, budget, random) { Scaling = new(network) };
}
