using Espalier.Formats.Tables;
using static Espalier.Formats.Distances.MatrixSample;

namespace Espalier.Formats.Distances;

/// <summary>Finds a triangular matrix, which shows by its sloping rows.</summary>
internal sealed class TriangleShapes(MatrixSample matrix)
{
    private readonly List<SampleRow> sample = matrix.Rows;
    private readonly Diagonal diagonal = matrix.Diagonal;

    /// <summary>The triangle that starts at a row of the sample, or null.</summary>
    public MatrixLayout? At(int first)
    {
        List<SampleRow> rows = sample[first..];
        bool isNamed =
            rows.TrueForAll(row => Cells.IsName(row[0])) && !rows.TrueForAll(row => Diagonal.IsMark(row[0]));
        if (rows.Count < 3 && !isNamed && rows[0].Fields.Length + rows[1].Fields.Length != 3)
        {
            return null;
        }

        // A title or a header may go on with the slope, and the last few rows of any table may slope by chance.
        bool isTitle = rows[0].Fields[1..].Any(IsWord)
            || (rows[0] is { Fields: ["", _, _, ..] } && rows[1][0] != "" && Ascend(rows[0].Fields[1..]))
            || (IsWord(rows[0][0]) && !rows[1..].Exists(row => IsWord(row[0])));
        int maxFaultyRows = rows.Count < 3 ? 0 : 1;
        if (isTitle || rows.Count(row => row.Fields[1..].Any(IsWord)) > maxFaultyRows || matrix.HasDataAbove(first))
        {
            return null;
        }

        // A spreadsheet pads a lower triangle with empty cells.
        int tip = Slopes(rows, row => row.Fields, 1) ? rows[0].Fields.Length
            : Slopes(rows, row => row.Filled, 1) ? rows[0].Filled.Length
            : 0;
        return tip is 1 or 2 ? Lower(first, tip, labelled: tip == 2 || isNamed)
            : Slopes(rows, row => row.Fields, -1) ? Upper(first, isNamed)
            : null;
    }

    private static bool Slopes(List<SampleRow> rows, Func<SampleRow, string[]> fields, int slope)
    {
        int r = 0;
        return rows.TrueForAll(row => fields(row).Length == fields(rows[0]).Length + slope * r++);
    }

    private MatrixLayout? Lower(int first, int tip, bool labelled)
    {
        List<SampleRow> rows = sample[first..];
        string[] firstColumn = [.. rows.Select(row => row[0])];
        if (!labelled && first > 0 && firstColumn[..^1].All(sample[first - 1].Fields.Contains) && rows.Count > 2)
        {
            labelled = true;
        }

        if (!labelled && MayBeIds(firstColumn, rows))
        {
            throw matrix.EdgeInDoubt(rows[0], "column");
        }

        // Below a title of one cell, a labelled triangle with its diagonal looks like one without.
        if (labelled && tip == 1 && rows[1..].TrueForAll(row => diagonal.Holds(row.Filled[^1])) && rows.Count > 2)
        {
            return null;
        }

        int width = tip - (labelled ? 1 : 0);
        bool hasDiagonal = width == 1 && rows.Index().All(row => diagonal.Holds(row.Item.Fields[tip - 1 + row.Index]));
        return new MatrixLayout(MatrixShape.Lower, hasDiagonal, labelled, first, width);
    }

    private MatrixLayout Upper(int first, bool isNamed)
    {
        List<SampleRow> rows = sample[first..];
        bool zeroIsFirst = rows.TrueForAll(row => diagonal.Holds(row.Fields[0]));
        bool zeroIsSecond = !zeroIsFirst && rows.TrueForAll(row => row.Fields.Length > 1 && diagonal.Holds(row[1]));
        bool isInHeader = first > 0 && sample[first - 1].Fields.Contains(rows[1].Fields[0]);
        bool labelled = isNamed || zeroIsSecond || isInHeader;
        if (!labelled && !zeroIsFirst && MayBeIds(rows[0].Fields, rows))
        {
            throw matrix.EdgeInDoubt(rows[0], "row");
        }

        int width = rows[0].Fields.Length - (labelled ? 1 : 0);
        return new MatrixLayout(MatrixShape.Upper, zeroIsFirst || zeroIsSecond, labelled, first, width);
    }
}
