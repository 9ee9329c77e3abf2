using Espalier.Formats.Tables;
using static Espalier.Formats.Distances.MatrixSample;

namespace Espalier.Formats.Distances;

/// <summary>Finds a square matrix, which shows by its diagonal.</summary>
internal sealed class SquareShapes(MatrixSample matrix)
{
    private readonly List<SampleRow> sample = matrix.Rows;
    private readonly Diagonal diagonal = matrix.Diagonal;

    /// <summary>The square that starts at a row of the sample, or null.</summary>
    public MatrixLayout? At(int first) =>
        Headed(first)
        ?? Square(first, labelled: false, sample[first].EmptyRowsBefore)
        ?? Square(first, labelled: false)
        ?? Square(first, labelled: true);

    /// <summary>A square that shows only by its corner. Reading it as one finds the row that is at fault.</summary>
    public MatrixLayout? FaultyAt(int first)
    {
        int size = matrix.Table.AnnouncedRows is null ? 3 : 2, skip = Cells.IsName(sample[first][0]) ? 1 : 0;
        bool isCorner = first + size <= sample.Count;
        for (int r = 0; r < size && isCorner; r++)
        {
            SampleRow row = sample[first + r];
            isCorner = Cells.ValueOf(row[skip + r]) == 0
                && Enumerable.Range(0, r).All(c => row[skip + c] == sample[first + c][skip + r]);
        }

        int width = matrix.Table.AnnouncedRows ?? sample[first].Fields.Length - skip;
        return isCorner && (width > 4 || skip == 1) ? new(MatrixShape.Square, true, skip == 1, first, width) : null;
    }

    /// <summary>A square whose rows are labelled with the names in a header. A faulty row does not hide it.</summary>
    private MatrixLayout? Headed(int header)
    {
        List<SampleRow> rows = sample[(header + 1)..];
        string[] names = sample[header].Filled;
        if (names.Length < 3 || rows.Count < 3 || rows[0].Fields[0] == rows[1].Fields[0])
        {
            return null;
        }

        // The first row of a matrix with no labels repeats its first column too, but starts on the diagonal.
        bool hasCorner = sample[header].Fields.Length >= rows[0].Fields.Length;
        string[] ids = hasCorner ? names[1..] : names;
        bool isHeader = (!hasCorner || names[0].Length == 0 || Cells.IsName(names[0]))
            && Array.TrueForAll(ids, id => Cells.IsName(id) || Cells.IsWhole(id));
        bool hasDiagonal =
            isHeader && !IsRowOfBlankDiagonal(header) && rows.Count(MeetsItself) >= Math.Max(rows.Count - 2, 3);
        return hasDiagonal && ids.Distinct().Count() == ids.Length
            ? new MatrixLayout(MatrixShape.Square, true, true, header + 1, ids.Length) { ColumnIds = ids }
            : null;

        bool MeetsItself(SampleRow row) =>
            row.Fields.Length > ids.Length
            && Array.IndexOf(ids, row.Fields[0]) is >= 0 and int column
            && diagonal.Holds(row.Fields[column + 1]);
    }

    /// <summary>
    /// Whole numbers with a blank diagonal make a square with or without their first row and column. Those are
    /// distances if there are names above them or if they do not ascend, and ids if they count from 0 or 1.
    /// </summary>
    private bool IsRowOfBlankDiagonal(int first)
    {
        string[] cells = sample[first].Filled;
        bool isBlank = (cells[0] == "" || Diagonal.IsMark(cells[0])) && sample[first + 1][1] == cells[0];
        if (!isBlank || !cells[1..].All(cell => Cells.IsUnknown(cell) || Cells.IsWhole(cell)))
        {
            return false;
        }

        if (first > 0 && sample[first - 1].Filled.Length == sample[first].Fields.Length)
        {
            return true;
        }

        bool isOneSided = first + 2 < sample.Count && sample[first + 1][2] != sample[first + 2][1];
        bool countsUp = cells is [_, "0" or "1", ..] && MayBeIds(cells[1..], sample);
        if (isOneSided || countsUp || HaveFractions(sample[first..]))
        {
            return false;
        }

        return Ascend(cells[1..]) ? throw matrix.EdgeInDoubt(sample[first], "row and column") : true;
    }

    /// <summary>Ids may be fractions, such as times, but then they are in order.</summary>
    private static bool LooksMeasured(string[] cells)
    {
        double?[] values = Array.ConvertAll(cells, Cells.ValueOf);
        bool areInOrder = values.SequenceEqual(values.Order()) || values.SequenceEqual(values.OrderDescending());
        return !values.Contains(null) && !cells.All(Cells.IsWhole) && !areInOrder;
    }

    /// <summary>A square in the order of its columns, some of whose first rows may be empty.</summary>
    private MatrixLayout? Square(int first, bool labelled, int leadingEmptyRows = 0)
    {
        List<SampleRow> rows = sample[first..];
        int skip = labelled ? 1 : 0, width = rows[0].Fields.Length - skip, vertex = 0, firstVertex = 0;
        for (int r = 0; r < rows.Count; r++, vertex++)
        {
            int emptyRows = labelled ? 0 : r == 0 ? leadingEmptyRows : rows[r].EmptyRowsBefore;
            for (; emptyRows > 0 && MatrixLayout.EmptyRowIsVertex(rows[r][vertex]); emptyRows--)
            {
                vertex++;
            }

            if (r == 0)
            {
                firstVertex = vertex;
            }

            string[] cells = rows[r].Fields;
            if (cells.Length <= skip + vertex || !diagonal.Holds(cells[skip + vertex]) || (labelled && cells[0] == ""))
            {
                return null;
            }
        }

        // An empty corner and a row of ids are a header, and the zeros below it only happen to line up.
        if (!labelled && firstVertex == 0 && rows[0][0] == "" && rows[1].EmptyRowsBefore == 0
            && (rows[1][1] != "" || (rows[0].Filled.Skip(1).All(Cells.IsWhole) && !IsRowOfBlankDiagonal(first))))
        {
            return LooksMeasured(rows[0].Filled[1..]) ? throw matrix.EdgeInDoubt(rows[0], "row and column") : null;
        }

        // A short list whose ids start at 0 can have zeros on its diagonal too, but has more columns than rows.
        bool isShortList = matrix.Table.IsSampleWhole && vertex <= 3 && rows[0][skip] != ""
            && rows.Exists(row => row.Filled.Length - skip > vertex);
        bool startsWithWords = rows[0].Fields[skip..].Count(IsWord) > 1;
        return isShortList || startsWithWords || width < vertex || (rows.Count <= 3 && matrix.HasDataAbove(first))
            ? null
            : new(MatrixShape.Square, true, labelled, first, width) { FirstVertex = firstVertex };
    }
}
