using System.Runtime.InteropServices;
using Espalier.Formats.Tables;

namespace Espalier.Formats.Distances;

/// <summary>SciPy's condensed form: the upper triangle of a matrix, row by row, as one row or one column.</summary>
internal sealed record CondensedLayout(int FirstRow, bool IsRow) : ITableLayout
{
    public int HeaderLine => 0;

    /// <summary>The layout, or null unless the table is one row or column, with at most titles above it.</summary>
    public static CondensedLayout? Of(TableReader table)
    {
        List<SampleRow> sample = table.Sample;
        int first = sample.FindIndex(row => Array.TrueForAll(row.Fields, Cells.IsLengthOrUnknown));
        bool isRow = first == sample.Count - 1 && sample[first].Filled.Length > 1;
        return first >= 0 && (isRow || sample[first..].TrueForAll(row => row.Filled.Length == 1))
            ? new CondensedLayout(first, isRow)
            : null;
    }

    /// <summary>The number of points that have so many pairs; null if there is none.</summary>
    public static int? PointsOf(long pairs)
    {
        long points = (long)Math.Round(0.5 + Math.Sqrt(2.0 * pairs + 0.25));
        return pairs > 0 && points * (points - 1) / 2 == pairs ? (int)points : null;
    }

    /// <summary>Takes so many numbers as a condensed matrix, and returns its number of points.</summary>
    public static int Describe(long count, Reading reading)
    {
        reading.Describe(DistanceLayout.Condensed, "a condensed matrix");
        long fewer = (long)(0.5 + Math.Sqrt(2.0 * count + 0.25));
        return PointsOf(count) ?? throw reading.Error(
            0,
            $"a condensed matrix has n(n-1)/2 numbers, such as {fewer * (fewer - 1) / 2} or "
                + $"{fewer * (fewer + 1) / 2}, and not {count}; write NaN for a distance that is not known");
    }

    /// <summary>Where the cells after the diagonal of a row lie among all the numbers.</summary>
    public static Range RangeOf(int row, int points)
    {
        int start = (int)((long)row * (2 * points - row - 1) / 2);
        return start..(start + points - row - 1);
    }

    /// <summary>
    /// Whether to read it so without being told. One row is a list if it has a header, or a number of cells
    /// that no condensed matrix has.
    /// </summary>
    public bool Suits(TableReader table)
    {
        string[] cells = table.Sample[FirstRow].Filled;
        if (!IsRow)
        {
            return !table.Sample[..FirstRow].Exists(row => Array.Exists(row.Fields, Cells.IsLength))
                || table.Sample.Count > FirstRow + 2;
        }

        bool hasRowsAbove = table.Sample[..FirstRow].Exists(row => row.Filled.Length >= Math.Min(cells.Length, 3)
            && (table.Delimiter != ' ' || !ListHeader.IsProse(row.Fields)));
        return !hasRowsAbove
            && ListShapes.FindHeader(table) is null
            && (cells.Length > 10 || PointsOf(cells.Length) is not null)
            && !(MayBeList(table) && IsSurelyList(cells));
    }

    public bool MayBeList(TableReader table) =>
        table.Sample[FirstRow].Filled is [string i, string j, _]
        && i != j
        && Array.TrueForAll([i, j], id => Cells.IsNumber(id) && Cells.CanBeId(id));

    public bool Fits(SampleRow row) => row.Filled.Length > 0 && Array.TrueForAll(row.Filled, Cells.IsLength);

    public Instance Read(TableReader table, Reading reading)
    {
        var cells = new MatrixCells(reading, table.EstimatedRows);
        var reader = new LengthReader(table, reading, cells.Edges.Rounding);
        List<double> lengths = [];
        while (table.TryRead(out Row row))
        {
            if (!IsRow && row.FilledCount > 1)
            {
                throw table.Error($"this row has {row.FilledCount} columns, not 1");
            }

            if (lengths.Count >= Limits.MaxEdges)
            {
                throw table.Error($"there are more than {Limits.MaxEdges:N0} distances");
            }

            for (int cell = 0; cell < Math.Max(row.FilledCount, 1); cell++)
            {
                bool isKnown = reader.TryRead(row[cell], out double length);
                cells.Edges.Check(new Edge(0, 1, length), table.Line);
                lengths.Add(isKnown ? length : double.NaN);
            }
        }

        reader.Finish();
        if (table.Sample[FirstRow].Filled is ["0"] && PointsOf(lengths.Count - 1) > 2)
        {
            lengths.RemoveAt(0);
            reading.Warn(table.Sample[FirstRow].Line, "this 0 is one number too many, and is taken as pandas' header");
        }

        int points = Describe(lengths.Count, reading);
        for (int row = 0; row < points; row++)
        {
            cells.AddRow(row, row + 1, CollectionsMarshal.AsSpan(lengths)[RangeOf(row, points)], line: 0);
        }

        return cells.ToInstance(VertexIds.FromOne(points));
    }

    /// <summary>Whether three numbers start with the first ids, or are the sides of no triangle.</summary>
    private static bool IsSurelyList(string[] cells)
    {
        double[] sides = [.. cells.Select(cell => Cells.ValueOf(cell) ?? 0)];
        return Math.Max(sides[0], sides[1]) <= 2 || 2 * sides.Max() > sides.Sum();
    }
}
