using Espalier.Exact.Proof;
using Espalier.Runs;
using Espalier.Theory;

namespace Espalier.Exact.Tree;

/// <summary>A node of the tree, as the way down to it.</summary>
/// <param name="Turns">For each vertex placed, whether it took its second position.</param>
/// <param name="Caveats">What the branch has met so far.</param>
/// <param name="HasLostClaim">Whether the search can no longer be complete, by what came before this node.</param>
internal sealed record TreePath(bool[] Turns, Caveats Caveats, bool HasLostClaim)
{
    public static TreePath Root { get; } = new([], Caveats.None, HasLostClaim: false);
}

/// <summary>
/// A Branch-and-Prune tree: how to walk it, and where to cut it. The cuts follow from its predicted widths alone, so
/// the output does not depend on the number of threads.
/// </summary>
/// <param name="start">The coordinates of the first K vertices.</param>
/// <param name="log2Widths">log₂ of the width that is predicted for each level.</param>
/// <param name="newBrancher">Makes the brancher of one task.</param>
internal sealed class SearchTree<TBrancher>(
    double[] start, int[] log2Widths, Func<SearchContext, Ledger, TBrancher> newBrancher)
    where TBrancher : struct, IBrancher
{
    private const int Log2SubtreesPerShard = 6;

    /// <summary>Fewer subtrees than 2 to this power are not worth sharing among threads.</summary>
    private const int MinLog2Tasks = 3;

    /// <summary>A task first retraces its path, so it should have this many nodes for each vertex of that.</summary>
    private const double MinNodesPerRetraced = 16;

    public int Height => log2Widths.Length;

    /// <summary>Whether threads may take subtrees. It is asked only of a tree that is wide enough for that.</summary>
    public Func<bool> SuitsThreads { get; init; } = () => true;

    public TreeWalker<TBrancher> NewWalker(TreePath root, SearchContext context)
    {
        var ledger = new Ledger(context, root.HasLostClaim);
        return new TreeWalker<TBrancher>(newBrancher(context, ledger), start, root, context, ledger);
    }

    public int MaxFall => TreeWidths.MaxFall(log2Widths);

    /// <summary>
    /// The shallowest cut whose subtrees have about so many nodes, or 0 if the tree is too narrow there.
    /// </summary>
    public int DepthOfTasks(int nodesPerTask)
    {
        double below = 0;
        int depth = Height;
        for (int v = Height - 2; v >= 0; v--)
        {
            below = Math.ScaleB(1 + below, log2Widths[v + 1] - log2Widths[v]);
            if (below <= Math.Max(nodesPerTask, MinNodesPerRetraced * v))
            {
                depth = v + 1;
            }
        }

        return log2Widths[depth - 1] >= MinLog2Tasks && SuitsThreads() ? depth : 0;
    }

    /// <summary>The depth at which the tree last becomes wide enough for so many shards, before its peak.</summary>
    public int DepthOfShards(int count)
    {
        int level = Array.IndexOf(log2Widths, log2Widths.Max());
        while (level > 0 && log2Widths[level - 1] >= Math.Log2(count) + Log2SubtreesPerShard)
        {
            level--;
        }

        return level + 1;
    }
}
