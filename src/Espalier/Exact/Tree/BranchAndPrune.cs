using System.Numerics;
using Espalier.Exact.Proof;
using Espalier.Numerics;
using Espalier.Runs;
using Espalier.Verification;

namespace Espalier.Exact.Tree;

/// <summary>
/// Branch-and-Prune on all cores. One walker goes through the top of the tree and hands out the subtrees below it,
/// whose solutions are taken in order.
/// </summary>
internal sealed class BranchAndPrune<TBrancher>(SearchTree<TBrancher> tree, SearchContext context)
    where TBrancher : struct, IBrancher
{
    private const int NodesPerCountingTask = 1 << 16;
    private const int MaxFeasibleFall = 44;

    /// <summary>A shard that looks for a few solutions can go on after about so many nodes, or a second.</summary>
    private const int NodesPerCheckpoint = 1 << 24;

    private readonly TreeAccount account = new(context, tree.Height);

    /// <summary>A walker that was stopped within its subtree. It counts for this run, but for no later one.</summary>
    private TreeWalker<TBrancher>? unfinished;

    private Ledger Ledger => account.Ledger;

    private SolverOptions Options => context.Options;

    private SolutionSink Sink => context.Sink;

    /// <summary>Does what the options ask, where there are expected to be 2 to this power solutions.</summary>
    public SearchReport Run(int log2Solutions)
    {
        Ending ending;
        try
        {
            ending = Search(log2Solutions);
        }
        catch (OperationCanceledException) when (context.Stop.IsCancellationRequested)
        {
            ending = Ending.OutOfTime;
        }

        account.Save();
        if (unfinished is not null)
        {
            Tally(unfinished);
        }

        return Ledger.ToReport(ending) with { NodesPerLevel = account.Nodes };
    }

    private Ending Search(int log2Solutions)
    {
        int given = Math.Min(context.Instance.Dimension, tree.Height);
        account.Nodes.AsSpan(0, given).Fill(Options.Shard.Index == 0 ? 1 : 0);
        context.ForeseeSearch(tree.MaxFall, MaxFeasibleFall);
        List<TreePath> roots = Options.Shard.Count > 1 ? RootsOfShard() : [TreePath.Root];
        account.Restore();
        if (Options is { Limit: not null, CountOnly: false, Sample: null })
        {
            return VisitFirstFew(roots);
        }

        context.ForeseeListing(BigInteger.One << log2Solutions);
        return VisitAll(roots);
    }

    /// <summary>
    /// This shard's run of the nodes at one depth. The top of the tree is on the first shard's account.
    /// </summary>
    private List<TreePath> RootsOfShard()
    {
        if (Sink is { ChoosesHand: true, First: null })
        {
            // Every shard must settle on the same hand: that of the whole tree's first solution.
            TreeWalker<TBrancher> probe = tree.NewWalker(TreePath.Root, context);
            if (probe.MoveNext(tree.Height) && probe.JudgeLeaf(polishes: false) is VerifiedSolution first)
            {
                Sink.Represent(first);
            }
        }

        var roots = new List<TreePath>();
        TreeWalker<TBrancher> top = tree.NewWalker(TreePath.Root, context);
        int depth = tree.DepthOfShards(Options.Shard.Count);
        while (top.MoveNext(depth))
        {
            roots.Add(top.Path());
        }

        if (Options.Shard.Index == 0)
        {
            Tally(top);
        }

        (BigInteger start, BigInteger end) = Options.Shard.RangeOf(roots.Count);
        return roots[(int)start..(int)end];
    }

    private Ending VisitFirstFew(List<TreePath> roots)
    {
        int depth = context.Checkpoint is null ? 0 : tree.DepthOfTasks(NodesPerCheckpoint);
        using IEnumerator<Subtree> subtrees = Cut(roots, depth, context.Stop).GetEnumerator();
        while (!Sink.IsFull && !Ledger.HasGivenUp && subtrees.MoveNext())
        {
            Subtree subtree = subtrees.Current;
            TreeWalker<TBrancher> walker = unfinished = subtree.Finished ?? tree.NewWalker(subtree.Root, context);
            walker.ReportsProgress = walker.IsAlone = true;
            while (subtree.Finished is null && !Sink.IsFull && walker.MoveNext(tree.Height))
            {
                if (walker.JudgeLeaf(polishes: true) is VerifiedSolution solution)
                {
                    Sink.Deliver(solution);
                }
            }

            unfinished = null;
            Tally(walker);
            account.Finish(subtree.Place);
        }

        return Sink.IsFull ? Ending.Satisfied : Ending.Exhausted;
    }

    private Ending VisitAll(List<TreePath> roots)
    {
        int depth = tree.DepthOfTasks(Options.CountOnly ? NodesPerCountingTask : 2 * context.BatchSize);
        int threads = depth == 0 && Options.Shard.Count == 1 ? 1 : context.Threads;
        var reservoir = Options.Sample is int size ? new Reservoir<VerifiedSolution>(size, Options.Seed) : null;
        foreach (SubtreeResult result in OrderedPipeline<Subtree, SubtreeResult>.Run(
            stop => Cut(roots, depth, stop), Visit, threads, context.Stop))
        {
            if (result.Example is not null)
            {
                Sink.Represent(result.Example);
            }

            Sink.AddUnlisted(result.Unlisted);
            result.Solutions.ForEach(reservoir is null ? Sink.Deliver : reservoir.Add);
            if (result.Finished is not null)
            {
                Tally(result.Finished);
                account.Finish(result.Place);
                Ledger.GiveUpIfHopeless();
            }

            if (Ledger.HasGivenUp)
            {
                break;
            }

            context.Stop.ThrowIfCancellationRequested();
        }

        reservoir?.Items.ForEach(Sink.Deliver);
        return reservoir is { HoldsAll: false } ? Ending.Satisfied : Ending.Exhausted;
    }

    /// <summary>The subtrees of all roots, but for those that an earlier run has done.</summary>
    private IEnumerable<Subtree> Cut(List<TreePath> roots, int depth, CancellationToken stop)
    {
        (int firstRoot, long firstSubtree) = account.Next;
        for (int root = firstRoot; root < roots.Count; root++)
        {
            long place = 0;
            foreach (Subtree subtree in CutBelow(roots[root], depth, stop))
            {
                if (root > firstRoot || place >= firstSubtree)
                {
                    yield return subtree with { Place = (root, place) };
                }

                place++;
            }
        }
    }

    /// <summary>
    /// The subtrees at a depth below a root, and last the walker that found them, to be tallied in turn.
    /// </summary>
    private IEnumerable<Subtree> CutBelow(TreePath root, int depth, CancellationToken stop)
    {
        if (depth <= root.Turns.Length)
        {
            yield return new Subtree(root, null);
            yield break;
        }

        TreeWalker<TBrancher> trunk = tree.NewWalker(root, context with { Stop = stop });
        trunk.ReportsProgress = true;
        while (trunk.MoveNext(depth))
        {
            context.ReportProgress("Searching the tree", trunk.Progress());
            yield return new Subtree(trunk.Path(), null);
        }

        yield return new Subtree(root, trunk);
    }

    private IEnumerable<SubtreeResult> Visit(Subtree subtree, CancellationToken stop)
    {
        var result = new SubtreeResult { Finished = subtree.Finished, Place = subtree.Place };
        if (subtree.Finished is not null)
        {
            yield return result;
            yield break;
        }

        TreeWalker<TBrancher> walker = tree.NewWalker(subtree.Root, context with { Stop = stop });
        walker.ReportsProgress = walker.IsAlone = subtree.Root.Turns.Length == 0 && Options.Shard.Count == 1;
        bool counts = Options.CountOnly, hasExample = false;
        int batchSize = context.BatchSize;
        while (walker.MoveNext(tree.Height))
        {
            if (counts && hasExample)
            {
                result.Unlisted += walker.CountLeaf() ? 1 : 0;
            }
            else if (walker.JudgeLeaf(polishes: false) is VerifiedSolution solution)
            {
                result.Add(solution, counts);
            }

            // A lone walker hands its first solution over at once, as it would give up while the sink has none.
            bool isUrgent = walker.IsAlone && !hasExample && result.Example is not null;
            hasExample |= result.Example is not null;
            if (isUrgent || result.Solutions.Count == batchSize || result.Unlisted == NodesPerCountingTask)
            {
                yield return result;
                result = new SubtreeResult { Place = subtree.Place };
            }
        }

        result.Finished = walker;
        yield return result;
    }

    private void Tally(TreeWalker<TBrancher> walker) => account.Add(walker.Nodes, walker.Ledger);

    /// <summary>A subtree to visit, or a walker that is through with the top of one.</summary>
    private sealed record Subtree(TreePath Root, TreeWalker<TBrancher>? Finished)
    {
        public (int Root, long Subtree) Place { get; init; }
    }

    private sealed class SubtreeResult
    {
        public List<VerifiedSolution> Solutions { get; } = [];

        public (int Root, long Subtree) Place { get; init; }

        public long Unlisted { get; set; }

        public VerifiedSolution? Example { get; private set; }

        /// <summary>The walker, once it is through its subtree.</summary>
        public TreeWalker<TBrancher>? Finished { get; set; }

        public void Add(VerifiedSolution solution, bool isOnlyCounted)
        {
            Example ??= solution;
            if (isOnlyCounted)
            {
                Unlisted++;
            }
            else
            {
                Solutions.Add(solution);
            }
        }
    }
}
