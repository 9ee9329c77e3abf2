using Espalier.Runs;

namespace Espalier.Exact.Tree;

/// <summary>
/// The paper's Algorithm 1 as a loop: depth first through the subtree below a path. A path has one entry for each
/// vertex placed, true where the second position was taken.
/// </summary>
internal sealed class TreeWalker<TBrancher>
    where TBrancher : struct, IBrancher
{
    private const int NodesBetweenChecks = 1 << 10;

    private readonly TBrancher brancher;
    private readonly SolverRun run;
    private readonly double[] points;
    private readonly double[] siblings;
    private readonly Turn[] turns;
    private readonly int floor;
    private int placed;
    private int untilCheck = NodesBetweenChecks;
    private bool hasStarted;

    public TreeWalker(TBrancher brancher, double[] start, ReadOnlySpan<bool> path, SolverRun run)
    {
        this.brancher = brancher;
        this.run = run;
        int n = run.Instance.VertexCount, k = brancher.Dimension;
        (points, siblings) = (new double[n * k], new double[n * k]);
        (turns, Nodes) = (new Turn[n], new long[n]);
        start.CopyTo(points, 0);
        for (placed = start.Length / k; placed < path.Length; placed++)
        {
            brancher.Branch(placed, points, siblings.AsSpan(placed * k, k), new Evidence());
            if (path[placed])
            {
                TakeSibling(placed);
            }
        }

        floor = placed;
    }

    private enum Turn : byte
    {
        Only,
        First,
        Second,
    }

    /// <summary>The feasible nodes found below the path, for each vertex.</summary>
    public long[] Nodes { get; }

    public Evidence Evidence { get; } = new();

    /// <summary>Whether this walker's place in its subtree is the progress of the whole search.</summary>
    public bool ReportsProgress { get; init; }

    /// <summary>Whether this walker is alone, so that its dead ends say when to give up.</summary>
    public bool IsAlone { get; init; }

    /// <summary>After this many dead ends, the walker acts as if it were through.</summary>
    public long MaxDeadEnds { get; init; } = long.MaxValue;

    public ReadOnlySpan<double> Points => points;

    public bool[] Path() => Array.ConvertAll(turns[..placed], turn => turn == Turn.Second);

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
            if (--untilCheck == 0)
            {
                Check();
            }

            int count = brancher.Branch(placed, points, siblings.AsSpan(placed * k, k), Evidence);
            Nodes[placed] += count;
            if (count > 0)
            {
                turns[placed++] = count == 2 ? Turn.First : Turn.Only;
            }
            else if (Evidence.DeadEnds > MaxDeadEnds || !Backtrack())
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
            share /= turns[v] == Turn.Only ? 1 : 2;
            behind += turns[v] == Turn.Second ? share : 0;
        }

        return behind;
    }

    private bool Backtrack()
    {
        while (placed > floor && turns[placed - 1] != Turn.First)
        {
            placed--;
        }

        if (placed > floor)
        {
            TakeSibling(placed - 1);
        }

        return placed > floor;
    }

    private void TakeSibling(int v)
    {
        for (int at = v * brancher.Dimension; at < (v + 1) * brancher.Dimension; at++)
        {
            points[at] = siblings[at];
        }

        turns[v] = Turn.Second;
    }

    private void Check()
    {
        // Working out the progress goes over the whole path.
        untilCheck = Math.Max(NodesBetweenChecks, (placed - floor) / 16);
        run.Watch.ThrowIfStopped();
        if (ReportsProgress)
        {
            run.Watch.Report("Searching the tree", Progress());
        }

        if (IsAlone)
        {
            run.CheckPatience(Evidence);
        }
    }
}
