using Espalier.Exact.Proof;
using Espalier.Rigidity;
using Espalier.Runs;
using Espalier.Verification;

namespace Espalier.Exact.Tree;

/// <summary>
/// Exact distances in a DDGP order that is not a DMDGP one. The symmetry theorems do not hold, so all is search.
/// </summary>
internal static class NeighbourMethod
{
    private const int DeadEndsForPerfectFit = 20_000;

    /// <summary>How many times what drift explains a violation may be, in the first and second try.</summary>
    private static ReadOnlySpan<double> Leeways => [20, 400];

    public static SearchReport Run(SearchContext context)
    {
        double[] start = Axioms.PlaceStart(context.Instance);
        var cliques = new NeighbourCliques(context.Instance, context.Tolerances.Relaxed);
        if (context is { WantsAnyOne: true, Options: { Method: SolverMethod.Auto, Shard.Count: 1 } })
        {
            foreach (double leeway in Leeways)
            {
                if (FindPerfectFit(cliques, leeway, start, context) is VerifiedSolution solution)
                {
                    context.Sink.Deliver(solution);
                    return new SearchReport(Ending.Satisfied);
                }
            }
        }

        var tree = new SearchTree<NeighbourBrancher>(
            start, GuessWidths(context.Instance), (task, ledger) => new NeighbourBrancher(cliques, task, ledger))
        {
            // Where cliques prove nothing, every task would enclose its path anew, and have its own budget for doubts.
            SuitsThreads = () => cliques.SupportAll(context.Stop),
        };
        return new BranchAndPrune<NeighbourBrancher>(tree, context).Run(CountLooseVertices(context.Instance));
    }

    /// <summary>
    /// Both sides of a nearly flat vertex can stay within the tolerance for a long way before one fails. Exact data has
    /// a branch that fits far better than that, and asking for it first cuts the others short.
    /// </summary>
    private static VerifiedSolution? FindPerfectFit(
        NeighbourCliques cliques, double leeway, double[] start, SearchContext context)
    {
        var ledger = new Ledger(context);
        var brancher = new NeighbourBrancher(cliques, context, ledger) { Leeway = leeway };
        var walker = new TreeWalker<NeighbourBrancher>(brancher, start, TreePath.Root, context, ledger)
        {
            MaxDeadEnds = DeadEndsForPerfectFit,
        };
        return walker.MoveNext(context.Instance.VertexCount) ? walker.JudgeLeaf(polishes: true) : null;
    }

    /// <summary>Only for cutting the tree into tasks: it doubles at each vertex that nothing prunes.</summary>
    private static int[] GuessWidths(Instance instance)
    {
        var widths = new int[instance.VertexCount];
        for (int v = instance.Dimension; v < widths.Length; v++)
        {
            widths[v] = widths[v - 1] + (instance.EdgesEndingAt(v).Length == instance.Dimension ? 1 : 0);
        }

        return widths;
    }

    /// <summary>The vertices with K earlier neighbours and no later one. Each doubles the solutions.</summary>
    private static int CountLooseVertices(Instance instance)
    {
        var isUsed = new bool[instance.VertexCount];
        foreach (ref readonly Edge edge in instance.Edges)
        {
            isUsed[edge.U] = true;
        }

        return Enumerable
            .Range(0, instance.VertexCount)
            .Count(v => !isUsed[v] && instance.EdgesEndingAt(v).Length == instance.Dimension);
    }
}
