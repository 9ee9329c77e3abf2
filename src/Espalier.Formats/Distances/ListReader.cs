using System.Runtime.CompilerServices;
using System.Text;
using Espalier.Formats.Tables;
using Espalier.Formats.Text;

namespace Espalier.Formats.Distances;

/// <summary>Reads a list with one distance to a row. It allocates for each vertex, but not for each row.</summary>
internal sealed class ListReader
{
    /// <summary>What iTBP writes in its ten columns for no upper bound.</summary>
    private const double NoUpperBound = 999;

    private readonly TableReader table;
    private readonly EdgeCollector edges;
    private readonly VertexTable vertices = new();
    private readonly int width;
    private readonly int lower;
    private readonly int upper;
    private readonly End first;
    private readonly End second;

    public ListReader(TableReader table, DistanceFileOptions options)
    {
        this.table = table;
        var layout = ListLayout.Of(table, options);
        table.SkipTo(layout.FirstRow);
        edges = new EdgeCollector(table, options, edgesPerLine: 1);
        width = layout.Columns.Length;
        lower = Math.Max(layout.IndexOf(Column.Distance), layout.IndexOf(Column.Lower));
        upper = Math.Max(layout.IndexOf(Column.Distance), layout.IndexOf(Column.Upper));
        first = EndOf(0);
        second = EndOf(1);

        End EndOf(int end) => new(
            layout.IndexOf(Column.Id1 + end),
            layout.IndexOf(Column.Name1 + end),
            layout.IndexOf(Column.GroupName1 + end),
            layout.IndexOf(Column.GroupId1 + end));
    }

    public Instance Read()
    {
        while (table.TryRead(out Row row))
        {
            if (row.Count != width && (row.Count < width || row.FilledCount > width))
            {
                throw table.Error(
                    $"this row has {row.FilledCount} {(row.FilledCount == 1 ? "column" : "columns")}, not {width}");
            }

            edges.Add(ReadEdge(row, SlotOf(row, first), SlotOf(row, second)));
        }

        (VertexIds ids, IReadOnlyList<VertexLabel>? labels, int[] positions) = vertices.Sort();
        return edges.ToInstance(ids, labels, positions);
    }

    private static bool IsUnbounded(ReadOnlySpan<byte> field) =>
        field.IsEmpty
        || Ascii.EqualsIgnoreCase(field.TrimStart((byte)'+'), "inf"u8)
        || Ascii.EqualsIgnoreCase(field, "infinity"u8);

    private static ReadOnlySpan<byte> FieldOf(in Row row, int column) => column < 0 ? default : row[column];

    private Edge ReadEdge(in Row row, int u, int v)
    {
        ReadOnlySpan<byte> low = FieldOf(row, lower), high = FieldOf(row, upper);
        if (low.SequenceEqual(high))
        {
            return new Edge(u, v, edges.ReadLength(low));
        }

        double min = low.IsEmpty ? 0 : edges.ReadLength(low);
        double max = IsUnbounded(high) ? double.PositiveInfinity : edges.ReadLength(high);
        return new Edge(
            u, v, min, width == 10 && max == NoUpperBound && min < max ? double.PositiveInfinity : max);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int SlotOf(in Row row, in End end)
    {
        int known = vertices.Count, slot = row[end.Id].IsEmpty ? -1 : vertices.SlotOf(row[end.Id]);
        if ((uint)slot >= (uint)known)
        {
            Admit(row, end, slot);
        }

        return slot;
    }

    private void Admit(in Row row, in End end, int slot)
    {
        if (slot < 0)
        {
            throw table.Error(
                row[end.Id].IsEmpty
                    ? "the id of a vertex is missing"
                    : $"{Decoding.Quote(row[end.Id])} cannot be an id; "
                        + "if the columns are in another order, name them with --columns");
        }

        if (first.HasLabel || second.HasLabel)
        {
            vertices.AddLabel(FieldOf(row, end.Name), FieldOf(row, end.GroupName), FieldOf(row, end.GroupId));
        }
    }

    /// <summary>The columns of one of the two vertices; -1 for one that is absent.</summary>
    private readonly record struct End(int Id, int Name, int GroupName, int GroupId)
    {
        public bool HasLabel => Name >= 0 || GroupName >= 0 || GroupId >= 0;
    }
}
