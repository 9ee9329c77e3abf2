using Espalier.Rigidity;

namespace Espalier.Theory;

/// <summary>What the graph of an instance says about its search, found without searching.</summary>
public sealed class Analysis
{
    private readonly Lazy<HardestStep?>? hardestStep;

    private Analysis(Instance instance, CancellationToken stop)
    {
        Instance = instance;
        OrderDefect = Axioms.FindDefect(instance)?.Description;
        if (OrderDefect is null)
        {
            Order = VertexOrder.Dmdgp;
            Tree = new TreeShape(instance);
            Log2Solutions = Tree.SymmetryVertices.Count;
            hardestStep = new Lazy<HardestStep?>(Tree.FindHardestStep);
            return;
        }

        // Counting neighbours is not enough for a DDGP order, whose first K vertices must also span a hyperplane.
        var arranger = new Arranger(instance);
        int[] sequence = arranger.Sequence(stop);
        Order = sequence.Length < instance.VertexCount ? VertexOrder.None
            : Axioms.IsDdgp(instance) ? VertexOrder.Ddgp
            : VertexOrder.Reordered;
        Shortage = Order == VertexOrder.None ? OrderFinder.DescribeStranded(instance, sequence) : null;
        if (Order != VertexOrder.None && FindTree(arranger, stop) is Arrangement arrangement)
        {
            var schedule = Schedule.Generic(arrangement.Instance, arrangement.Tree, stop);
            Log2Solutions = schedule.FreeReflections().Length;
            hardestStep = new Lazy<HardestStep?>(() => HardestStepOf(schedule, arrangement));
        }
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
    /// The tree, for a DMDGP order. It is null for any other, where the widths are not known.
    /// </summary>
    public TreeShape? Tree { get; }

    /// <summary>
    /// log₂ of the number of solutions, mirror images included, if the distances are exact and generic and have one.
    /// Null if the vertices do not fall into rigid clusters that are hinged to each other.
    /// </summary>
    public int? Log2Solutions { get; }

    internal Instance Instance { get; }

    /// <summary>The hardest step, or null if there is no tree or no pruning edge.</summary>
    internal HardestStep? HardestStep => hardestStep?.Value;

    /// <summary>Analyzes an instance, in O(n + m) for a DMDGP order.</summary>
    public static Analysis Of(Instance instance) => Of(instance, CancellationToken.None);

    /// <summary>The same, with a way to stop the search for another order.</summary>
    /// <exception cref="OperationCanceledException">It was stopped.</exception>
    public static Analysis Of(Instance instance, CancellationToken cancellation)
    {
        ArgumentNullException.ThrowIfNull(instance);
        return new Analysis(instance, cancellation);
    }

    private static Arrangement? FindTree(Arranger arranger, CancellationToken stop) =>
        arranger.Chain(stop) is Arrangement chain && Axioms.FindDefect(chain.Instance) is null
            ? chain
            : arranger.Clusters(stop);

    private static HardestStep? HardestStepOf(Schedule schedule, Arrangement arrangement)
    {
        if (schedule.Hardest.Size == 0)
        {
            return null;
        }

        Edge edge = arrangement.Instance.Edges[schedule.Hardest.Edge];
        (int u, int v) = (arrangement.Order![edge.U], arrangement.Order[edge.V]);
        return new HardestStep(schedule.Hardest.Size, edge with { U = Math.Min(u, v), V = Math.Max(u, v) });
    }
}
