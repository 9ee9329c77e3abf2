using Espalier.Formats.Tables;
using Espalier.Formats.Text;

namespace Espalier.Formats.Distances;

internal enum MatrixShape
{
    Square,
    Lower,
    Upper,
}

/// <summary>How a matrix of distances is written. It shows by its diagonal, or by its sloping rows.</summary>
/// <param name="Shape">Which of its cells are there.</param>
/// <param name="HasDiagonal">Whether the rows include their own zero.</param>
/// <param name="HasRowLabels">Whether each row starts with its vertex's id.</param>
/// <param name="FirstRow">The row of the sample at which the cells start.</param>
/// <param name="Width">The number of cells in that row.</param>
internal sealed record MatrixLayout(MatrixShape Shape, bool HasDiagonal, bool HasRowLabels, int FirstRow, int Width)
{
    private const int MaxTitleRows = 6;

    /// <summary>The ids of the columns, where the rows name them too and so may come in another order.</summary>
    public string[]? ColumnIds { get; init; }

    /// <summary>The layout, or null if the table is no matrix.</summary>
    public static MatrixLayout? Of(TableReader table)
    {
        for (int first = 0; first <= MaxTitleRows && first + 2 <= table.Sample.Count; first++)
        {
            MatrixLayout? layout = Headed(table, first)
                ?? Square(table, first, labelled: false)
                ?? Square(table, first, labelled: true)
                ?? Triangle(table, first);

            // Only titles and one header may come before the cells.
            bool isPastHeader = first > 0 && IsNumeric(table.Sample[first - 1]) && IsNumeric(table.Sample[first]);
            if (layout is not null || isPastHeader)
            {
                return layout;
            }
        }

        return null;
    }

    public static bool IsUnknown(string cell) =>
        cell.ToUpperInvariant() is "" or "NAN" or "NA" or "N/A" or "#N/A" or "-" or "?" or "NULL" or "NONE";

    private static bool IsDiagonal(string cell) =>
        IsUnknown(cell) || (Numbers.TryParse(cell.Replace(',', '.'), out double value) && value == 0);

    private static bool IsName(string cell) => !IsUnknown(cell) && !NumberReader.LooksLikeNumber(cell);

    private static bool IsWhole(string cell) => Numbers.TryParse(cell, out int _);

    private static bool IsNumeric(SampleRow row) => Array.FindAll(row.Fields, NumberReader.LooksLikeNumber).Length > 2;

    /// <summary>A square whose rows are labelled with the names in a header. A faulty row does not hide it.</summary>
    private static MatrixLayout? Headed(TableReader table, int header)
    {
        List<SampleRow> rows = table.Sample[(header + 1)..];
        string[] names = table.Sample[header].Filled;
        if (names.Length < 3 || rows.Count < 3 || rows[0].Fields[0] == rows[1].Fields[0])
        {
            return null;
        }

        // The first row of a matrix with no labels repeats its first column too, but starts on the diagonal.
        bool hasCorner = table.Sample[header].Fields.Length >= rows[0].Fields.Length;
        string[] ids = hasCorner ? names[1..] : names;
        bool isHeader = (!hasCorner || names[0].Length == 0 || IsName(names[0]))
            && Array.TrueForAll(ids, id => IsName(id) || IsWhole(id));
        bool hasDiagonal = isHeader && rows.Count(MeetsItself) >= Math.Max(rows.Count - 2, 3);
        return hasDiagonal && ids.Distinct().Count() == ids.Length
            ? new MatrixLayout(MatrixShape.Square, true, true, header + 1, ids.Length) { ColumnIds = ids }
            : null;

        bool MeetsItself(SampleRow row) =>
            row.Fields.Length > ids.Length
            && Array.IndexOf(ids, row.Fields[0]) is >= 0 and int column
            && IsDiagonal(row.Fields[column + 1]);
    }

    private static MatrixLayout? Square(TableReader table, int first, bool labelled)
    {
        List<SampleRow> rows = table.Sample[first..];
        int skip = labelled ? 1 : 0, width = rows[0].Fields.Length - skip;
        for (int r = 0; r < rows.Count; r++)
        {
            string[] cells = rows[r].Fields;
            if (cells.Length <= skip + r || !IsDiagonal(cells[skip + r]) || (labelled && cells[0].Length == 0))
            {
                return null;
            }
        }

        // An empty corner and a row of ids are a header, and the zeros below it only happen to line up.
        if (!labelled && rows[0].Fields[0] == "" && (rows[1].Fields[1] != "" || rows[0].Filled.Skip(1).All(IsWhole)))
        {
            return null;
        }

        // A short list whose ids start at 0 can have zeros on its diagonal too, but has more columns than rows.
        bool isShortList = table.IsSampleWhole && rows.Count <= 3
            && rows.Exists(row => row.Filled.Length - skip > rows.Count);
        return isShortList || width < rows.Count ? null : new(MatrixShape.Square, true, labelled, first, width);
    }

    private static MatrixLayout? Triangle(TableReader table, int first)
    {
        List<SampleRow> rows = table.Sample[first..];
        bool isNamed = rows.TrueForAll(row => IsName(row.Fields[0]));
        if (rows.Count < 3 && !isNamed && rows[0].Fields.Length + rows[1].Fields.Length != 3)
        {
            return null;
        }

        // A spreadsheet pads a lower triangle with empty cells.
        int tip = Slopes(rows, row => row.Fields, 1) ? rows[0].Fields.Length
            : Slopes(rows, row => row.Filled, 1) ? rows[0].Filled.Length
            : 0;
        return tip is 1 or 2 ? Lower(table, first, tip, labelled: tip == 2 || isNamed)
            : Slopes(rows, row => row.Fields, -1) ? Upper(table, first, isNamed)
            : null;
    }

    private static bool Slopes(List<SampleRow> rows, Func<SampleRow, string[]> fields, int slope)
    {
        int r = 0;
        return rows.TrueForAll(row => fields(row).Length == fields(rows[0]).Length + slope * r++);
    }

    private static MatrixLayout Lower(TableReader table, int first, int tip, bool labelled)
    {
        List<SampleRow> rows = table.Sample[first..];
        if (!labelled && rows.Count > 2 && rows.Index().All(row => row.Item.Fields[0] == $"{row.Index + 1}"))
        {
            throw table.Error(
                rows[0].Line, "the first column may hold ids or distances; write the diagonal of zeros to settle it");
        }

        int width = tip - (labelled ? 1 : 0);
        bool hasDiagonal = width == 1 && rows.Index().All(row => IsDiagonal(row.Item.Fields[tip - 1 + row.Index]));
        return new MatrixLayout(MatrixShape.Lower, hasDiagonal, labelled, first, width);
    }

    private static MatrixLayout Upper(TableReader table, int first, bool isNamed)
    {
        List<SampleRow> rows = table.Sample[first..];
        bool zeroIsFirst = rows.TrueForAll(row => IsDiagonal(row.Fields[0]));
        bool zeroIsSecond = !zeroIsFirst && rows.TrueForAll(row => row.Fields.Length > 1 && IsDiagonal(row.Fields[1]));
        bool isInHeader = first > 0 && table.Sample[first - 1].Fields.Contains(rows[1].Fields[0]);
        bool labelled = isNamed || zeroIsSecond || isInHeader;
        int width = rows[0].Fields.Length - (labelled ? 1 : 0);
        return new MatrixLayout(MatrixShape.Upper, zeroIsFirst || zeroIsSecond, labelled, first, width);
    }
}
