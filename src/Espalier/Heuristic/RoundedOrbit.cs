using System.Numerics;
using Espalier.Exact;
using Espalier.Geometry;
using Espalier.Numerics;
using Espalier.Runs;
using Espalier.Theory;

namespace Espalier.Heuristic;

/// <summary>
/// Rounded distances in a DMDGP order keep their symmetries: a reflection that no distance spans changes no error. So
/// one solution gives its whole orbit, though nothing shows that the rounding admits no others.
/// </summary>
internal static class RoundedOrbit
{
    /// <summary>Whether the question is for several solutions of such data, and not for an ensemble.</summary>
    public static bool Suits(SolverRun run) =>
        run is { Chain: not null, Given.HasIntervals: false, Options: { Torsions.Count: 0, MinRmsd: null } }
        && run.Options is not { Limit: 1, CountOnly: false, Sample: null };

    public static Outcome List(SolverRun run, Embedding solution)
    {
        int[] generators = GeneratorsOf(run, run.Chain!);
        var orbit = new Orbit<SpaceK>(new SpaceK(solution.Dimension), [.. solution.Coordinates], generators);
        BigInteger size = BigInteger.One << generators.Length;
        long? wanted = run.Options.CountOnly ? null : run.Options.Sample ?? run.Options.Limit;
        (BigInteger start, BigInteger end) = run.Options.Shard.RangeOf(BigInteger.Min(size, wanted ?? size));
        run.Sink.Exhibit([.. solution.Coordinates]);
        if (run.Options.CountOnly)
        {
            run.Sink.AddUnlisted(end - start);
        }
        else
        {
            run.Foresee(end - start);
            IEnumerable<BigInteger> indices = run.Options.Sample is int count
                ? new SeededRandom(run.Options.Seed).Distinct(size, count)
                : Range(start, end);
            foreach (BigInteger index in indices)
            {
                run.Watch.ThrowIfStopped();
                run.Sink.Offer(orbit[index]);
            }
        }

        return new Outcome(
            wanted <= size && run.Options.Sample is null ? SolveStatus.Solved : SolveStatus.Undecided,
            $"{(run.Options.CountOnly ? "Counted" : "Found")} {Phrases.Solutions(run.Sink.Count)} by reflecting one. "
                + "The distances are inexact, so there may be others.");
    }

    private static int[] GeneratorsOf(SolverRun run, Chain chain)
    {
        // A flat vertex passes its reflection on to the next. The first reflection is the mirror image of the whole.
        TreeWidths.Log2(run.Given, out int[] symmetryVertices);
        return
        [
            .. symmetryVertices.DistinctBy(chain.NextBranching)
                .Where(v => chain.NextBranching(v) < run.Given.VertexCount)
                .Skip(run.Sink.WantsOneHand ? 1 : 0),
        ];
    }

    private static IEnumerable<BigInteger> Range(BigInteger start, BigInteger end)
    {
        for (; start < end; start++)
        {
            yield return start;
        }
    }
}
