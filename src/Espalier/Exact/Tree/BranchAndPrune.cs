using System.Numerics;
using System.Numerics.Tensors;
using Espalier.Numerics;
using Espalier.Runs;

namespace Espalier.Exact.Tree;

/// <summary>
/// Branch-and-Prune on all cores. One walker goes through the top of the tree and hands out the subtrees below it,
/// whose solutions are taken in order. Where the tree is cut depends on its predicted widths alone, so the output does
/// not depend on the number of threads.
/// </summary>
internal sealed class BranchAndPrune<TBrancher>(
    Func<TBrancher> newBrancher, double[] start, int[] log2Widths, SolverRun run)
    where TBrancher : struct, IBrancher
{
    private const int NodesPerCountingTask = 1 << 16;
    private const int LargestFeasibleFall = 44;
    private const int Log2SubtreesPerShard = 6;

    private readonly long[] nodes = new long[log2Widths.Length];

    private int VertexCount => log2Widths.Length;

    /// <summary>Does what the options ask, and returns whether the whole tree was visited.</summary>
    public bool Solve()
    {
        SolverOptions options = run.Options;
        run.NodesPerLevel = nodes;
        nodes.AsSpan(0, Math.Min(run.Instance.Dimension, VertexCount)).Fill(options.Shard.Index == 0 ? 1 : 0);
        if (options.Shard.Count > 1 && run.Sink.ChoosesHand && Walker([]) is var probe && probe.MoveNext(VertexCount))
        {
            // Every shard must settle on the same hand: that of the whole tree's first solution.
            run.Sink.Exhibit([.. probe.Points]);
        }

        run.ForeseeSearch(LargestFall(), LargestFeasibleFall);
        bool wantsAll = options.CountOnly || options.Sample is not null || options.Limit is null;
        IEnumerable<bool[]> roots = options.Shard.Count > 1 ? RootsOfShard() : [[]];
        return wantsAll ? VisitAll(roots) : VisitFirstFew(roots);
    }

    private bool VisitFirstFew(IEnumerable<bool[]> roots)
    {
        foreach (TreeWalker<TBrancher> walker in roots.SelectMany(root => Walk(root, VertexCount, isAlone: true)))
        {
            double[] solution = [.. walker.Points];
            if (run.TryPolish(solution) && !run.Sink.Offer(solution))
            {
                return false;
            }
        }

        return true;
    }

    private bool VisitAll(IEnumerable<bool[]> roots)
    {
        run.Foresee(BigInteger.One << (run.Order == VertexOrder.Dmdgp ? log2Widths[^1] : LooseVertices()));
        int depth = DepthOfTasks();
        IEnumerable<bool[]> tasks = roots.SelectMany(root =>
            depth <= root.Length ? [root] : Walk(root, depth, isAlone: false).Select(trunk =>
            {
                run.Watch.Report("Searching the tree", trunk.Progress());
                return trunk.Path();
            }));
        var reservoir = run.Options.Sample is int size ? new Reservoir<CheckedSolution?>(size, run.Options.Seed) : null;
        int threads = depth == 0 && run.Options.Shard.Count == 1 ? 1 : run.Threads;
        foreach (Harvest harvest in OrderedPipeline<bool[], Harvest>.Run(tasks, Reap, threads, run.Watch))
        {
            if (run.Options.CountOnly && harvest.Example is not null && run.Sink.First is null)
            {
                run.Sink.Exhibit(harvest.Example);
            }

            run.Sink.AddUnlisted(harvest.Unlisted);
            harvest.Solutions.ForEach(reservoir is null ? run.Sink.Deliver : reservoir.Add);
            Tally(harvest.Finished);
            run.CheckPatience(run.Evidence);
            run.Watch.ThrowIfStopped();
        }

        reservoir?.Items.ForEach(run.Sink.Deliver);
        return reservoir?.HoldsAll ?? true;
    }

    private IEnumerable<Harvest> Reap(bool[] root)
    {
        var walker = new TreeWalker<TBrancher>(newBrancher(), start, root, run)
        {
            ReportsProgress = root.Length == 0,
            IsAlone = root.Length == 0,
        };
        var harvest = new Harvest();
        while (walker.MoveNext(VertexCount))
        {
            if (run.Options.CountOnly)
            {
                harvest.Example ??= [.. walker.Points];
                harvest.Unlisted++;
            }
            else
            {
                harvest.Solutions.Add(run.Sink.Check([.. walker.Points]));
            }

            if (harvest.Solutions.Count == run.BatchSize || harvest.Unlisted == NodesPerCountingTask)
            {
                yield return harvest;
                harvest = new Harvest();
            }
        }

        harvest.Finished = walker;
        yield return harvest;
    }

    /// <summary>
    /// Yields the walker at each node of a depth below a root, and tallies it when it is done or left.
    /// </summary>
    private IEnumerable<TreeWalker<TBrancher>> Walk(bool[] root, int depth, bool isAlone)
    {
        var walker = new TreeWalker<TBrancher>(newBrancher(), start, root, run)
        {
            ReportsProgress = true,
            IsAlone = isAlone,
        };
        try
        {
            while (walker.MoveNext(depth))
            {
                yield return walker;
            }
        }
        finally
        {
            Tally(walker);
        }
    }

    private TreeWalker<TBrancher> Walker(bool[] root) => new(newBrancher(), start, root, run);

    private void Tally(TreeWalker<TBrancher>? walker)
    {
        lock (nodes)
        {
            if (walker is not null)
            {
                TensorPrimitives.Add<long>(nodes, walker.Nodes, nodes);
                run.Evidence.Include(walker.Evidence);
            }
        }
    }

    /// <summary>log₂ of the most nodes that are pruned for one that survives.</summary>
    private int LargestFall()
    {
        (int peak, int fall) = (0, 0);
        foreach (int width in log2Widths)
        {
            (peak, fall) = (Math.Max(peak, width), Math.Max(fall, peak - width));
        }

        return fall;
    }

    /// <summary>
    /// The vertices with K earlier neighbours and no later one. In any order, each doubles the solutions.
    /// </summary>
    private int LooseVertices()
    {
        var isUsed = new bool[VertexCount];
        foreach (ref readonly Edge edge in run.Instance.Edges)
        {
            isUsed[edge.U] = true;
        }

        return Enumerable
            .Range(0, VertexCount)
            .Count(v => !isUsed[v] && run.Instance.EdgesEndingAt(v).Length == run.Instance.Dimension);
    }

    /// <summary>The shallowest cut whose subtrees are small, or 0 if the tree is too narrow there to share.</summary>
    private int DepthOfTasks()
    {
        double grain = run.Options.CountOnly ? NodesPerCountingTask : 2 * run.BatchSize, below = 0;
        int depth = VertexCount;
        for (int v = VertexCount - 2; v >= 0; v--)
        {
            below = Math.ScaleB(1 + below, log2Widths[v + 1] - log2Widths[v]);

            // A task first retraces its path, which must not be most of its work.
            depth = below <= Math.Max(grain, 16.0 * v) ? v + 1 : depth;
        }

        return log2Widths[depth - 1] >= 3 ? depth : 0;
    }

    /// <summary>
    /// This shard's run of the nodes at the level where the tree last becomes wide enough before its peak.
    /// </summary>
    private IEnumerable<bool[]> RootsOfShard()
    {
        Shard shard = run.Options.Shard;
        int level = Array.IndexOf(log2Widths, log2Widths.Max());
        while (level > 0 && log2Widths[level - 1] >= Math.Log2(shard.Count) + Log2SubtreesPerShard)
        {
            level--;
        }

        var roots = new List<bool[]>();
        TreeWalker<TBrancher> top = Walker([]);
        while (top.MoveNext(level + 1))
        {
            roots.Add(top.Path());
        }

        Tally(shard.Index == 0 ? top : null);
        var (first, end) = shard.RangeOf(roots.Count);
        return roots[(int)first..(int)end];
    }

    private sealed class Harvest
    {
        public List<CheckedSolution?> Solutions { get; } = [];

        public long Unlisted { get; set; }

        public double[]? Example { get; set; }

        /// <summary>The walker, once it is through its subtree.</summary>
        public TreeWalker<TBrancher>? Finished { get; set; }
    }
}
