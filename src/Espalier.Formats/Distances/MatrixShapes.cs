using Espalier.Formats.Tables;

namespace Espalier.Formats.Distances;

/// <summary>Tells whether a table is a matrix of distances. That shows by its diagonal, or by sloping rows.</summary>
internal sealed class MatrixShapes
{
    private const int MaxTitleRows = 6;

    private readonly TableReader table;
    private readonly List<SampleRow> sample;
    private readonly Diagonal diagonal;

    private MatrixShapes(TableReader table, List<SampleRow> sample)
    {
        this.table = table;
        this.sample = sample;
        diagonal = new Diagonal(sample);
    }

    /// <summary>The layout, or null if the table is no matrix.</summary>
    public static MatrixLayout? Find(TableReader table)
    {
        MatrixLayout? plain = new MatrixShapes(table, table.Sample).Find();
        if (table.Delimiter != ' ' || !Cells.IsName(table.Sample[^1][0]))
        {
            return plain;
        }

        var labels = new SpacedLabels(table.Sample);
        MatrixLayout? spaced = new MatrixShapes(table, labels.Join(table)).Find();
        bool isSpaced = spaced is { HasRowLabels: true }
            && table.Sample[spaced.FirstRow..].Exists(row => labels.WordsOf(row.Fields) > 1)
            && spaced.FirstRow <= (plain?.FirstRow ?? int.MaxValue);
        return isSpaced ? spaced! with { SpacedLabels = labels } : plain;
    }

    /// <summary>The first row of a symmetric square that was not found to be a matrix, if this is one.</summary>
    public static SampleRow? FindFullDiagonal(TableReader table)
    {
        List<SampleRow> rows =
            Array.TrueForAll(table.Sample[0].Fields, Cells.IsLength) ? table.Sample : table.Sample[1..];
        int skip = rows.Count > 0 && Cells.IsName(rows[0][0]) ? 1 : 0;
        for (int r = 0; r < rows.Count; r++)
        {
            for (int c = 0; c <= r; c++)
            {
                if (rows[r][skip + c] != rows[c][skip + r] || !Cells.IsLength(rows[r][skip + c]))
                {
                    return null;
                }
            }
        }

        return rows.Count >= 3 ? rows[0] : null;
    }

    private static bool IsNumeric(SampleRow row) => Array.FindAll(row.Fields, Cells.IsNumber).Length > 2;

    private static bool IsWord(string cell) => Cells.IsName(cell) && !Diagonal.IsMark(cell);

    private static bool HaveFractions(List<SampleRow> rows) =>
        rows.Exists(row => Array.Exists(row.Fields, cell => Cells.IsLength(cell) && !Cells.IsWhole(cell)));

    private static bool Ascend(string[] cells) =>
        cells.All(Cells.IsWhole)
        && cells.Zip(cells[1..]).All(two => Cells.ValueOf(two.First) < Cells.ValueOf(two.Second));

    /// <summary>Whether the edge of a triangle counts up, or ascends in whole numbers among fractions.</summary>
    private static bool MayBeIds(string[] edge, List<SampleRow> rows) =>
        edge.Length > 2
        && Ascend(edge)
        && (Cells.ValueOf(edge[^1]) - Cells.ValueOf(edge[0]) == edge.Length - 1 || HaveFractions(rows));

    private static bool Slopes(List<SampleRow> rows, Func<SampleRow, string[]> fields, int slope)
    {
        int r = 0;
        return rows.TrueForAll(row => fields(row).Length == fields(rows[0]).Length + slope * r++);
    }

    private MatrixLayout? Find()
    {
        int start = table.AnnouncedRows is null ? 0 : 1;
        for (int first = start; first <= MaxTitleRows && first + 2 <= sample.Count; first++)
        {
            MatrixLayout? layout = Headed(first)
                ?? Square(first, labelled: false, sample[first].EmptyRowsBefore)
                ?? Square(first, labelled: false)
                ?? Square(first, labelled: true)
                ?? Triangle(first)
                ?? FaultySquare(first);

            // Only titles and one header may come before the cells.
            bool isPastHeader = first > 0 && IsNumeric(sample[first - 1]) && IsNumeric(sample[first]);
            if (layout is not null || isPastHeader)
            {
                return layout is { FirstRow: > 0 } && IsHeaderOf(layout.FirstRow, table.Sample[layout.FirstRow - 1])
                    ? layout with { HeaderLine = sample[layout.FirstRow - 1].Line }
                    : layout;
            }
        }

        return null;
    }

    /// <summary>A header has a name for each column of the longest row, and may lack the corner.</summary>
    private bool IsHeaderOf(int first, SampleRow row) =>
        row.Filled.Length >= Math.Max(sample[first..].Max(below => below.Filled.Length) - 1, 2)
        && !(table.Delimiter == ' ' && ListHeader.IsProse(row.Fields));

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

        return Ascend(cells[1..]) ? throw EdgeInDoubt(sample[first], "row and column") : true;
    }

    private InputException EdgeInDoubt(SampleRow row, string edge) => table.Error(
        row.Line, $"the first {edge} may hold ids or distances; write the diagonal of zeros to settle it");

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
            return null;
        }

        // A short list whose ids start at 0 can have zeros on its diagonal too, but has more columns than rows.
        bool isShortList = table.IsSampleWhole && vertex <= 3 && rows[0][skip] != ""
            && rows.Exists(row => row.Filled.Length - skip > vertex);
        bool startsWithWords = rows[0].Fields[skip..].Count(IsWord) > 1;
        return isShortList || startsWithWords || width < vertex || (rows.Count <= 3 && HasDataAbove(first))
            ? null
            : new(MatrixShape.Square, true, labelled, first, width) { FirstVertex = firstVertex };
    }

    /// <summary>A square that shows only by its corner. Reading it as one finds the row that is at fault.</summary>
    private MatrixLayout? FaultySquare(int first)
    {
        int size = table.AnnouncedRows is null ? 3 : 2, skip = Cells.IsName(sample[first][0]) ? 1 : 0;
        bool isCorner = first + size <= sample.Count;
        for (int r = 0; r < size && isCorner; r++)
        {
            SampleRow row = sample[first + r];
            isCorner = Cells.ValueOf(row[skip + r]) == 0
                && Enumerable.Range(0, r).All(c => row[skip + c] == sample[first + c][skip + r]);
        }

        int width = table.AnnouncedRows ?? sample[first].Fields.Length - skip;
        return isCorner && (width > 4 || skip == 1) ? new(MatrixShape.Square, true, skip == 1, first, width) : null;
    }

    private MatrixLayout? Triangle(int first)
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
        if (isTitle || rows.Count(row => row.Fields[1..].Any(IsWord)) > maxFaultyRows || HasDataAbove(first))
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

    /// <summary>Whether a row above ends in a distance. One may be a header of whole numbers.</summary>
    private bool HasDataAbove(int first)
    {
        List<SampleRow> above = sample[..first].FindAll(row =>
            row.Filled is [_, _, .., string last] && Cells.IsLength(last) && !ListHeader.IsProse(row.Fields));
        return above.Count > 1 || (above is [SampleRow only] && !IsHeader(only));

        bool IsHeader(SampleRow row) =>
            row == sample[first - 1]
            && row.Filled[1..].All(Cells.CanBeId)
            && IsHeaderOf(first, row)
            && (first < 2 || !IsHeaderOf(first, sample[first - 2]) || table.Delimiter == ' ');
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
            throw EdgeInDoubt(rows[0], "column");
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
            throw EdgeInDoubt(rows[0], "row");
        }

        int width = rows[0].Fields.Length - (labelled ? 1 : 0);
        return new MatrixLayout(MatrixShape.Upper, zeroIsFirst || zeroIsSecond, labelled, first, width);
    }
}
