using System.Numerics;
using Espalier.Exact.Polishing;
using Espalier.Exact.Proof;
using Espalier.Geometry;
using Espalier.Rigidity;
using Espalier.Runs;
using Espalier.Verification;

namespace Espalier.Exact.Reflections;

/// <summary>The number of origins, and where they were kept, a way to each.</summary>
internal sealed record Census(BigInteger Count, Func<BigInteger, double[]> OriginAt)
{
    public static Census Of(List<double[]> origins) => new(origins.Count, number => origins[(int)number]);
}

/// <summary>Turns the choices of a search into origins: one verified solution of each orbit.</summary>
internal sealed class OriginFinder<TGeometry>(
    ErrorBounds bounds,
    Schedule schedule,
    Conformation<TGeometry> conformation,
    StepChoices<TGeometry> choices,
    SearchContext context,
    Ledger ledger)
    where TGeometry : struct, IGeometry
{
    private readonly ReflectionSearch<TGeometry> search = new(schedule, conformation, choices, context, ledger);
    private readonly LeafJudge judge = new(
        context, new SimplexProof(bounds, context, ledger) { Sides = conformation.Sides }, ledger, bounds.Simplices);

    /// <summary>Whether more than one has been met.</summary>
    public bool AreSeveral { get; private set; }

    private int StepCount => schedule.Steps.Length;

    /// <summary>One polished solution of each orbit, in the frame of the search and as it is delivered.</summary>
    public IEnumerable<(double[] Points, VerifiedSolution Solution)> All()
    {
        int count = 0;
        foreach (ulong[] _ in search.Assignments(0, StepCount))
        {
            double[] origin = Coordinates();
            if (Judge(origin, CaveatsOfSimplices() | search.CaveatsOf(0, StepCount)) is VerifiedSolution solution)
            {
                AreSeveral |= ++count > 1;
                yield return (origin, solution);
            }
        }
    }

    /// <summary>
    /// Counts the origins. Components are independent, so their choices multiply, if each fits as it stands. Refining
    /// moves the distances that components share, so origins that need it are gone through one by one.
    /// </summary>
    public Census TakeCensus(bool keepsOrigins)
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

        AreSeveral |= product > 1;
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
        IEnumerable<double[]> origins = All().Select(origin => origin.Points);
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
}
