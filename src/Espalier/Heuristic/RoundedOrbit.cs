using System.Numerics;
using Espalier.Exact.Polishing;
using Espalier.Geometry;
using Espalier.Numerics;
using Espalier.Runs;
using Espalier.Theory;

namespace Espalier.Heuristic;

/// <summary>
/// Rounded distances in a DMDGP order keep their symmetries: a reflection that no distance spans changes no error. So
/// one solution gives its whole orbit, though nothing shows that the rounding admits no others.
/// </summary>
internal sealed class RoundedOrbit(SearchContext context, SimplexTree simplices)
{
    /// <summary>The orbit, if the question is for several solutions of such data and not for ones far apart.</summary>
    public static RoundedOrbit? For(SearchContext context)
    {
        if (context.WantsAnyOne || context.Options.MinRmsd is not null)
        {
            return null;
        }

        var simplices = SimplexTree.Build(context.Instance, context.Tolerances, context.Resolution, out _, context.Stop);
        return simplices is null ? null : new RoundedOrbit(context, simplices);
    }

    public SearchReport List(Embedding solution)
    {
        SolverOptions options = context.Options;
        double[] origin = [.. solution.Coordinates];
        var orbit = new OrbitListing<SpaceK>(
            new SpaceK(solution.Dimension), new Rigidity.FreeHinges(simplices.Tree, Generators()), context, image => LeafJudge.Verify(context, image));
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

    /// <summary>
    /// A flat vertex passes its reflection on to the next. The first is the mirror image of the whole.
    /// </summary>
    private int[] Generators()
    {
        TreeWidths.Log2(context.Instance, out int[] symmetryVertices);
        return
        [
            .. symmetryVertices.DistinctBy(simplices.NextBranching)
                .Where(v => simplices.NextBranching(v) < context.Instance.VertexCount)
                .Skip(context.Sink.WantsOneHand ? 1 : 0),
        ];
    }
}
