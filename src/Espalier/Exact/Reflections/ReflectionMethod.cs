using System.Numerics;
using Espalier.Exact.Polishing;
using Espalier.Exact.Proof;
using Espalier.Geometry;
using Espalier.Numerics;
using Espalier.Rigidity;
using Espalier.Runs;
using Espalier.Verification;

namespace Espalier.Exact.Reflections;

/// <summary>
/// The default method: the search decides the reflections inside each rigid cluster, and the free ones between the
/// clusters turn each of its answers, an origin, into a whole orbit of solutions with no more search.
/// </summary>
internal sealed class ReflectionMethod<TGeometry>
    where TGeometry : struct, IGeometry
{
    /// <summary>A join of this size takes some days.</summary>
    private const int MaxFeasibleStep = 60;

    /// <summary>A large join gets through about so many choices in the time of one distance.</summary>
    private const int ChoicesPerWork = 512;

    private readonly SearchContext context;
    private readonly ErrorBounds bounds;
    private readonly Ledger ledger;
    private readonly Schedule schedule;
    private readonly Conformation<TGeometry> conformation;
    private readonly StepChoices<TGeometry> choices;
    private readonly OriginFinder<TGeometry> origins;
    private readonly Shard shardOfListing;

    public ReflectionMethod(TGeometry geometry, ErrorBounds bounds, SearchContext context)
    {
        this.bounds = bounds;
        this.context = context;
        schedule = Schedule.Of(context.Instance, bounds.Simplices.Tree, bounds.Simplices.IsFlat, context.Stop);
        long choicesOfHardest = 1L << Math.Min(schedule.Hardest.Size, MaxFeasibleStep);
        ledger = new Ledger(context, workOfSearch: choicesOfHardest / ChoicesPerWork);
        conformation = new Conformation<TGeometry>(geometry, bounds.Simplices, schedule);

        bool sharesSearch = schedule.Hardest.Size >= Schedule.SharedStep;
        shardOfListing = sharesSearch ? default : context.Options.Shard;
        choices = new StepChoices<TGeometry>(bounds, schedule, conformation, context, ledger)
        {
            ShareOfHardestStep = sharesSearch ? new JoinShare(context.Options.Shard) : JoinShare.Whole,
        };
        origins = new OriginFinder<TGeometry>(bounds, schedule, conformation, choices, context, ledger);
    }

    /// <summary>Known only with an origin, as that shows which vertices over no clique are flat.</summary>
    private int[] FreeReflections => field ??= Array.FindAll(schedule.FreeReflections(), v => !conformation.IsFlat(v));

    /// <summary>The first free reflection stands for the mirror image of the whole.</summary>
    private OrbitListing<TGeometry> Orbit => field ??= new(
        conformation.Geometry,
        new FreeHinges(schedule.Tree, [.. FreeReflections.Skip(context.Sink.WantsOneHand ? 1 : 0)], schedule.CarrierOf),
        context,
        image => LeafJudge.Verify(context, image));

    public SearchReport Run()
    {
        int maxStep = MaxFeasibleStep + BitOperations.Log2((uint)context.Options.Shard.Count);
        context.ForeseeSearch(schedule.Hardest.Size, maxStep);
        Ending ending = context.Options switch
        {
            { CountOnly: true } => Count(),
            { Sample: int size } => Sample(size),
            _ => List(),
        };
        SearchReport report = ledger.ToReport(ending);
        return context.Sink.First is null ? report : report with
        {
            Doubts = ledger.Doubts + Orbit.Rejected,
            IsBlurred = ledger.IsBlurred || (!context.WantsAnyOne && DependsOnOrder()),
            Ambiguous = HingedGroups.Of(context, schedule.Tree, FreeReflections, schedule.CarrierOf),
            KnowsAmbiguous = !choices.HasMetTie && !context.MayBeInexact,
        };
    }

    /// <summary>
    /// Whether an order of our own choosing may count otherwise than the user's would. Sides are taken over other
    /// hinges there, which matters if a vertex is within a few tolerances of a hinge or a neighbour.
    /// </summary>
    private bool DependsOnOrder()
    {
        if (!context.IsReordered)
        {
            return false;
        }

        double tolerance = context.Tolerances.Relaxed, close = 2 * tolerance / SimplexErrors.MaxDisplacement;
        foreach (ref readonly Edge edge in context.Instance.Edges)
        {
            if (edge.Lower > 0 && edge.Lower < close)
            {
                return true;
            }
        }

        IEnumerable<int> vertices = Enumerable.Range(0, context.Instance.VertexCount);
        return origins.AreSeveral && vertices.Any(v => bounds.IsNearlyFlat(v) && !bounds.Simplices.IsFlat(v));
    }

    private Ending Count()
    {
        BigInteger total = origins.TakeCensus(keepsOrigins: false).Count * Orbit.Size;
        (BigInteger start, BigInteger end) = shardOfListing.RangeOf(total);
        context.Sink.AddUnlisted(end - start);
        return Ending.Exhausted;
    }

    /// <summary>Numbers the solutions, by origin and then by orbit, and draws distinct numbers.</summary>
    private Ending Sample(int size)
    {
        Census census = origins.TakeCensus(keepsOrigins: true);
        BigInteger total = census.Count * Orbit.Size;
        foreach (BigInteger number in new SeededRandom(context.Options.Seed).Distinct(total, size))
        {
            (BigInteger image, BigInteger origin) = BigInteger.DivRem(number, census.Count);
            Orbit.DeliverOne(census.OriginAt(origin), image);
        }

        return total <= size ? Ending.Exhausted : Ending.Satisfied;
    }

    private Ending List()
    {
        if (shardOfListing.Count == 1)
        {
            return ListRange(0, context.Options.Limit) ? Ending.Satisfied : Ending.Exhausted;
        }

        BigInteger total = origins.TakeCensus(keepsOrigins: false).Count * Orbit.Size;
        BigInteger wanted = BigInteger.Min(total, context.Options.Limit ?? total);
        (BigInteger start, BigInteger end) = shardOfListing.RangeOf(wanted);
        if (start < end)
        {
            ledger.Budget.Renew();
            ListRange(start, end);
        }

        return total >= context.Options.Limit ? Ending.Satisfied : Ending.Exhausted;
    }

    /// <summary>Lists the solutions of a range of numbers, and returns whether it came to the end of that.</summary>
    private bool ListRange(BigInteger start, BigInteger? end)
    {
        BigInteger offset = 0;
        foreach ((double[] origin, VerifiedSolution solution) in origins.All())
        {
            if (offset.IsZero)
            {
                WarnOfChanceFit();
                context.ForeseeListing(BigInteger.Min((end ?? Orbit.Size) - start, Orbit.Size));
            }

            BigInteger from = BigInteger.Max(start - offset, 0);
            BigInteger to = BigInteger.Min(Orbit.Size, end - offset ?? Orbit.Size);
            if (from.IsZero && to.IsOne)
            {
                context.Sink.Deliver(solution);
            }
            else if (from < to)
            {
                Orbit.DeliverRange(origin, from, to);
            }

            offset += Orbit.Size;
            if (offset >= end)
            {
                return true;
            }
        }

        return false;
    }

    private void WarnOfChanceFit()
    {
        if (schedule.IsHardestStepUnconfirmed())
        {
            Edge edge = context.Instance.Edges[schedule.Hardest.Edge];
            context.Warn($"the distance between {context.Instance.Describe([edge.U, edge.V])} alone decides "
                + $"{schedule.Hardest.Size} reflections; many choices may fit it by chance, "
                + "so this solution need not be the one that it was measured on");
        }
    }
}
