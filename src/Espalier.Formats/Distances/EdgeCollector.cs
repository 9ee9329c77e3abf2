using System.Runtime.CompilerServices;
using Espalier.Formats.Tables;
using Espalier.Formats.Text;
using Espalier.Numerics;

namespace Espalier.Formats.Distances;

/// <summary>Gathers the distances of a file, remembers the line of each, and makes an instance of them.</summary>
/// <param name="table">Where they come from.</param>
/// <param name="options">How to read them.</param>
/// <param name="edgesPerLine">1 for a list; 0 for a matrix, which has many on a line.</param>
internal sealed class EdgeCollector(TableReader table, DistanceFileOptions options, int edgesPerLine)
{
    /// <summary>Two rows for a pair may differ by this share, as sums taken in another order do.</summary>
    private const double SameDistance = 1e-13;

    /// <summary>Fourth powers of typical lengths must not vanish in a double. A few shorter ones are zeros.</summary>
    private const double MinTypicalLength = 1 / Limits.MaxLength;

    private readonly NumberReader numbers = new(table, options.DecimalMark);
    private readonly RoundingDetector rounding = new();

    /// <summary>A row and its line, wherever that does not follow from the row before.</summary>
    private readonly List<(int Row, int Line)> lines = [];

    // Pages that are never written cost nothing, so a generous guess is free.
    private ArraySegment<Edge> rows = HugePages.Allocate<Edge>((int)Math.Min(table.EstimatedRows, 1 << 24));
    private int count;
    private int expectedLine = -1;
    private int firstTinyLine;

    public double ReadLength(ReadOnlySpan<byte> field)
    {
        double value = numbers.Read(field);
        rounding.ObserveLength(field, value);
        if (value is > 0 and < MinTypicalLength && firstTinyLine == 0)
        {
            firstTinyLine = table.Line;
        }

        return value;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(Edge edge)
    {
        if (!edge.IsPlainlySound)
        {
            RefuseIfFlawed(edge);
        }

        if (count == rows.Count)
        {
            Grow();
        }

        if (table.Line != expectedLine)
        {
            lines.Add((count, table.Line));
        }

        expectedLine = table.Line + edgesPerLine;
        rows[count++] = edge;
    }

    /// <summary>
    /// The instance, with the vertices of the edges renumbered by <paramref name="positions"/>, if given.
    /// </summary>
    public Instance ToInstance(VertexIds ids, IReadOnlyList<VertexLabel>? labels, int[]? positions)
    {
        numbers.Finish();
        if (count == 0 || ids.Count > Limits.MaxVertices)
        {
            throw table.Error(
                0, count == 0 ? "there are no distances" : $"there are more than {Limits.MaxVertices:N0} vertices");
        }

        foreach (ref Edge row in rows.AsSpan(0, count))
        {
            (int u, int v) = positions is null ? (row.U, row.V) : (positions[row.U], positions[row.V]);
            row = row with { U = Math.Min(u, v), V = Math.Max(u, v) };
        }

        EdgeTable edges = EdgeTable.Sort(rows, count, ids.Count, Reconcile);
        var instance = new Instance(options.Dimension, edges, ids, labels, rounding.Unit);
        if (firstTinyLine > 0 && Tolerances.Of(instance).Unit < MinTypicalLength)
        {
            throw table.Error(
                firstTinyLine, $"most distances are below {MinTypicalLength:0e0}, as here; use a smaller unit");
        }

        return instance;

        Edge Reconcile(Edge first, int firstRow, Edge second, int secondRow)
        {
            if (Agree(first.Lower, second.Lower) && Agree(first.Upper, second.Upper))
            {
                return first.Lower <= second.Lower ? first : second;
            }

            bool zeroMayBeUnknown = edgesPerLine == 0 && (first.Upper == 0 || second.Upper == 0);
            throw table.Error(
                LineOf(secondRow),
                $"the distance between {ids[first.U]} and {ids[first.V]} is {second.DescribeBounds()} here, but "
                    + $"{first.DescribeBounds()} on line {LineOf(firstRow)}"
                    + (zeroMayBeUnknown ? "; if 0 means unknown, add --zero-unknown" : ""));
        }
    }

    private static bool Agree(double a, double b) => a == b || Math.Abs(a - b) <= SameDistance * Math.Min(a, b);

    private void RefuseIfFlawed(Edge edge)
    {
        if (edge.Flaw() is string flaw)
        {
            throw table.Error(edge.U == edge.V ? flaw : $"{flaw}: {edge.DescribeBounds()}");
        }
    }

    private int LineOf(int row)
    {
        (int start, int line) = lines.FindLast(run => run.Row <= row);
        return line + (row - start) * edgesPerLine;
    }

    private void Grow()
    {
        if (count >= Limits.MaxEdges)
        {
            throw table.Error($"there are more than {Limits.MaxEdges:N0} distances");
        }

        ArraySegment<Edge> larger = HugePages.Allocate<Edge>(Math.Min(4 * count, Limits.MaxEdges));
        rows.CopyTo(larger);
        rows = larger;
    }
}
