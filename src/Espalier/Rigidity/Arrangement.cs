namespace Espalier.Rigidity;

/// <summary>An order of the vertices, and the tree of hinges on that order.</summary>
/// <param name="Order">The vertex at each place.</param>
/// <param name="Tree">The hinges, by place.</param>
internal sealed record Arrangement(int[] Order, HingeTree Tree)
{
    /// <summary>A step of this size takes about as long as growing another tree.</summary>
    private const int MaxCheapStep = 22;

    /// <summary>A branched tree keeps K² coordinates for each vertex.</summary>
    private const long MaxCoordinates = 50_000_000;

    /// <summary>The most reflections that its growth merged at once.</summary>
    public int HardestStep { get; init; }

    /// <summary>The DMDGP order of a chain that has been renumbered, or null.</summary>
    public static Arrangement? OfChain(Instance instance, CancellationToken stop) =>
        ChainTracer.Trace(instance, stop) is int[] order
            ? new Arrangement(order, HingeTree.Path(instance.Dimension, order.Length))
            : null;

    /// <summary>The easier of the tree that grows by itself and that of the given order; null if there is none.</summary>
    /// <param name="instance">The distances.</param>
    /// <param name="order">A discretizable order, from whose start to grow.</param>
    /// <param name="wantsFaces">Whether hinges that are no faces are a drawback, as they are to proofs.</param>
    /// <param name="stop">The token of the run.</param>
    public static Arrangement? OfClusters(Instance instance, int[] order, bool wantsFaces, CancellationToken stop)
    {
        int k = instance.Dimension;
        if (order.Length <= k || (long)order.Length * k * k > MaxCoordinates)
        {
            return null;
        }

        Arrangement? grown = ClusterGrowth.From(instance, order.AsSpan(0, k), stop);
        if (CostOf(grown) == (MaxCheapStep, 0) || !Axioms.IsDdgp(instance))
        {
            return grown;
        }

        Arrangement? given = ClusterGrowth.InGivenOrder(instance, stop);
        return CostOf(given).CompareTo(CostOf(grown)) < 0 ? given : grown;

        (int Step, int OffFaces) CostOf(Arrangement? one) => one is null
            ? (int.MaxValue, 0)
            : (Math.Max(one.HardestStep, MaxCheapStep), wantsFaces ? one.Tree.CountOffFaces() : 0);
    }
}
