using System.Numerics;
using Espalier.Geometry;
using Espalier.Numerics;
using Espalier.Rigidity;
using Espalier.Runs;
using Espalier.Theory;

namespace Espalier.Exact.Reflections;

/// <summary>
/// The default method for a DMDGP order: the search decides the reflections that pruning edges cover, and the pruning
/// group turns each of its answers into a whole orbit of solutions with no more search.
/// </summary>
internal sealed class ReflectionMethod<TGeometry>
    where TGeometry : struct, IGeometry
{
    /// <summary>A join of this size takes some days.</summary>
    private const int LargestFeasibleStep = 60;

    private readonly TGeometry geometry;
    private readonly SolverRun run;
    private readonly ReflectionSearch<TGeometry> search;
    private readonly int[] generators;
    private readonly Shard shardOfListing;

    public ReflectionMethod(TGeometry geometry, Chain chain, SolverRun run)
    {
        this.geometry = geometry;
        this.run = run;
        var schedule = Schedule.Of(chain);
        run.ForeseeSearch(
            schedule.Hardest.Size, LargestFeasibleStep + BitOperations.Log2((uint)run.Options.Shard.Count));
        bool sharesSearch = schedule.Hardest.Size >= Schedule.SharedStep;
        shardOfListing = sharesSearch ? default : run.Options.Shard;
        search = new ReflectionSearch<TGeometry>(geometry, chain, schedule, run)
        {
            ShardOfHardestStep = sharesSearch ? run.Options.Shard : default,
        };

        // The first free reflection is the mirror image of the whole.
        int[] free = schedule.FreeReflections();
        generators = run.Sink.WantsOneHand && free.Length > 0 ? free[1..] : free;
    }

    private BigInteger OrbitSize => BigInteger.One << generators.Length;

    private int StepCount => search.Schedule.Steps.Length;

    /// <summary>Does what the options ask, and returns whether that took in every solution.</summary>
    public bool Solve() =>
        run.Options.CountOnly ? Count()
        : run.Options.Sample is int size ? Sample(size)
        : List();

    private bool Count()
    {
        BigInteger total = CountAll();
        if (!total.IsZero && search.Conformation.ToCoordinates() is var first && run.TryPolish(first))
        {
            run.Sink.Exhibit(first);
            (BigInteger start, BigInteger end) = shardOfListing.RangeOf(total);
            run.Sink.AddUnlisted(end - start);
        }

        return true;
    }

    /// <summary>Multiplies the choices of the components, and leaves the first of each in the conformation.</summary>
    private BigInteger CountAll()
    {
        BigInteger product = 1;
        foreach ((int first, int end) in Components().TakeWhile(_ => !product.IsZero))
        {
            (ulong[] best, long count) = ([], 0);
            foreach (ulong[] masks in search.Assignments(first, end))
            {
                best = count++ == 0 ? [.. masks] : best;
            }

            Apply(first, best);
            product = count == 1 ? product : product * count;
        }

        return product * OrbitSize;
    }

    private bool List()
    {
        BigInteger start = 0;
        BigInteger? end = run.Options.Limit;
        if (shardOfListing.Count > 1)
        {
            BigInteger total = CountAll();
            (start, end) = shardOfListing.RangeOf(BigInteger.Min(total, end ?? total));
        }

        BigInteger offset = 0;
        foreach (double[] origin in Origins())
        {
            if (offset.IsZero)
            {
                run.Sink.Exhibit(origin);
                WarnOfChanceFit();
                run.Foresee(BigInteger.Min((end ?? OrbitSize) - start, OrbitSize));
            }

            ListOrbit(origin, BigInteger.Max(start - offset, 0), BigInteger.Min(OrbitSize, end - offset ?? OrbitSize));
            offset += OrbitSize;
            if (offset >= end)
            {
                return shardOfListing.Count > 1 && run.Options.Limit is null;
            }
        }

        return true;
    }

    private void WarnOfChanceFit()
    {
        if (search.Schedule.IsHardestStepUnconfirmed())
        {
            (int size, Edge edge) = (search.Schedule.Hardest.Size, run.Instance.Edges[search.Schedule.Hardest.Edge]);
            run.Warn(
                $"the distance between {run.Instance.Describe([edge.U, edge.V])} alone decides {size} reflections; "
                    + "many choices may fit it by chance, so this solution need not be the one that it was measured on"
            );
        }
    }

    private void ListOrbit(double[] origin, BigInteger start, BigInteger end)
    {
        if (start.IsZero && end.IsOne)
        {
            run.Sink.Offer(origin);
            return;
        }

        var orbit = new Orbit<TGeometry>(geometry, origin, generators);
        int batchSize = run.BatchSize, threads = end - start > 4 * batchSize ? run.Threads : 1;
        BigInteger listed = 0;
        foreach (List<CheckedSolution?> batch in OrderedPipeline<BigInteger, List<CheckedSolution?>>.Run(
                Starts(), Prepare, threads, run.Watch))
        {
            batch.ForEach(run.Sink.Deliver);
            listed += batch.Count;
            run.Watch.Report("Listing solutions", Math.Exp(BigInteger.Log(listed) - BigInteger.Log(end - start)));
            if (listed < end - start)
            {
                run.Watch.ThrowIfStopped();
            }
        }

        IEnumerable<BigInteger> Starts()
        {
            for (BigInteger index = start; index < end; index += batchSize)
            {
                yield return index;
            }
        }

        IEnumerable<List<CheckedSolution?>> Prepare(BigInteger index) =>
            [[.. orbit.Range(index, (int)BigInteger.Min(batchSize, end - index)).Select(run.Sink.Check)]];
    }

    /// <summary>
    /// Numbers the solutions, by each component's choices and then the orbit, and draws distinct numbers.
    /// </summary>
    private bool Sample(int size)
    {
        BigInteger total = OrbitSize;
        var ambiguous = new List<(int First, List<ulong[]> Choices)>();
        foreach ((int first, int end) in Components())
        {
            List<ulong[]> choices = [.. search.Assignments(first, end).Select(masks => masks.ToArray())];
            if (choices.Count == 0)
            {
                return true;
            }

            Apply(first, choices[0]);
            if (choices.Count > 1)
            {
                total *= choices.Count;
                ambiguous.Add((first, choices));
            }
        }

        run.Sink.Exhibit(search.Conformation.ToCoordinates());
        foreach (BigInteger number in new SeededRandom(run.Options.Seed).Distinct(total, size))
        {
            run.Watch.ThrowIfStopped();
            BigInteger rest = number;
            foreach ((int first, List<ulong[]> choices) in ambiguous)
            {
                rest = BigInteger.DivRem(rest, choices.Count, out BigInteger choice);
                Apply(first, choices[(int)choice]);
            }

            run.Sink.Offer(new Orbit<TGeometry>(geometry, search.Conformation.ToCoordinates(), generators)[rest]);
        }

        return total <= size;
    }

    private void Apply(int first, ulong[] masks)
    {
        for (int i = 0; i < masks.Length; i++)
        {
            search.Apply(first + i, masks[i]);
        }
    }

    /// <summary>One polished solution of each orbit.</summary>
    private IEnumerable<double[]> Origins()
    {
        foreach (ulong[] _ in search.Assignments(0, StepCount))
        {
            double[] origin = search.Conformation.ToCoordinates();
            if (run.TryPolish(origin))
            {
                yield return origin;
            }
        }
    }

    private IEnumerable<(int First, int End)> Components() =>
        search.Schedule.ComponentEnds.Prepend(0).Zip(search.Schedule.ComponentEnds);
}
