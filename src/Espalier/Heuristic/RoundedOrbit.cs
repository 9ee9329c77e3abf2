using System.Numerics;
using Espalier.Exact.Polishing;
using Espalier.Geometry;
using Espalier.Numerics;
using Espalier.Rigidity;
using Espalier.Runs;
using Espalier.Theory;

namespace Espalier.Heuristic;

/// <summary>
/// Rounded distances keep their symmetries: a reflection that no distance spans changes no error. So one
/// solution gives its whole orbit, though nothing shows that the rounding admits no others.
/// </summary>
internal sealed class RoundedOrbit(SearchContext context, Arrangement arrangement, SimplexTree simplices)
{
    /// <summary>The orbit, if the question is for several solutions of such data and not for ones far apart.</summary>
    public static RoundedOrbit? For(SearchContext context)
    {
        if (context.WantsAnyOne || context.Options.MinRmsd is not null
            || context.Arranger.Best(context.Stop) is not Arrangement arrangement)
        {
            return null;
        }

        var simplices = SimplexTree.Build(
            arrangement.Instance, arrangement.Tree, context.Tolerances, context.Resolution, context.Stop);
        return simplices is null ? null : new RoundedOrbit(context.Arranged(arrangement), arrangement, simplices);
    }

    public SearchReport List(Embedding solution)
    {
        SolverOptions options = context.Options;
        double[] origin = arrangement.Arrange(solution);
        var orbit = new OrbitListing<SpaceK>(
            new SpaceK(solution.Dimension), FindFreeHinges(), context, image => LeafJudge.Verify(context, image));
        long? limit = options is { CountOnly: false, Sample: null } ? options.Limit : null;
        (BigInteger start, BigInteger end) = options.Shard.RangeOf(BigInteger.Min(orbit.Size, limit ?? orbit.Size));
        if (options.CountOnly)
        {
            context.Sink.AddUnlisted(end - start);
        }
        else if (options.Sample is int size)
        {
            foreach (BigInteger index in new SeededRandom(options.Seed).Distinct(orbit.Size, size))
            {
                orbit.DeliverOne(origin, index);
            }
        }
        else
        {
            context.ForeseeListing(end - start);
            orbit.DeliverRange(origin, start, end);
        }

        return new SearchReport(limit <= orbit.Size && orbit.Rejected == 0 ? Ending.Satisfied : Ending.Reflected);
    }

    /// <summary>The first stands for the mirror image of the whole.</summary>
    private FreeHinges FindFreeHinges()
    {
        var schedule = Schedule.Of(context.Instance, simplices.Tree, simplices.IsFlat, context.Stop);
        IEnumerable<int> free = schedule.FreeReflections().Where(v => !simplices.IsFlat(v));
        return new FreeHinges(simplices.Tree, [.. free.Skip(context.Sink.WantsOneHand ? 1 : 0)], schedule.CarrierOf);
    }
}
