using System.Runtime.CompilerServices;
using Espalier.Exact.Proof;
using Espalier.Numerics;
using Espalier.Runs;
using Espalier.Verification;

namespace Espalier.Exact.Tree;

/// <summary>The paper's Algorithm 1 as a loop: depth first through the subtree below a node.</summary>
internal sealed class TreeWalker<TBrancher>
    where TBrancher : struct, IBrancher
{
    private const int NodesBetweenReports = 1 << 10;

    /// <summary>The work that a node in a doubtful branch is charged, for each dimension.</summary>
    private const int WorkOfNode = 30;

    private readonly TBrancher brancher;
    private readonly SearchContext context;
    private readonly CancellationToken stop;
    private readonly double[] points;
    private readonly double[] siblings;
    private readonly Level[] levels;
    private readonly int floor;
    private int placed;
    private int untilReport = NodesBetweenReports;
    private bool hasStarted;

    public TreeWalker(TBrancher brancher, double[] start, TreePath root, SearchContext context, Ledger ledger)
    {
        this.brancher = brancher;
        this.context = context;
        stop = context.Stop;
        Ledger = ledger;
        int n = context.Instance.VertexCount, k = brancher.Dimension;
        points = HugePages.Prefer(new double[n * k]);
        siblings = HugePages.Prefer(new double[n * k]);
        levels = new Level[n];
        Nodes = new long[n];
        start.CopyTo(points, 0);

        // If the claim is lost already, this cuts the budget before the way down can spend it on proofs.
        ledger.Clear();
        for (placed = start.Length / k; placed < root.Turns.Length; placed++)
        {
            stop.ThrowIfCancellationRequested();
            brancher.Branch(placed, points, siblings.AsSpan(placed * k, k));
            if (root.Turns[placed])
            {
                TakeSibling(placed);
            }
        }

        // What lies beside the way down is on another task's account.
        ledger.Clear();
        levels[placed - 1].Caveats = root.Caveats | brancher.Caveats;
        floor = placed;
    }

    private enum Turn : byte
    {
        Only,
        First,
        Second,
    }

    /// <summary>The nodes kept below the root, for each vertex.</summary>
    public long[] Nodes { get; }

    public Ledger Ledger { get; }

    /// <summary>Whether this walker's place in its subtree is the progress of the whole search.</summary>
    public bool ReportsProgress { get; set; }

    /// <summary>
    /// Whether this walker is on the thread that delivers, so that its dead ends say when to give up.
    /// </summary>
    public bool IsAlone { get; set; }

    /// <summary>After this many dead ends, the walker acts as if it were through.</summary>
    public long MaxDeadEnds { get; init; } = long.MaxValue;

    private Caveats Caveats => levels[placed - 1].Caveats;

    public TreePath Path() =>
        new(Array.ConvertAll(levels[..placed], level => level.Turn == Turn.Second), Caveats, Ledger.HasLostClaim);

    /// <summary>The solution that the current leaf is, or null. Unasked, it polishes only what does not fit.</summary>
    public VerifiedSolution? JudgeLeaf(bool polishes) => polishes || Caveats.NeedRefining()
        ? brancher.LeafJudge.Judge([.. points], Caveats)
        : brancher.LeafJudge.Accept([.. points], Caveats);

    /// <summary>Whether the current leaf is a solution. One that met every distance on its way needs no more.</summary>
    public bool CountLeaf()
    {
        if (Caveats.NeedRefining())
        {
            return JudgeLeaf(polishes: true) is not null;
        }

        // This is the inner loop of counting, and a plain leaf is no news to a ledger that has spent nothing.
        if (Caveats != Caveats.None || Ledger.Budget.Spent > 0)
        {
            Ledger.RecordSolution(Caveats);
        }

        return true;
    }

    /// <summary>
    /// Moves on to the next node that has <paramref name="depth"/> vertices placed; false if there is none.
    /// </summary>
    public bool MoveNext(int depth)
    {
        if (hasStarted && !Backtrack())
        {
            return false;
        }

        hasStarted = true;
        int k = brancher.Dimension;
        while (placed < depth)
        {
            stop.ThrowIfCancellationRequested();
            if (--untilReport == 0)
            {
                Report();
            }

            bool isGivenUp = (Caveats & Caveats.Doubtful) != 0 && !Ledger.TryPursue(WorkOfNode * k);
            Fork fork = isGivenUp ? Fork.Dead : brancher.Branch(placed, points, siblings.AsSpan(placed * k, k));
            Nodes[placed] += fork.Count;
            if (fork.Count > 0)
            {
                Descend(fork);
            }
            else if (Ledger.DeadEnds > MaxDeadEnds || !Backtrack())
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>The share of the subtree that lies behind, if every fork splits it evenly.</summary>
    public double Progress()
    {
        double behind = 0, share = 1;
        for (int v = floor; v < placed && share > 1e-30; v++)
        {
            share /= levels[v].Turn == Turn.Only ? 1 : 2;
            behind += levels[v].Turn == Turn.Second ? share : 0;
        }

        return behind;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Descend(Fork fork)
    {
        Caveats inherited = Caveats;
        ref Level level = ref levels[placed];
        level.Turn = fork.KeepsSecond ? Turn.First : Turn.Only;
        level.Caveats = inherited | fork.First;
        level.CaveatsOfSibling = inherited | fork.Second;
        if (!fork.KeepsFirst)
        {
            TakeSibling(placed);
        }

        placed++;
    }

    private bool Backtrack()
    {
        while (placed > floor && levels[placed - 1].Turn != Turn.First)
        {
            placed--;
        }

        if (placed == floor || Ledger.HasGivenUp)
        {
            return false;
        }

        TakeSibling(placed - 1);
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void TakeSibling(int v)
    {
        for (int at = v * brancher.Dimension; at < (v + 1) * brancher.Dimension; at++)
        {
            points[at] = siblings[at];
        }

        levels[v].Turn = Turn.Second;
        levels[v].Caveats = levels[v].CaveatsOfSibling;
    }

    private void Report()
    {
        // Working out the progress goes over the whole path.
        untilReport = Math.Max(NodesBetweenReports, (placed - floor) / 2);
        if (ReportsProgress)
        {
            context.ReportProgress("Searching the tree", Progress());
        }

        if (IsAlone)
        {
            Ledger.GiveUpIfHopeless();
        }
    }

    private struct Level
    {
        public Turn Turn;
        public Caveats Caveats;
        public Caveats CaveatsOfSibling;
    }
}
