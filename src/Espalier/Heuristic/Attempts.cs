using Espalier.Exact;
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
/// a torsion chain, or MDS of the whole) and ends with a refinement. They come in rounds of growing effort.
/// </summary>
internal sealed class Attempts(SearchContext context, Network network, Survey survey, Shard shard)
{
    /// <summary>The level beyond which most attempts grow no dearer, and there should be more of them.</summary>
    public const int UsualLevel = 2;

    private const int MaxSamples = 64;
    private const long MaxCoordinatesInBeam = 4_000_000;

    /// <summary>The work for the first growth without a core. A tree takes 100 for each vertex and distance.</summary>
    private const long MinGuessingWork = 1_000_000, GuessingWorkPerTerm = 500;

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

    /// <summary>Whether the tolerance is finer than the rounding, and so takes the digits to be exact.</summary>
    private bool IsStrict => Tolerance < context.Tolerances.Relaxed;

    /// <summary>By how much a distance that is no interval may be off.</summary>
    private double DistanceError =>
        Math.Max(Math.Min(network.Instance.Rounding / 2, Tolerance), context.Tolerances.Finest);

    /// <summary>The next attempts, in order. Leaving the loop early recalls those that are still running.</summary>
    /// <param name="level">How hard to try, from 0.</param>
    /// <param name="count">How many attempts to make.</param>
    /// <param name="work">The most work for each.</param>
    public IEnumerable<Attempt> Round(int level, int count, long work)
    {
        IEnumerable<int> numbers = Enumerable.Range(made, count);
        made += count;
        return OrderedPipeline<int, Attempt>.Run(_ => numbers, MakeOne, Math.Min(count, context.Threads), context.Stop);

        IEnumerable<Attempt> MakeOne(int number, CancellationToken stop)
        {
            bool isOpening = level == 0 && count == 1 && context.Options.Method == SolverMethod.Auto;
            var budget = new WorkBudget(work, stop);
            return [isOpening ? Open(number, budget) : Make(number, level, budget)];
        }
    }

    /// <summary>Refines given coordinates.</summary>
    public Attempt Refine(Embedding start, long work) =>
        NewFinisher(new WorkBudget(work, context.Stop), new SeededRandom(context.Options.Seed))
            .Refine(network.Widen(start.Coordinates));

    private int[] OrderFor(long stream, SeededRandom random, CancellationToken stop)
    {
        if (context.Options.Method == SolverMethod.BranchAndPrune
            && survey.Order is VertexOrder.Dmdgp or VertexOrder.Ddgp)
        {
            return [.. Enumerable.Range(0, network.VertexCount)];
        }

        return stream == 0 ? survey.Growth : GrowthOrder.Find(network, random.Next(network.VertexCount), random, stop);
    }

    /// <summary>The attempt that comes before all others takes any short cut that the data's shape offers.</summary>
    private Attempt Open(int number, WorkBudget budget)
    {
        SeededRandom random = RandomFor(number);
        if (ExactSearch.Suits(context))
        {
            if (CompleteMatrix.Is(network.Instance))
            {
                return ScaleCompleteMatrix(budget, random);
            }

            if (GrowInFewerDimensions(budget, random) is Attempt flat)
            {
                return flat;
            }
        }

        return survey.HasCore || chain is not null ? Make(number, level: 0, budget) : OpenWithoutCore(number, budget);
    }

    /// <summary>A try at the strict tolerance is not refined: if the digits are exact, scaling has met it.</summary>
    private Attempt ScaleCompleteMatrix(WorkBudget budget, SeededRandom random)
    {
        var matrix = new CompleteMatrix(network, DistanceError, budget, random);
        double[] points = IsStrict ? matrix.Scale() : matrix.Fit(Tolerance, context.Tolerances.Strict);
        Penalty penalty = new LocalRefiner(network, [], budget, random).Measure(points);
        return NewFinisher(budget, random).Conclude(points, penalty);
    }

    /// <summary>
    /// In a dimension that the points do not fill, each of them forks, and is held so weakly that refinement creeps.
    /// A solution without that dimension, padded with zeros, is one with it. Null if this finds none.
    /// </summary>
    private Attempt? GrowInFewerDimensions(WorkBudget budget, SeededRandom random)
    {
        Network flat = network.InDimension(ApparentRank.Of(network.Instance, DistanceError, budget.Stop));
        if (flat == network)
        {
            return null;
        }

        int[] order = GrowthOrder.Find(flat, start: null, random, budget.Stop);
        if (new Beam(flat, SettingsFor(level: 0), budget, random).Grow(order) is double[] points)
        {
            var refiner = new LocalRefiner(flat, [], budget, random);
            Penalty penalty = refiner.Meet(points, Tolerance, context.Tolerances.Strict);
            if (penalty.MaxViolation <= Tolerance)
            {
                return NewFinisher(budget, random).Conclude(network.Adopt(points, flat), penalty);
            }
        }

        budget.Renew();
        return null;
    }

    /// <summary>Growth by guesses is quick where they do no harm, as in a tree, and hopeless where they do.</summary>
    private Attempt OpenWithoutCore(int number, WorkBudget budget)
    {
        budget.CutTo(MinGuessingWork + GuessingWorkPerTerm * (network.VertexCount + network.Instance.Edges.Length));
        Attempt grown = Make(number, level: 0, budget);
        budget.Renew();
        return grown.Points is not null || IsStrict
            ? grown
            : DrawWhole(budget, RandomFor(number)) with { DeadEnd = grown.DeadEnd };
    }

    private Attempt DrawWhole(WorkBudget budget, SeededRandom random) =>
        NewFinisher(budget, random).Refine(new PivotMds(network, budget, random).Draw(), isRough: true);

    /// <summary>Shards take turns at the streams of random numbers, so no two make the same attempt.</summary>
    private long StreamOf(int number) => (long)number * shard.Count + shard.Index;

    private SeededRandom RandomFor(int number) => new(context.Options.Seed, StreamOf(number));

    private Attempt Make(int number, int level, WorkBudget budget)
    {
        SeededRandom random = RandomFor(number);

        // Once the usual way has failed for a while, some attempts go another.
        bool isLate = level > UsualLevel;
        if (chain is not null && !(isLate && number % 4 == 0))
        {
            var search = new TorsionSearch(network, chain, budget, random);
            return NewFinisher(budget, random).Refine(search.Grow(Tolerance, redraws: 30 << Math.Min(level, 3)));
        }

        bool triesMds = survey.Order == VertexOrder.None ? level > 0 && number % 4 == 0 : isLate && number % 16 == 0;
        if (context.Options.Method == SolverMethod.Auto && triesMds)
        {
            return DrawWhole(budget, random);
        }

        // A lucky order helps more often than a wide beam, and costs far less.
        var beam = new Beam(network, SettingsFor(isLate && number % 16 > 1 ? UsualLevel : level), budget, random);
        double[]? points = beam.Grow(OrderFor(StreamOf(number), random, budget.Stop));
        Attempt attempt = points is null
            ? new Attempt(null, default, budget.Spent)
            : NewFinisher(budget, random).Refine(points);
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
        return IsStrict ? settings : settings with
        {
            LooseTolerance = Math.Min(resolution / 2, 2 * tolerance * Math.Pow(4, level)),
            MaxConcessions = 4 + network.VertexCount / 50,
        };
    }

    private Finisher NewFinisher(WorkBudget budget, SeededRandom random) =>
        new(context, network, Tolerance, budget, random);
}
