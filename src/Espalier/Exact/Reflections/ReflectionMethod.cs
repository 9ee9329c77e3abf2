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
    private readonly ReflectionSearch<TGeometry> search;
    private readonly LeafJudge judge;
    private readonly Shard shardOfListing;
    private bool hasSeveralOrigins;

    public ReflectionMethod(TGeometry geometry, ErrorBounds bounds, SearchContext context)
    {
        this.bounds = bounds;
        this.context = context;
        schedule = Schedule.Of(context.Instance, bounds.Simplices.Tree, bounds.Simplices.IsFlat, context.Stop);
        long choicesOfHardest = 1L << Math.Min(schedule.Hardest.Size, MaxFeasibleStep);
        ledger = new Ledger(context, workOfSearch: choicesOfHardest / ChoicesPerWork);
        conformation = new Conformation<TGeometry>(geometry, bounds.Simplices, schedule);
        var proof = new SimplexProof(bounds, context, ledger) { Sides = conformation.Sides };
        judge = new LeafJudge(context, proof, ledger, bounds.Simplices);

        bool sharesSearch = schedule.Hardest.Size >= Schedule.SharedStep;
        shardOfListing = sharesSearch ? default : context.Options.Shard;
        choices = new StepChoices<TGeometry>(bounds, schedule, conformation, context, ledger)
        {
            ShardOfHardestStep = sharesSearch ? context.Options.Shard : default,
        };
        search = new ReflectionSearch<TGeometry>(schedule, conformation, choices, context, ledger);
    }

    private int StepCount => schedule.Steps.Length;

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
        return hasSeveralOrigins && vertices.Any(v => bounds.IsNearlyFlat(v) && !bounds.Simplices.IsFlat(v));
    }

    private Ending Count()
    {
        (BigInteger start, BigInteger end) = shardOfListing.RangeOf(TakeCensus(keepsOrigins: false).Count * Orbit.Size);
        context.Sink.AddUnlisted(end - start);
        return Ending.Exhausted;
    }

    /// <summary>Numbers the solutions, by origin and then by orbit, and draws distinct numbers.</summary>
    private Ending Sample(int size)
    {
        Census census = TakeCensus(keepsOrigins: true);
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

        BigInteger total = TakeCensus(keepsOrigins: false).Count * Orbit.Size;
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
        foreach ((double[] origin, VerifiedSolution solution) in Origins())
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

    /// <summary>
    /// Counts the origins. Components are independent, so their choices multiply, if each fits as it stands. Refining
    /// moves the distances that components share, so origins that need it are gone through one by one.
    /// </summary>
    private Census TakeCensus(bool keepsOrigins)
    {
        BigInteger product = 1;
        Caveats caveats = CaveatsOfSimplices();
        var ambiguous = new List<(int First, List<ulong[]> Choices)>();
        foreach ((int first, int end) in schedule.ComponentEnds.Prepend(0).Zip(schedule.ComponentEnds))
        {
            List<ulong[]> assignments = [];
            long count = 0;
            foreach (ulong[] masks in search.Assignments(first, end))
            {
                caveats |= search.CaveatsOf(first, end);
                count++;
                if (count == 1 || keepsOrigins)
                {
                    assignments.Add([.. masks]);
                }

                if (count > 1 && caveats.NeedRefining())
                {
                    return TakeCensusOneByOne(keepsOrigins);
                }
            }

            if (count == 0)
            {
                return Census.Of([]);
            }

            Apply(first, assignments[0]);
            if (count > 1)
            {
                product *= count;
                ambiguous.Add((first, assignments));
            }
        }

        hasSeveralOrigins |= product > 1;
        if (product > 1 && caveats.NeedRefining())
        {
            return TakeCensusOneByOne(keepsOrigins);
        }

        double[] best = Coordinates();
        if (Judge(best, caveats) is null)
        {
            if (product > 1)
            {
                ledger.RecordDoubt();
            }

            return Census.Of([]);
        }

        return product.IsOne ? Census.Of([best]) : new Census(product, number => Combine(ambiguous, number));
    }

    private Census TakeCensusOneByOne(bool keepsOrigins)
    {
        ledger.Budget.Renew();
        IEnumerable<double[]> origins = Origins().Select(origin => origin.Points);
        return keepsOrigins ? Census.Of([.. origins]) : Census.Of([]) with { Count = origins.LongCount() };
    }

    /// <summary>The origin whose digits, in mixed radix, choose among the choices of each component.</summary>
    private double[] Combine(List<(int First, List<ulong[]> Choices)> components, BigInteger number)
    {
        foreach ((int first, List<ulong[]> assignments) in components)
        {
            number = BigInteger.DivRem(number, assignments.Count, out BigInteger digit);
            Apply(first, assignments[(int)digit]);
        }

        return Coordinates();
    }

    /// <summary>One polished solution of each orbit, in the frame of the search and as it is delivered.</summary>
    private IEnumerable<(double[] Points, VerifiedSolution Solution)> Origins()
    {
        int count = 0;
        foreach (ulong[] _ in search.Assignments(0, StepCount))
        {
            double[] origin = Coordinates();
            if (Judge(origin, CaveatsOfSimplices() | search.CaveatsOf(0, StepCount)) is VerifiedSolution solution)
            {
                hasSeveralOrigins |= ++count > 1;
                yield return (origin, solution);
            }
        }
    }

    /// <summary>The current conformation. A path is polished as a leaf, from its coordinates alone.</summary>
    private double[] Coordinates()
    {
        double[] points = conformation.ToCoordinates();
        if (schedule.Tree.IsPath || MaxErrorOf(points) <= context.Tolerances.Polished)
        {
            return points;
        }

        double[] polished = HeightPolisher.Polish(bounds.Simplices, conformation, context.Stop);
        return MaxErrorOf(polished) < MaxErrorOf(points) ? polished : points;

        double MaxErrorOf(double[] all) => Polisher.MaxViolation(context.Instance.Edges, all, schedule.Tree.Dimension);
    }

    private VerifiedSolution? Judge(double[] origin, Caveats caveats)
    {
        VerifiedSolution? solution = judge.Judge(origin, caveats);
        if (solution is not null)
        {
            context.Sink.Represent(solution);
        }

        return solution;
    }

    /// <summary>
    /// They bear only on whether a list is complete, and finding them costs more than one solution does.
    /// </summary>
    private Caveats CaveatsOfSimplices() => context.WantsAnyOne ? Caveats.None : bounds.Caveats;

    private void Apply(int first, ulong[] masks)
    {
        for (int i = 0; i < masks.Length; i++)
        {
            search.Apply(first + i, masks[i]);
        }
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

    /// <summary>The number of origins, and where they were kept, a way to each.</summary>
    private sealed record Census(BigInteger Count, Func<BigInteger, double[]> OriginAt)
    {
        public static Census Of(List<double[]> origins) => new(origins.Count, number => origins[(int)number]);
    }
}
