namespace Espalier.Rigidity;

/// <summary>An order of the vertices, and the tree of hinges on that order.</summary>
/// <param name="given">The instance in its own order.</param>
/// <param name="order">The vertex at each place, or null if the order stays.</param>
/// <param name="tree">The hinges, by place.</param>
internal sealed class Arrangement(Instance given, int[]? order, HingeTree tree)
{
    public int[]? Order => order;

    public HingeTree Tree => tree;

    /// <summary>The instance in this order.</summary>
    public Instance Instance => field ??= order is null ? given : given.Reordered(order);

    /// <summary>The most reflections that were merged at once, if the tree was grown.</summary>
    public int HardestStep { get; init; }

    /// <summary>Coordinates from the instance's own order, in this one.</summary>
    public double[] Arrange(Embedding embedding)
    {
        double[] points = [.. embedding.Coordinates];
        for (int place = 0; place < order?.Length; place++)
        {
            embedding[order[place]].CopyTo(points.AsSpan(place * embedding.Dimension));
        }

        return points;
    }
}
