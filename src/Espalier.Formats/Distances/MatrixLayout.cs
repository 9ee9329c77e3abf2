using Espalier.Formats.Tables;
using Espalier.Formats.Text;

namespace Espalier.Formats.Distances;

internal enum MatrixShape
{
    Square,
    Lower,
    Upper,
}

/// <summary>How a matrix of distances is written.</summary>
/// <param name="Shape">Which of its cells are there.</param>
/// <param name="HasDiagonal">Whether the rows include their own zero.</param>
/// <param name="HasRowLabels">Whether each row starts with its vertex's id.</param>
/// <param name="FirstRow">The row of the sample at which the cells start.</param>
/// <param name="Width">The number of cells in that row.</param>
internal sealed record MatrixLayout(MatrixShape Shape, bool HasDiagonal, bool HasRowLabels, int FirstRow, int Width)
{
    private const int MostTitleRows = 6;

    /// <summary>The ids of the columns, where the rows name them too and so may come in another order.</summary>
    public string[]? ColumnIds { get; init; }

    /// <summary>The layout, or null if the table is no matrix. A matrix shows by its diagonal, or by its sloping rows.</summary>
    public static MatrixLayout? Of(TableReader table)
    {
        for (int first = 0; first <= MostTitleRows && first + 2 <= table.Sample.Count; first++)
        {
            List<SampleRow> rows = table.Sample[first..];
            if ((Headed(table, first) ?? Square(table, rows, false) ?? Square(table, rows, true) ?? Triangle(table, rows, first)) is MatrixLayout layout)
            {
                return layout with { FirstRow = first + layout.FirstRow };
            }

            // Only a title or a header may come before the cells.
            if (first > 0 && Array.FindAll(rows[0].Fields, NumberReader.LooksLikeNumber).Length > 2 && first + 1 < table.Sample.Count
                && Array.FindAll(table.Sample[first - 1].Fields, NumberReader.LooksLikeNumber).Length > 2)
            {
                break;
            }
        }

        return null;
    }

    public static bool IsUnknown(ReadOnlySpan<char> cell) =>
        cell is "" or "NaN" or "nan" or "NAN" or "NA" or "na" or "N/A" or "n/a" or "#N/A" or "-" or "?" or "null" or "None";

    private static bool IsDiagonal(string cell) =>
        IsUnknown(cell) || (NumberReader.LooksLikeNumber(cell) && !cell.TakeWhile(c => c is not ('e' or 'E' or 'd' or 'D')).Any(c => c is >= '1' and <= '9'));

    private static bool IsName(string cell) => !IsUnknown(cell) && !NumberReader.LooksLikeNumber(cell);

    /// <summary>A square whose rows are labelled with the names in a header. A faulty row or two do not hide it.</summary>
    private static MatrixLayout? Headed(TableReader table, int header)
    {
        List<SampleRow> rows = table.Sample[(header + 1)..];
        string[] names = table.Sample[header].Filled;
        if (names.Length < 3 || rows.Count < 2 || rows[0].Fields.Length == 0 || rows[0].Fields[0] == rows[1].Fields.FirstOrDefault())
        {
            return null;
        }

        // The first row of a matrix with no labels repeats its first column too, but starts on the diagonal.
        bool hasCorner = table.Sample[header].Fields.Length >= rows[0].Fields.Length;
        string[] ids = hasCorner ? names[1..] : names;
        if ((hasCorner && names[0].Length > 0 && !IsName(names[0])) || !Array.TrueForAll(ids, id => IsName(id) || Numbers.TryParse(id, out int _)))
        {
            return null;
        }

        int matching = rows.FindAll(row => row.Fields.Length > ids.Length && Array.IndexOf(ids, row.Fields[0]) is >= 0 and int at && IsDiagonal(row.Fields[at + 1])).Count;
        return matching >= Math.Max(rows.Count - 2, 3) && ids.Distinct().Count() == ids.Length
            ? new MatrixLayout(MatrixShape.Square, true, true, 1, ids.Length) { ColumnIds = ids }
            : null;
    }

    private static MatrixLayout? Square(TableReader table, List<SampleRow> rows, bool labelled)
    {
        int skip = labelled ? 1 : 0, width = rows[0].Fields.Length - skip;
        for (int r = 0; r < rows.Count; r++)
        {
            if (rows[r].Fields.Length <= skip + r || !IsDiagonal(rows[r].Fields[skip + r]) || (labelled && rows[r].Fields[0].Length == 0))
            {
                return null;
            }
        }

        // An empty corner and a row of ids are a header, and the zeros below it only happen to line up.
        bool startsWithIds = Array.TrueForAll(rows[0].Filled[Math.Min(1, rows[0].Filled.Length)..], cell => Numbers.TryParse(cell, out int _));
        if (!labelled && rows[0].Fields[0].Length == 0 && (rows[1].Fields[1].Length > 0 || startsWithIds))
        {
            return null;
        }

        // A short list whose ids start at 0 can have zeros on its diagonal too, but has more columns than rows.
        bool isWhole = !table.IsSampleWhole || rows.Count > 3 || rows.TrueForAll(row => row.Filled.Length - skip <= rows.Count);
        return isWhole && width >= rows.Count ? new MatrixLayout(MatrixShape.Square, true, labelled, 0, width) : null;
    }

    private static MatrixLayout? Triangle(TableReader table, List<SampleRow> rows, int first)
    {
        bool Slopes(Func<SampleRow, string[]> fields, int slope) =>
            rows.Index().All(row => fields(row.Item).Length == fields(rows[0]).Length + slope * row.Index);

        bool isNamed = rows.TrueForAll(row => IsName(row.Fields[0]));
        if (rows.Count < 3 && !isNamed && rows[0].Fields.Length + rows[1].Fields.Length != 3)
        {
            return null;
        }

        if ((Slopes(row => row.Fields, 1) ? rows[0].Fields : Slopes(row => row.Filled, 1) ? rows[0].Filled : []).Length is (1 or 2) and int count)
        {
            bool labelled = count == 2 || isNamed;
            if (!labelled && rows.Count > 2 && rows.Index().All(row => row.Item.Fields[0] == $"{row.Index + 1}"))
            {
                throw table.Error(rows[0].Line, "the first column may hold ids or distances; write the diagonal of zeros to settle it");
            }

            int width = count - (labelled ? 1 : 0);
            bool hasDiagonal = width == 1 && rows.Index().All(row => IsDiagonal(row.Item.Fields[count - 1 + row.Index]));
            return new MatrixLayout(MatrixShape.Lower, hasDiagonal, labelled, 0, width);
        }

        if (Slopes(row => row.Fields, -1))
        {
            bool startsWithZero = rows.TrueForAll(row => IsDiagonal(row.Fields[0]));
            bool zeroIsSecond = !startsWithZero && rows.TrueForAll(row => row.Fields.Length > 1 && IsDiagonal(row.Fields[1]));
            bool labelled = isNamed || zeroIsSecond || (first > 0 && table.Sample[first - 1].Fields.Contains(rows[1].Fields[0]));
            return new MatrixLayout(MatrixShape.Upper, startsWithZero || zeroIsSecond, labelled, 0, rows[0].Fields.Length - (labelled ? 1 : 0));
        }

        return null;
    }
}
