namespace Espalier.Rigidity;

/// <summary>Finds the orders and trees of an instance, each once, for all the methods of a run.</summary>
internal sealed class Arranger(Instance instance)
{
    /// <summary>A step of this size takes about as long as growing another tree.</summary>
    private const int MaxCheapStep = 22;

    /// <summary>With so many vertices to each, hinges off the faces seldom enlarge each other's errors.</summary>
    private const int VerticesPerOffFace = 200;

    /// <summary>A branched tree keeps K² coordinates for each vertex.</summary>
    private const long MaxCoordinates = 50_000_000;

    private Found? chain, clusters;
    private int[]? sequence;

    /// <summary>A path if there is one, or else a branched tree; null if there is neither.</summary>
    public Arrangement? Best(CancellationToken stop) => Chain(stop) ?? Clusters(stop);

    /// <summary>The given order if it has the distances of a DMDGP one, or else a chain that can be traced.</summary>
    public Arrangement? Chain(CancellationToken stop) => (chain ??= new Found(FindChain(stop))).Arrangement;

    /// <summary>The best of a few branched trees, or null if none has every vertex.</summary>
    public Arrangement? Clusters(CancellationToken stop) => (clusters ??= new Found(FindClusters(stop))).Arrangement;

    /// <inheritdoc cref="OrderFinder.Find"/>
    public int[] Sequence(CancellationToken stop) => sequence ??= OrderFinder.Find(instance, stop);

    private (int Step, int NonCliques, int OffFaces) CostOf(Arrangement arrangement)
    {
        HingeTree tree = arrangement.Tree;
        int[] offFaces = [.. tree.OffFaces()];
        return (Math.Max(arrangement.HardestStep, MaxCheapStep), offFaces.Count(StandsOnNoClique), offFaces.Length);

        bool StandsOnNoClique(int v)
        {
            int[] hinge = Array.ConvertAll([.. tree.HingeOf(v)], place => arrangement.Order![place]);
            return hinge.Any(a => hinge.Any(b => a < b && !instance.TryGetEdge(a, b, out _)));
        }
    }

    private Arrangement? FindChain(CancellationToken stop)
    {
        bool isGiven = Axioms.MissingDistance(instance) is null;
        int[]? order = isGiven ? null : ChainTracer.Trace(instance, stop);
        return isGiven || order is not null
            ? new Arrangement(instance, order, HingeTree.Path(instance.Dimension, instance.VertexCount))
            : null;
    }

    /// <summary>Grows trees by one rule after another, until one is good enough.</summary>
    private Arrangement? FindClusters(CancellationToken stop)
    {
        int n = instance.VertexCount, k = instance.Dimension;
        if (n <= k || (long)n * k * k > MaxCoordinates || Sequence(stop).Length < n)
        {
            return null;
        }

        int[] start = Sequence(stop)[..k];
        Func<Arrangement?>[] growths =
        [
            () => ClusterGrowth.From(instance, start, FaceRule.Plumpest, stop),
            () => Axioms.IsDdgp(instance) ? ClusterGrowth.InGivenOrder(instance, stop) : null,
            () => ClusterGrowth.From(instance, start, FaceRule.Nearest, stop),
            () => ClusterGrowth.From(instance, start, FaceRule.Latest, stop),
        ];
        Arrangement? best = null;
        foreach (Func<Arrangement?> grow in growths)
        {
            if (grow() is Arrangement next && (best is null || CostOf(next).CompareTo(CostOf(best)) < 0))
            {
                best = next;
            }

            if (best is not null && CostOf(best) is (MaxCheapStep, _, int off) && off <= n / VerticesPerOffFace)
            {
                break;
            }
        }

        return best;
    }

    private sealed record Found(Arrangement? Arrangement);
}
