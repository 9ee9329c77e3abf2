using Espalier.Formats.Tables;

namespace Espalier.Formats.Distances;

/// <summary>Reads a square or triangular matrix of distances. The vertices keep the order of its rows.</summary>
internal sealed class MatrixReader(TableReader table, MatrixLayout layout, DistanceFileOptions options)
{
    private readonly EdgeCollector edges = new(table, options, edgesPerLine: 0);
    private readonly List<string> rowLabels = [];
    private readonly Dictionary<string, int>? columnOf = layout
        .ColumnIds?.Index()
        .ToDictionary(id => id.Item, id => id.Index);
    private int lastColumn;
    private bool hasWarnedOfZero;

    /// <summary>A lower triangle with no diagonal has nothing in its first row, which may then be left out.</summary>
    private int MissingFirstRows => layout is { Shape: MatrixShape.Lower, HasDiagonal: false, Width: 1 } ? 1 : 0;

    private int Skip => layout.HasRowLabels ? 1 : 0;

    public Instance Read()
    {
        table.SkipTo(layout.FirstRow);
        int vertex = MissingFirstRows;
        for (; table.TryRead(out Row row); vertex++)
        {
            ReadRow(row, vertex);
        }

        int count = layout.Shape == MatrixShape.Upper ? layout.Width + (layout.HasDiagonal ? 0 : 1) : vertex;
        if (lastColumn >= count || vertex < count - (layout.HasDiagonal ? 0 : 1))
        {
            throw table.Error(
                $"the matrix ends after {vertex} rows, but has {Math.Max(lastColumn + 1, count)} columns");
        }

        VertexIds ids = IdsOf(count);
        int[]? positions = layout.ColumnIds is null ? null : Array.ConvertAll(layout.ColumnIds, ids.IndexOf);
        return positions?.Contains(-1) == true
            ? throw table.Error($"the matrix has no row for '{layout.ColumnIds![Array.IndexOf(positions, -1)]}'")
            : edges.ToInstance(ids, null, positions);
    }

    private void ReadRow(Row row, int vertex)
    {
        int offDiagonal = layout.HasDiagonal ? 0 : 1;
        (int firstColumn, int cells) = layout.Shape switch
        {
            MatrixShape.Square => (0, layout.Width),
            MatrixShape.Lower => (0, vertex + 1 - offDiagonal),
            _ => (vertex + offDiagonal, layout.Width - vertex),
        };
        if (row.Count - Skip < cells
            || row.FilledCount - Skip > cells
            || (layout.Shape == MatrixShape.Square && vertex >= cells))
        {
            throw table.Error(vertex >= layout.Width && layout.Shape != MatrixShape.Lower
                ? "the matrix has more rows than columns"
                : $"this row of the matrix has {row.Count - Skip} cells, not {cells}");
        }

        if (layout.HasRowLabels)
        {
            rowLabels.Add(row.TextOf(0));
        }

        if (columnOf is not null && !columnOf.TryGetValue(rowLabels[^1], out vertex))
        {
            throw table.Error($"the header of the matrix has no column '{rowLabels[^1]}'");
        }

        for (int cell = 0; cell < cells; cell++)
        {
            ReadCell(row[Skip + cell], vertex, firstColumn + cell);
        }
    }

    private void ReadCell(ReadOnlySpan<byte> cell, int vertex, int column)
    {
        if (cell is not [>= (byte)'0' and <= (byte)'9', ..] && MatrixLayout.IsUnknown(Text.Decoding.ToText(cell)))
        {
            return;
        }

        double length = edges.ReadLength(cell);
        lastColumn = Math.Max(lastColumn, column);
        if (length == 0 && (column == vertex || options.ZeroMeansUnknown))
        {
            return;
        }

        if (length == 0 && !hasWarnedOfZero)
        {
            hasWarnedOfZero = true;
            options.OnWarning?.Invoke(
                table.Locate(
                    table.Line,
                    "a 0 off the diagonal is taken as a distance of zero; if it means unknown, add --zero-unknown"));
        }

        edges.Add(new Edge(vertex, column, length));
    }

    private VertexIds IdsOf(int count)
    {
        string[] header = layout.FirstRow > 0 ? table.Sample[layout.FirstRow - 1].Filled : [];
        List<string> ids = rowLabels;
        if (!layout.HasRowLabels)
        {
            bool isHeader = header.Length == count && !header.Contains("") && header.Distinct().Count() == count;
            return isHeader ? VertexIds.FromNames(header) : VertexIds.FromOne(count);
        }

        if (ids.Count < count)
        {
            // The one vertex without a row of its own is named only in the header.
            string[] others =
            [
                .. header.Skip(header.Length > count ? 1 : 0).Where(name => name.Length > 0).Except(ids),
            ];
            ids.Insert(
                layout.Shape == MatrixShape.Lower ? 0 : ids.Count,
                others.Length > 0
                    ? others[^1]
                    : throw table.Error(
                        table.Sample[layout.FirstRow].Line, "one vertex has no row, so a header must name it"));
        }

        string? repeated = ids.CountBy(id => id).FirstOrDefault(entry => entry.Value > 1).Key;
        return repeated is null
            ? VertexIds.FromNames([.. ids])
            : throw table.Error(0, $"two rows of the matrix are labelled '{repeated}'");
    }
}
