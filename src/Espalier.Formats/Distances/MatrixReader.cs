using Espalier.Formats.Tables;
using Espalier.Formats.Text;

namespace Espalier.Formats.Distances;

/// <summary>Reads a square or triangular matrix of distances. The vertices keep the order of its rows.</summary>
internal sealed class MatrixReader(TableReader table, MatrixLayout layout, Reading reading)
{
    private readonly MatrixCells cells = new(reading, EstimateEdges(table, layout));
    private readonly List<string> rowLabels = [];
    private double[] values = [];
    private readonly Dictionary<string, int>? columnOf = layout
        .ColumnIds?.Index()
        .ToDictionary(id => id.Item, id => id.Index);
    private int lastColumn;

    /// <summary>A lower triangle with no diagonal has nothing in its first row, which may then be left out.</summary>
    private int MissingFirstRows => layout is { Shape: MatrixShape.Lower, HasDiagonal: false, Width: 1 } ? 1 : 0;

    private LengthReader Lengths => field ??= new LengthReader(table, reading, cells.Edges.Rounding);

    private string[] Header => layout.HeaderLine > 0 ? table.Sample[layout.FirstRow - 1].Filled : [];

    public Instance Read()
    {
        Describe();
        if (layout.Shape == MatrixShape.Square)
        {
            cells.ExpectSquare(layout.Width);
        }

        using IDisposable? threads = table.Share(0, int.MaxValue, reading.Options.Threads);
        int vertex = MissingFirstRows + layout.FirstVertex;
        for (bool isFirst = true; table.TryRead(out Row row); isFirst = false)
        {
            vertex += isFirst ? 0 : UnmeasuredBefore(row, vertex);
            ReadRow(row, vertex++);
        }

        Lengths.Finish();
        VertexIds ids = IdsOf(CountVertices(vertex));
        int[]? positions = layout.ColumnIds is null ? null : Array.ConvertAll(layout.ColumnIds, ids.IndexOf);
        return positions?.Contains(-1) == true
            ? throw table.Error($"the matrix has no row for '{layout.ColumnIds![Array.IndexOf(positions, -1)]}'")
            : cells.ToInstance(ids, positions);
    }

    /// <summary>The width is believed only if the file is long enough for so many rows.</summary>
    private static long EstimateEdges(TableReader table, MatrixLayout layout) =>
        layout.Shape == MatrixShape.Square && table.EstimatedRows >= layout.Width
            ? MatrixCells.EstimateForSquare(layout.Width)
            : table.EstimatedRows;

    private void Describe()
    {
        string labels = layout.HasRowLabels ? " with labels" : "";
        if (reading.Options.Layout != DistanceLayout.BoundsMatrix)
        {
            string shape = layout.Shape switch
            {
                MatrixShape.Square => "a square matrix",
                MatrixShape.Lower => "a lower triangle",
                _ => "an upper triangle",
            };
            reading.Describe(DistanceLayout.Matrix, shape + labels);
        }
        else if (layout.Shape == MatrixShape.Square)
        {
            reading.Describe(DistanceLayout.BoundsMatrix, "a matrix of bounds" + labels);
        }
        else
        {
            throw reading.Error(0, "--bounds-matrix needs a square, and this is a triangle");
        }
    }

    private int UnmeasuredBefore(Row row, int vertex)
    {
        int count = 0;
        while (layout is { Shape: MatrixShape.Square, HasRowLabels: false }
            && count < table.EmptyRowsBefore
            && vertex + count < row.Count
            && MatrixLayout.EmptyRowIsVertex(row.TextOf(vertex + count)))
        {
            count++;
        }

        return count;
    }

    private int CountVertices(int rows)
    {
        int count = layout.Shape == MatrixShape.Upper ? layout.Width + (layout.HasDiagonal ? 0 : 1) : rows;
        if (layout is { Shape: MatrixShape.Square, HasRowLabels: false })
        {
            // Empty rows at the end are vertices if the header names them, or if they make up the square.
            bool areNamed = Header.Length == layout.Width && lastColumn < rows;
            bool fillSquare = lastColumn >= rows && rows + table.EmptyRowsBefore >= layout.Width;
            if (areNamed || fillSquare)
            {
                return layout.Width;
            }
        }

        if (lastColumn >= count || rows < count - (layout.HasDiagonal ? 0 : 1))
        {
            throw table.Error($"the matrix ends after {rows} rows, but has {Math.Max(lastColumn + 1, count)} columns");
        }

        return table.AnnouncedRows is int announced && announced != count
            ? throw table.Error($"the matrix has {count} rows, but its first line says {announced}")
            : count;
    }

    private void ReadRow(Row row, int vertex)
    {
        int offDiagonal = layout.HasDiagonal ? 0 : 1;
        int skip = layout.SpacedLabels?.WordsOf(row.ToArray()) ?? (layout.HasRowLabels ? 1 : 0);
        (int firstColumn, int count) = layout.Shape switch
        {
            MatrixShape.Square => (0, layout.Width),
            MatrixShape.Lower => (0, vertex + 1 - offDiagonal),
            _ => (vertex + offDiagonal, layout.Width - vertex),
        };
        if (row.Count - skip < count
            || row.FilledCount - skip > count
            || (layout.Shape == MatrixShape.Square && vertex >= count))
        {
            throw table.Error(vertex >= layout.Width && layout.Shape != MatrixShape.Lower
                ? "the matrix has more rows than columns"
                : $"this row of the matrix has {row.Count - skip} cells, not {count}");
        }

        if (layout.HasRowLabels)
        {
            rowLabels.Add(skip == 1 ? row.TextOf(0) : string.Join(' ', row.ToArray()[..skip]));
        }

        if (columnOf is not null && !columnOf.TryGetValue(rowLabels[^1], out vertex))
        {
            throw table.Error($"the header of the matrix has no column '{rowLabels[^1]}'");
        }

        if (values.Length < count)
        {
            values = new double[Math.Max(count, 2 * values.Length)];
        }

        Span<double> lengths = values.AsSpan(0, count);
        Parse(row, skip, vertex - firstColumn, lengths);
        int last = lengths.LastIndexOfAnyExcept(double.NaN);
        lastColumn = last < 0 ? lastColumn : Math.Max(lastColumn, firstColumn + last);
        cells.AddRow(vertex, firstColumn, lengths, table.Line);
    }

    /// <summary>The lengths in the cells from one on, with NaN for those that are not known.</summary>
    private void Parse(Row row, int first, int diagonal, Span<double> lengths)
    {
        LengthReader reader = Lengths;
        if (reader.TryReadAll(row, first, lengths))
        {
            return;
        }

        for (int i = 0; i < lengths.Length; i++)
        {
            ReadOnlySpan<byte> cell = row[first + i];
            bool isMark = i == diagonal && Diagonal.IsMark(Decoding.ToText(cell));
            lengths[i] =
                !isMark && reader.TryRead(cell, out double length, row.ParsedAt(first + i)) ? length : double.NaN;
        }
    }

    private VertexIds IdsOf(int count)
    {
        string[] header = Header;
        List<string> ids = rowLabels;
        if (!layout.HasRowLabels)
        {
            if (header.Length == count && !header.Contains("") && header.Distinct().Count() == count)
            {
                return VertexIds.FromNames(header);
            }

            if (header.Length > 0)
            {
                reading.Warn(layout.HeaderLine, $"these are not {count} different names, so the points are numbered");
            }

            return VertexIds.FromOne(count);
        }

        if (ids.Count < count)
        {
            // The one vertex without a row of its own is named only in the header.
            string[] others = layout.SpacedLabels is null
                ? [.. header.Skip(header.Length > count ? 1 : 0).Except([.. ids, ""])]
                : [SpacedLabels.Remainder(header, ids)];
            if (others is not ([[_, ..]] or [_, _]) || others.Length == header.Length)
            {
                throw table.Error(
                    table.Sample[layout.FirstRow].Line,
                    "one vertex of this triangle has no row, so a header must name it among the others; "
                        + "if rows and columns are different points, add --layout table");
            }

            ids.Insert(layout.Shape == MatrixShape.Lower ? 0 : ids.Count, others[^1]);
        }

        string? repeated = ids.CountBy(id => id).FirstOrDefault(entry => entry.Value > 1).Key;
        return repeated is null
            ? VertexIds.FromNames([.. ids])
            : throw table.Error(0, $"two rows of the matrix are labelled '{repeated}'");
    }
}
