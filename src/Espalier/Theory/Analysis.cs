using Espalier.Rigidity;

namespace Espalier.Theory;

/// <summary>What the graph of an instance says about its search, found without searching.</summary>
public sealed class Analysis
{
    private Analysis(Instance instance)
    {
        OrderDefect = Axioms.FindDefect(instance)?.Description;
        if (OrderDefect is null)
        {
            Order = VertexOrder.Dmdgp;
            Tree = new TreeShape(instance);
            return;
        }

        // Counting neighbours is not enough for a DDGP order, whose first K vertices must also span a hyperplane.
        int[] sequence = OrderFinder.Find(instance, CancellationToken.None);
        Order = sequence.Length < instance.VertexCount ? VertexOrder.None
            : Axioms.IsDdgp(instance) ? VertexOrder.Ddgp
            : VertexOrder.Reordered;
        Shortage = Order == VertexOrder.None ? OrderFinder.DescribeStranded(instance, sequence) : null;
    }

    /// <summary>What the order of the vertices allows.</summary>
    public VertexOrder Order { get; }

    /// <summary>
    /// The missing distance or degenerate simplex that keeps the order from being a DMDGP one, or null.
    /// </summary>
    public string? OrderDefect { get; }

    /// <summary>Where no order was found, which vertices lack distances; else null.</summary>
    public string? Shortage { get; }

    /// <summary>
    /// The tree, for a DMDGP order. It is null for any other, where the symmetry theorems do not hold.
    /// </summary>
    public TreeShape? Tree { get; }

    /// <summary>Analyzes an instance, in O(n + m) for a DMDGP order.</summary>
    public static Analysis Of(Instance instance)
    {
        ArgumentNullException.ThrowIfNull(instance);
        return new Analysis(instance);
    }
}
