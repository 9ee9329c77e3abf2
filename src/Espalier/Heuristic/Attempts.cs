using Espalier.Exact;
using Espalier.Exact.Polishing;
using Espalier.Heuristic.Refinement;
using Espalier.Heuristic.Sampling;
using Espalier.Numerics;
using Espalier.Runs;

namespace Espalier.Heuristic;

/// <summary>What one attempt came to.</summary>
/// <param name="Points">Coordinates of every vertex in the user's frame, or null if it did not get that far.</param>
/// <param name="Penalty">How far they are from fitting.</param>
/// <param name="Work">What it cost; see <see cref="WorkBudget"/>.</param>
internal sealed record Attempt(double[]? Points, Penalty Penalty, long Work)
{
    /// <summary>The partial solutions that its tree search kept on each level, if it made one.</summary>
    public long[]? Nodes { get; init; }

    /// <summary>The vertex at which that search ended, if it failed.</summary>
    public int? DeadEnd { get; init; }
}

/// <summary>
/// The independent, seeded attempts at measured data. Each starts in one of three ways (a beam over the sampled tree,
/// a torsion chain, or pivot MDS of the whole) and ends with the same refinement. They come in rounds of growing
/// effort.
/// </summary>
internal sealed class Attempts(SearchContext context, Network network, Survey survey, Shard shard)
{
    /// <summary>The level beyond which most attempts grow no dearer, and there should be more of them.</summary>
    public const int UsualLevel = 2;

    private const int MaxSamples = 64;
    private const long MaxCoordinatesInBeam = 4_000_000;

    /// <summary>An attempt is polished if it is this small, and misses by less than this share of a distance.</summary>
    private const int MaxPolished = 100;
    private const double NearShare = 0.01;

    private readonly TorsionChain? chain = context.Options.Method == SolverMethod.Auto
        ? TorsionChain.Build(network.Instance, network.Torsions, context.Stop)
        : null;

    private int made;

    /// <summary>The largest violation that attempts may leave.</summary>
    public double Tolerance { get; set; }

    /// <summary>
    /// For each level. Greedy growth usually succeeds, and after that each level is four times as dear.
    /// </summary>
    private static ReadOnlySpan<int> BeamWidths => [1, 8, 32, 128, 512, 2048];

    /// <summary>The next attempts, in order. Leaving the loop early recalls those that are still running.</summary>
    /// <param name="level">How hard to try, from 0.</param>
    /// <param name="count">How many attempts to make.</param>
    /// <param name="work">The most work for each.</param>
    public IEnumerable<Attempt> Round(int level, int count, long work)
    {
        IEnumerable<int> numbers = Enumerable.Range(made, count);
        made += count;
        return OrderedPipeline<int, Attempt>.Run(_ => numbers, MakeOne, Math.Min(count, context.Threads), context.Stop);

        IEnumerable<Attempt> MakeOne(int number, CancellationToken stop) =>
            [Make(number, level, new WorkBudget(work, stop))];
    }

    /// <summary>Refines given coordinates.</summary>
    public Attempt Refine(Embedding start, long work) => Finish(
        network.Widen(start.Coordinates), new WorkBudget(work, context.Stop), new SeededRandom(context.Options.Seed));

    private int[] OrderFor(long stream, SeededRandom random, CancellationToken stop)
    {
        if (context.Options.Method == SolverMethod.BranchAndPrune
            && survey.Order is VertexOrder.Dmdgp or VertexOrder.Ddgp)
        {
            return [.. Enumerable.Range(0, network.VertexCount)];
        }

        return stream == 0 ? survey.Growth : GrowthOrder.Find(network, random.Next(network.VertexCount), random, stop);
    }

    private Attempt Make(int number, int level, WorkBudget budget)
    {
        // Shards take turns at the streams of random numbers, so no two make the same attempt.
        long stream = (long)number * shard.Count + shard.Index;
        var random = new SeededRandom(context.Options.Seed, stream);

        // Once the usual way has failed for a while, some attempts go another.
        bool isLate = level > UsualLevel;
        if (chain is not null && !(isLate && number % 4 == 0))
        {
            var search = new TorsionSearch(network, chain, budget, random);
            return Finish(search.Grow(Tolerance, redraws: 30 << Math.Min(level, 3)), budget, random);
        }

        bool triesMds = survey.Order == VertexOrder.None ? level > 0 && number % 4 == 0 : isLate && number % 16 == 0;
        if (context.Options.Method == SolverMethod.Auto && triesMds)
        {
            return Finish(new PivotMds(network, budget, random).Draw(), budget, random, isRough: true);
        }

        // A lucky order helps more often than a wide beam, and costs far less.
        var beam = new Beam(network, SettingsFor(isLate && number % 16 > 1 ? UsualLevel : level), budget, random);
        double[]? points = beam.Grow(OrderFor(stream, random, budget.Stop));
        Attempt attempt = points is null ? new Attempt(null, default, budget.Spent) : Finish(points, budget, random);
        return attempt with { Nodes = beam.Nodes, DeadEnd = beam.DeadEnd };
    }

    private BeamSettings SettingsFor(int level)
    {
        long roomFor = Math.Max(2, MaxCoordinatesInBeam / ((long)network.VertexCount * network.Stride));
        int width = (int)Math.Min(BeamWidths[Math.Min(level, BeamWidths.Length - 1)], roomFor);
        double tolerance = Math.Max(3 * Tolerance, Math.Min(network.IntervalWidth / 8, network.Spacing / 200));
        double resolution = context.Options.Resolution ?? BeamSettings.ResolutionFor(network, Tolerance);
        int samples = context.Options.Resolution is null ? 2 + level : MaxSamples;
        var settings = new BeamSettings(width, tolerance, resolution, samples)
        {
            DefersForks = context.Options.Method == SolverMethod.Auto,
        };

        // A try at the strict tolerance should fail at once where the digits do not allow it.
        return Tolerance < context.Tolerances.Relaxed ? settings : settings with
        {
            LooseTolerance = Math.Min(resolution / 2, 2 * tolerance * Math.Pow(4, level)),
            MaxConcessions = 4 + network.VertexCount / 50,
        };
    }

    private Attempt Finish(double[] points, WorkBudget budget, SeededRandom random, bool isRough = false)
    {
        var refiner = new LocalRefiner(network, [], budget, random);
        if (isRough)
        {
            refiner.RelaxLifted(
                points, new StoppingRule(MaxIterations: 500, MinGain: 1e-3, TargetViolation: Tolerance));
        }

        Penalty penalty = refiner.Meet(points, Tolerance, context.Tolerances.Strict);
        double[] coordinates = context.InUsersFrame(network.Narrow(points));
        if (context.Frame is not null)
        {
            points = network.Widen(coordinates);
            var anchored = new LocalRefiner(network, context.Options.Anchors, budget, random);
            penalty = anchored.Meet(points, Tolerance, context.Tolerances.Strict);
            coordinates = network.Narrow(points);
        }

        return Polish(new Attempt(coordinates, penalty, budget.Spent), budget);
    }

    /// <summary>
    /// Close or collinear points make valleys that are too narrow for L-BFGS, but not for Newton's steps.
    /// </summary>
    private Attempt Polish(Attempt attempt, WorkBudget budget)
    {
        bool isNear = attempt.Penalty.MaxViolation > Tolerance
            && attempt.Penalty.MaxViolation < NearShare * network.Spacing;
        if (!isNear || network.VertexCount > MaxPolished || !ExactSearch.Suits(context))
        {
            return attempt;
        }

        double[] points = [.. attempt.Points!];
        var refiner = MinimaxRefiner.For(context.Measured, context.Options.Anchors, budget);
        refiner?.Refine(points, context.Tolerances.Polished, Tolerance);
        double error = Verifier.Check(context.Measured, Embedding.Adopt(network.Dimension, points)).MaxError;
        return error <= Tolerance
            ? new Attempt(points, attempt.Penalty with { MaxViolation = error }, budget.Spent)
            : attempt with { Work = budget.Spent };
    }
}
