using System.Runtime.InteropServices;

namespace Espalier;

/// <summary>
/// Distinct edges, sorted by later vertex and then by earlier one, with the start of each vertex's run.
/// </summary>
internal readonly struct EdgeTable(ArraySegment<Edge> edges, int[] starts)
{
    /// <summary>Reconciles two rows for one pair, given with their places in the input, or throws.</summary>
    public delegate Edge Merge(Edge first, int firstRow, Edge second, int secondRow);

    public int VertexCount => starts.Length - 1;

    public ReadOnlySpan<Edge> All => edges.AsSpan(0, starts[^1]);

    public int StartOf(int v) => starts[v];

    public ReadOnlySpan<Edge> EndingAt(int v) => edges.AsSpan(starts[v], starts[v + 1] - starts[v]);

    /// <summary>
    /// Sorts the first <paramref name="count"/> rows, each with U &lt; V, in place: a second array would cost more
    /// in fresh memory than the whole search does. The rows after those are overwritten.
    /// </summary>
    public static EdgeTable Sort(ArraySegment<Edge> rows, int count, int vertexCount, Merge merge)
    {
        var starts = new int[vertexCount + 1];
        if (TryIndexAsTheyAre(rows.AsSpan(0, count), starts))
        {
            return new EdgeTable(rows, starts);
        }

        Array.Clear(starts);
        Span<int> spare = MemoryMarshal.Cast<Edge, int>(rows.AsSpan(count, Math.Min(rows.Count - count, count)));
        Span<int> sources = spare.Length >= count ? spare[..count] : GC.AllocateUninitializedArray<int>(count);
        GroupByLaterVertex(rows.AsSpan(0, count), starts, sources);
        bool hasRepeats = SortEachGroup(rows, sources, starts, merge);
        Permute(rows, sources);
        if (hasRepeats)
        {
            DropRepeats(rows, starts);
        }

        return new EdgeTable(rows, starts);
    }

    /// <summary>Fills in the starts if the rows are distinct and in order, as those of a dense matrix are.</summary>
    private static bool TryIndexAsTheyAre(ReadOnlySpan<Edge> rows, int[] starts)
    {
        int v = 0;
        for (int row = 0; row < rows.Length; row++)
        {
            if (rows[row].V < v || (rows[row].V == v && row > 0 && rows[row].U <= rows[row - 1].U))
            {
                return false;
            }

            while (v < rows[row].V)
            {
                starts[++v] = row;
            }
        }

        starts.AsSpan(v + 1).Fill(rows.Length);
        return true;
    }

    private static void GroupByLaterVertex(ReadOnlySpan<Edge> rows, int[] starts, Span<int> sources)
    {
        foreach (ref readonly Edge row in rows)
        {
            starts[row.V]++;
        }

        for (int v = 1; v < starts.Length; v++)
        {
            starts[v] += starts[v - 1];
        }

        for (int row = rows.Length - 1; row >= 0; row--)
        {
            sources[--starts[rows[row].V]] = row;
        }
    }

    private static bool SortEachGroup(ArraySegment<Edge> rows, Span<int> sources, int[] starts, Merge merge)
    {
        bool hasRepeats = false;
        Comparison<int> byEarlierVertex = (a, b) => rows[a].U != rows[b].U ? rows[a].U - rows[b].U : a - b;
        for (int v = 0; v + 1 < starts.Length; v++)
        {
            Span<int> group = sources[starts[v]..starts[v + 1]];
            if (IsAscending(rows, group))
            {
                continue;
            }

            group.Sort(byEarlierVertex);
            for (int i = 1, first = group[0]; i < group.Length; i++)
            {
                if (rows[group[i]].U == rows[first].U)
                {
                    rows[first] = merge(rows[first], first, rows[group[i]], group[i]);
                    hasRepeats = true;
                }
                else
                {
                    first = group[i];
                }
            }
        }

        return hasRepeats;
    }

    private static bool IsAscending(ReadOnlySpan<Edge> rows, ReadOnlySpan<int> group)
    {
        for (int i = 1; i < group.Length; i++)
        {
            if (rows[group[i - 1]].U >= rows[group[i]].U)
            {
                return false;
            }
        }

        return true;
    }

    private static void Permute(Span<Edge> rows, Span<int> sources)
    {
        for (int start = 0; start < sources.Length; start++)
        {
            Edge displaced = rows[start];
            int target = start;
            while (sources[target] != start)
            {
                int source = sources[target];
                rows[target] = rows[source];
                sources[target] = target;
                target = source;
            }

            rows[target] = displaced;
            sources[target] = target;
        }
    }

    private static void DropRepeats(Span<Edge> rows, int[] starts)
    {
        int kept = 0;
        for (int v = 0, row = 0; v + 1 < starts.Length; v++)
        {
            for (starts[v] = kept; row < starts[v + 1]; row++)
            {
                if (kept == starts[v] || rows[kept - 1].U != rows[row].U)
                {
                    rows[kept++] = rows[row];
                }
            }
        }

        starts[^1] = kept;
    }
}
