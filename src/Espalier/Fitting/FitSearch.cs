using Espalier.Fitting.Starts;
using Espalier.Heuristic;
using Espalier.Heuristic.Refinement;
using Espalier.Numerics;
using Espalier.Runs;

namespace Espalier.Fitting;

/// <summary>
/// Finds the basin of the best fit. A nearly complete matrix has only one. Wide intervals are annealed. Anything else
/// gets one start after another, until the best is plainly right or enough of them agree.
/// </summary>
/// <param name="context">The run.</param>
/// <param name="network">The distances, with those between anchors.</param>
/// <param name="measured">The distances without those.</param>
internal sealed class FitSearch(SearchContext context, Network network, Instance measured)
{
    /// <summary>The work after which no more starts are made.</summary>
    private const long MaxWork = 400_000_000;

    /// <summary>A start below this work costs less than a thread, and one more of them must agree.</summary>
    private const long CheapWork = 500_000;

    private const int MaxStarts = 32, QuickStarts = 6, StartsPerRound = 2;

    /// <summary>Losses that differ by less than this share are taken for those of one minimum.</summary>
    private const double Agreement = 0.005;

    /// <summary>With fewer distances, the residuals cannot show that a fit is right.</summary>
    private const int MinEdgesToTrust = 2000;

    /// <summary>Blunders crowd about one in so many vertices by chance.</summary>
    private const int VerticesPerCrowded = 1000;

    private readonly NoiseGauge gauge = new(context, network);

    /// <summary>Coordinates to show if the search is cut short.</summary>
    public Embedding? FirstFit { get; private set; }

    /// <summary>
    /// Whether the points found are the mean of the likely ones. A descent from there only fits the noise, and ends
    /// farther from the truth.
    /// </summary>
    public bool IsAnnealed { get; private set; }

    private Network Unanchored =>
        field ??= measured == network.Instance ? network : new Network(measured, network.Torsions);

    /// <summary>A guess, for want of a fit.</summary>
    private double FirstNoise => network.Spacing / 50;

    /// <summary>Whether there are distances alone. Torsions and intervals are better met by growth.</summary>
    private bool IsPlain => network.Torsions.Count == 0 && !measured.HasIntervals;

    /// <summary>Whether there are many distances, and twice as many as a fit can absorb.</summary>
    private bool IsWellChecked =>
        IsPlain && measured.Edges.Length >= Math.Max(MinEdgesToTrust, 2L * network.Dimension * network.VertexCount);

    /// <summary>The best basin found: points with the network's stride, on the anchors.</summary>
    public double[] Find() => Search(isAdjusted: true);

    /// <summary>A quick fit, to show what a failed search was up against.</summary>
    public static Attempt QuickFit(SearchContext context, Network network)
    {
        var search = new FitSearch(context, network, network.Instance);
        double[] points = search.Search(isAdjusted: false);
        Penalty penalty = search.NewStart(0).Measure(points, noise: double.PositiveInfinity);
        return new Attempt(network.Narrow(points), penalty, Work: 0);
    }

    private static double[] SearchCore(SearchContext core) =>
        new FitSearch(core, new Network(core.Instance, []), core.Measured).TryStarts(QuickStarts, hubs: null);

    /// <param name="isAdjusted">Whether an adjustment follows. If not, it is short, and ends at a minimum.</param>
    private double[] Search(bool isAdjusted)
    {
        if (context.Options.StartPoint is Embedding given)
        {
            return NewStart(0).From(network.Widen(given.Coordinates), Unanchored, FirstNoise).Points;
        }

        if (DenseStart.Suits(network))
        {
            context.ReportProgress("Fitting");
            var random = new SeededRandom(context.Options.Seed);
            double[] points = new DenseStart(network, random, context.Stop).Draw();
            return isAdjusted
                ? network.Widen(context.InUsersFrame(network.Narrow(points)))
                : NewStart(0).From(points, Unanchored, gauge.Of(points)).Points;
        }

        var hubs = HubNetwork.Of(context, network);
        return isAdjusted && hubs is null && Annealing.Suits(network, measured)
            ? Anneal()
            : TryStarts(isAdjusted ? MaxStarts : QuickStarts, hubs);
    }

    /// <summary>The better of two runs.</summary>
    private double[] Anneal()
    {
        Network[] networks = [Unanchored, network];
        var runs = new (double[] Points, double Loss)[networks.Length];
        Workers.For(runs.Length, context.Threads, i => runs[i] = NewStart(i).ByAnnealing(networks[i]));
        IsAnnealed = true;
        return runs.MinBy(run => run.Loss).Points;
    }

    private double[] TryStarts(int maxStarts, HubNetwork? hubs)
    {
        Minimum first = Descend(number: 0, FirstNoise, hubs);
        FirstFit = Embedding.Adopt(network.Dimension, network.Narrow(first.Points));
        if (hubs?.IsAnchored ?? IsPlainlyRight(first))
        {
            return first.Points;
        }

        bool isCheap = first.Work < CheapWork && hubs is null;
        int quorum = isCheap ? 3 : 2;
        Start judge = NewStart(0);
        Minimum[] leaders = [first];
        long spent = first.Work;
        for (int made = 1; made < maxStarts && spent < MaxWork;)
        {
            var fits = new Minimum[made == 1 ? 1 : StartsPerRound];
            double noise = leaders[0].Noise;
            Workers.For(fits.Length, isCheap ? 1 : context.Threads, i => fits[i] = Descend(made + i, noise, hubs));
            made += fits.Length;
            spent += fits.Sum(fit => fit.Work);
            (leaders, bool isConfirmed) = Rank([.. leaders, .. fits], quorum, judge);
            if (isConfirmed || (hubs is null && IsPlainlyRight(leaders[0])))
            {
                break;
            }
        }

        return leaders[0].Points;
    }

    /// <summary>The best few fits. The first is confirmed if it is exact, or they are a quorum and agree.</summary>
    private (Minimum[] Leaders, bool IsConfirmed) Rank(Minimum[] fits, int quorum, Start judge)
    {
        double noise = fits.Min(fit => fit.Noise);
        Penalty[] penalties = Array.ConvertAll(fits, fit => judge.Measure(fit.Points, noise));
        int[] ranks = [.. Enumerable.Range(0, fits.Length).OrderBy(i => penalties[i].Value).Take(quorum)];
        Penalty best = penalties[ranks[0]];

        // The share of a gross blunder's loss could hide any difference, so the noise sets a limit.
        double margin = Math.Min(Agreement * best.Value, measured.Edges.Length * noise * noise);
        bool agree = ranks.Length == quorum && penalties[ranks[^1]].Value <= best.Value + margin;
        return (Array.ConvertAll(ranks, i => fits[i]), agree || best.MaxViolation <= context.Tolerances.Strict);
    }

    /// <summary>Whether a fit needs no second opinion: most distances fit, and the rest are scattered.</summary>
    private bool IsPlainlyRight(Minimum fit)
    {
        if (!IsWellChecked || fit.Noise > network.Spacing / 10)
        {
            return false;
        }

        var crowding = new Crowding(network, fit.Points, NoiseGauge.Outlying * fit.Noise, context.Stop);
        return crowding.CountClustered() <= network.VertexCount / VerticesPerCrowded;
    }

    /// <summary>Makes one start, with a guess at the noise, and takes it to its minimum.</summary>
    private Minimum Descend(int number, double noise, HubNetwork? hubs)
    {
        Start start = NewStart(number);
        if (hubs is not null)
        {
            return start.ByHubs(hubs, SearchCore, noise);
        }

        // The long distances between anchors can be all that holds a sparse network, but they bend a dense one's start.
        Network over = number % 3 == 2 ? network : Unanchored;
        int startsPerScaling = IsPlain ? 2 : 4;
        return number % startsPerScaling == 0
            ? start.ByScaling(over, isLifted: number > 0 || !IsWellChecked)
            : start.ByGrowth(over, noise, isThorough: number > 3);
    }

    private Start NewStart(int number)
    {
        context.ReportProgress("Fitting");
        return new Start(context, network, gauge, number);
    }
}
