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
/// a torsion chain, or a sketch of the whole) and ends with the same refinement. They come in rounds of growing effort.
/// </summary>
internal sealed class Attempts(SolverRun run, Network network, int[] firstOrder)
{
    /// <summary>The level beyond which most attempts grow no dearer, and there should be more of them.</summary>
    public const int UsualLevel = 2;

    private const int WidestBeam = 2048, MaxSamples = 64;
    private const long MaxCoordinatesInBeam = 4_000_000;

    private readonly TorsionChain? chain =
        run.Options.Method == SolverMethod.Auto ? TorsionChain.Build(network.Instance, network.Torsions, run.Watch.Token) : null;

    private int made;

    /// <summary>The largest miss that attempts may leave.</summary>
    public double Tolerance { get; set; }

    /// <summary>The next attempts, in order. Leaving the loop early recalls those that are still running.</summary>
    /// <param name="level">How hard to try, from 0.</param>
    /// <param name="count">How many attempts to make.</param>
    /// <param name="budget">The most work for each.</param>
    public IEnumerable<Attempt> Round(int level, int count, long budget)
    {
        var recall = new Watch(limit: null, progress: null, CancellationToken.None);
        IEnumerable<int> numbers = Enumerable.Range(made, count);
        made += count;
        return OrderedPipeline<int, Attempt>.Run(numbers, MakeOne, Math.Min(count, run.Threads), recall);

        IEnumerable<Attempt> MakeOne(int number) => [Make(number, level, new WorkBudget(budget, run.Watch.Token))];
    }

    /// <summary>Refines given coordinates.</summary>
    public Attempt Refine(Embedding start, long budget) =>
        Finish(network.Widen(start.Coordinates), new WorkBudget(budget, run.Watch.Token), new SeededRandom(run.Options.Seed));

    private int[] OrderFor(long stream, SeededRandom random) =>
        run is { Options.Method: SolverMethod.BranchAndPrune, Order: VertexOrder.Dmdgp or VertexOrder.Ddgp }
            ? [.. Enumerable.Range(0, network.VertexCount)]
            : stream == 0 ? firstOrder : GrowthOrder.Find(network, random.Next(network.VertexCount), random, run.Watch.Token);

    private Attempt Make(int number, int level, WorkBudget effort)
    {
        // Shards take turns at the streams of random numbers, so no two make the same attempt.
        long stream = (long)number * run.Options.Shard.Count + run.Options.Shard.Index;
        var random = new SeededRandom(run.Options.Seed, stream);

        // Once the usual way has failed for a while, some attempts go another.
        bool isLate = level > UsualLevel;
        if (chain is not null && !(isLate && number % 4 == 0))
        {
            var search = new TorsionSearch(network, chain, effort, random);
            return Finish(search.Grow(Tolerance, redraws: 30 << Math.Min(level, 3)), effort, random);
        }

        bool sketches = run.Order == VertexOrder.None ? level > 0 && number % 4 == 0 : isLate && number % 16 == 0;
        if (run.Options.Method == SolverMethod.Auto && sketches)
        {
            return Finish(new PivotMds(network, effort, random).Draw(), effort, random, isRough: true);
        }

        // A lucky order helps more often than a wide beam, and costs far less.
        var beam = new Beam(network, SettingsFor(isLate && number % 16 > 1 ? UsualLevel : level), effort, random);
        double[]? points = beam.Grow(OrderFor(stream, random));
        Attempt attempt = points is null ? new Attempt(null, default, effort.Spent) : Finish(points, effort, random);
        return attempt with { Nodes = beam.Nodes, DeadEnd = beam.DeadEnd };
    }

    private BeamSettings SettingsFor(int level)
    {
        long roomFor = Math.Max(2, MaxCoordinatesInBeam / ((long)network.VertexCount * network.Stride));
        int width = level == 0 ? 1 : (int)Math.Min(Math.Min(2L << 2 * Math.Min(level, 10), WidestBeam), roomFor);
        double slack = Math.Max(3 * Tolerance, Math.Min(network.IntervalWidth / 8, network.Spacing / 200));
        double resolution = run.Options.Resolution ?? BeamSettings.ResolutionFor(network, Tolerance);
        int samples = run.Options.Resolution is null ? 2 + level : MaxSamples;
        var settings = new BeamSettings(width, slack, resolution, samples)
        {
            DefersForks = run.Options.Method == SolverMethod.Auto,
        };

        // A try at the strict tolerance should fail at once where the digits do not allow it.
        return Tolerance < run.Tolerances.Relaxed ? settings : settings with
        {
            LooseTolerance = Math.Min(resolution / 2, 2 * slack * Math.Pow(4, level)),
            MaxConcessions = 4 + network.VertexCount / 50,
        };
    }

    private Attempt Finish(double[] points, WorkBudget effort, SeededRandom random, bool isRough = false)
    {
        var refiner = new LocalRefiner(network, [], effort, random);
        if (isRough)
        {
            refiner.RelaxLifted(points, new StoppingRule(MaxIterations: 500, MinGain: 1e-3, TargetViolation: Tolerance));
        }

        Penalty strain = refiner.Meet(points, Tolerance, run.Tolerances.Strict);
        double[] coordinates = run.Sink.InUserFrame(network.Narrow(points));
        if (run.Frame is not null)
        {
            points = network.Widen(coordinates);
            strain =
                new LocalRefiner(network, run.Options.Anchors, effort, random).Meet(points, Tolerance, run.Tolerances.Strict);
            coordinates = network.Narrow(points);
        }

        return new Attempt(coordinates, strain, effort.Spent);
    }
}
