using Espalier.Rigidity;
using Espalier.Runs;

namespace Espalier.Exact.Tree;

/// <summary>
/// Exact distances in an order that is not a DMDGP one. The symmetry theorems do not hold, so all is search.
/// </summary>
internal static class NeighbourMethod
{
    private const int DeadEndsForPerfectFit = 20_000;

    /// <summary>Settles on a DDGP order, or says which vertices lack distances.</summary>
    public static string? ChooseOrder(SolverRun run)
    {
        Instance instance = run.Instance;
        bool isDdgp = Axioms.IsDdgp(instance);
        run.Order = isDdgp ? VertexOrder.Ddgp : VertexOrder.Reordered;
        if (isDdgp && run.Options.Method == SolverMethod.BranchAndPrune)
        {
            return null;
        }

        int[] order = OrderFinder.Find(instance, run.Watch.Token);
        if (order.Length == instance.VertexCount)
        {
            run.Reorder(order);
            return null;
        }

        run.Order = VertexOrder.None;
        return OrderFinder.DescribeStranded(instance, order);
    }

    /// <summary>Does what the options ask, and returns whether the whole tree was visited.</summary>
    public static bool Solve(SolverRun run)
    {
        Instance instance = run.Instance;
        double[] start = Axioms.PlaceStart(instance);
        bool wantsAnyOne = run.Options is { Method: SolverMethod.Auto, WantsOne: true, Shard.Count: 1 };
        bool isFound =
            wantsAnyOne
            && (TryPerfectFit(NewBrancher() with { Leeway = 20 }, start, run)
                || TryPerfectFit(NewBrancher() with { Leeway = 400 }, start, run));
        return !isFound
            && new BranchAndPrune<NeighbourBrancher>(NewBrancher, start, GuessWidths(instance), run).Solve();

        NeighbourBrancher NewBrancher() =>
            new(instance, run.Tolerances, run.Resolution, run.Sink.WantsOneHand, run.Watch.Token);
    }

    /// <summary>
    /// Both sides of a nearly flat vertex can stay within the tolerance for a long way before one fails. Exact data has
    /// a branch that fits far better than that, and asking for it first cuts the others short.
    /// </summary>
    private static bool TryPerfectFit(NeighbourBrancher brancher, double[] start, SolverRun run)
    {
        var walker = new TreeWalker<NeighbourBrancher>(brancher, start, [], run)
        {
            MaxDeadEnds = DeadEndsForPerfectFit,
        };
        if (walker.MoveNext(run.Instance.VertexCount)
            && walker.Points.ToArray() is var solution
            && run.TryPolish(solution))
        {
            run.Sink.Offer(solution);
        }

        return run.Sink.First is not null;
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
}
