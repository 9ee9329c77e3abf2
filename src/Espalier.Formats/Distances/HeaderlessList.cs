using Espalier.Formats.Tables;
using static Espalier.Formats.Distances.Column;

namespace Espalier.Formats.Distances;

/// <summary>Lays out a list that has no header which says what its columns are, and finds its first row.</summary>
internal static class HeaderlessList
{
    private const string Remedy = "add a header, or name the columns, as in --columns \"i j lower upper ignore\"";

    /// <summary>By the number of its columns.</summary>
    public static ListLayout InUsualOrder(TableReader table, Reading reading)
    {
        ListLayout layout = With(UsualColumns(table), table) with { IsByPosition = true };
        if (layout.Names is string[] names)
        {
            RefuseIfInDoubt(layout, names, table);
            reading.Warn(layout.HeaderLine, "these names are not known; the columns are taken in their usual order");
        }

        return layout;
    }

    /// <summary>
    /// What the peers write, and no other layout can be: from the first line on, more rows than a square of their width
    /// has, each starting with two whole numbers. Looking at the others would take as long as reading a small protein.
    /// </summary>
    public static ListLayout? OfNumberedRows(TableReader table)
    {
        List<SampleRow> sample = table.Sample;
        int width = sample[0].Fields.Length;
        bool isPlain = sample[0].Line == 1 && sample.Count > width + 1 && width is 3 or 4 or 8 or 10;
        foreach (SampleRow row in sample)
        {
            isPlain = isPlain && row.Filled.Length == width && IsDigits(row[0]) && IsDigits(row[1]);
        }

        // A fourth column that is a word is a unit.
        isPlain = isPlain && (width != 4 || char.IsAsciiDigit(sample[0].Filled[^1][0]));
        return isPlain ? new ListLayout(ColumnsFor(width)!, FirstRow: 0) { IsByPosition = true } : null;

        static bool IsDigits(string cell) => cell.Length > 0 && !cell.AsSpan().ContainsAnyExceptInRange('0', '9');
    }

    public static ListLayout With(Column[] columns, TableReader table)
    {
        List<SampleRow> sample = table.Sample;
        int first = sample.FindIndex(row => IsMeantAsData(row, columns));
        if (first < 0)
        {
            throw table.Error(sample[0].Line, $"this does not look like a list or a matrix of distances; {Remedy}");
        }

        // "Survey of 2024" stands out where all other ids are numbers, and pandas' "0,1,2" where they are names.
        int numbers = IdsThatAreNumbers(sample[first], columns);
        bool isTitle = numbers == 0 || sample[first].Filled is ["0", "1", "2", ..];
        if (isTitle && sample.Count > first + 2
            && sample[(first + 1)..].TrueForAll(row => IdsThatAreNumbers(row, columns) == 2 - numbers))
        {
            first++;
        }

        var layout = new ListLayout(columns, first);
        if (first == 0 || !ListHeader.IsPossible(sample[first - 1], table.Delimiter))
        {
            return layout;
        }

        string[] names = HeaderNames.Of(sample[first - 1], table.Delimiter);
        return names.Length == columns.Length
            ? layout with
            {
                Names = names,
                HeaderLine = sample[first - 1].Line,
                IsHeaderSure = Array.Exists(ColumnNames.Interpret(names), ColumnNames.IsLength),
            }
            : layout;
    }

    public static bool HasUnitAt(int column, List<SampleRow> rows) =>
        2 * rows.Count(row => LengthUnits.SymbolOf(row[column]) is not null) > rows.Count;

    private static Column[]? ColumnsFor(int width) => width switch
    {
        3 => [Id1, Id2, Distance],
        4 => [Id1, Id2, Lower, Upper],
        8 => [Id1, Id2, Lower, Upper, Name1, Name2, GroupName1, GroupName2],
        10 => [Id1, Id2, GroupId1, GroupId2, Lower, Upper, Name1, Name2, GroupName1, GroupName2],
        _ => null,
    };

    private static Column[] UsualColumns(TableReader table)
    {
        int width = UsualWidth(table.Sample);
        if (width == 4 && HasUnitAt(3, table.Sample))
        {
            return [Id1, Id2, Distance, Unit];
        }

        return ColumnsFor(width) ?? throw NoList(width, table);
    }

    private static InputException NoList(int width, TableReader table)
    {
        if (width > 2
            && table.Sample.Find(row => ListHeader.IsPossible(row, table.Delimiter)) is SampleRow header
            && header.Filled.Length >= width)
        {
            return Unsettled(header.Filled, header.Line, table);
        }

        return table.Error(table.Sample.Find(row => row.Filled.Length == width)!.Line, width == 2
            ? "two columns are too few for two points and their distance; if these are coordinates, give them to "
                + "--start or to 'espalier verify'"
            : $"a list of distances has 3, 4, 8 or 10 columns, not {width}, and this is no matrix either; {Remedy}");
    }

    private static InputException Unsettled(string[] names, int line, TableReader table)
    {
        string example = string.Join(' ', ["i j distance", .. Enumerable.Repeat("ignore", names.Length - 3)]);
        return table.Error(
            line,
            $"the header '{string.Join(", ", names)}' does not settle which columns are the two points and which is "
                + $"the distance; name them, as in --columns \"{example}\""
                + (names.Length == 4 ? ", or for intervals --columns \"i j lower upper\"" : ""));
    }

    /// <summary>The commonest number of fields in the rows that have a number.</summary>
    private static int UsualWidth(List<SampleRow> sample)
    {
        List<int> widths = sample.FindAll(row => Array.Exists(row.Fields, Cells.IsLength))
            .ConvertAll(row => row.Filled.Length);
        int usual = sample[^1].Filled.Length;
        int maxVotes = 0;
        foreach (int width in widths)
        {
            int votes = widths.FindAll(other => other == width).Count;
            if (votes > maxVotes || (votes == maxVotes && usual < 3))
            {
                usual = width;
                maxVotes = votes;
            }
        }

        return usual;
    }

    /// <summary>
    /// A faulty first row must be an error, not pass for a title. It shows by its ids or by its distance.
    /// </summary>
    private static bool IsMeantAsData(SampleRow row, Column[] columns)
    {
        string length = row[Array.FindIndex(columns, ColumnNames.IsLength)];
        bool isWhole = row.Fields.Length >= columns.Length && row.Filled.Length <= columns.Length;
        bool hasIds = row[Array.IndexOf(columns, Id1)] != "" && row[Array.IndexOf(columns, Id2)] != "";
        return IdsThatAreNumbers(row, columns) == 2
            || (isWhole && Cells.IsLength(length))
            || (isWhole && hasIds && (Cells.IsUnknown(length) || char.IsAsciiDigit(length[0])) && !IsTitle(row));

        static bool IsTitle(SampleRow row) => ListHeader.IsProse(row.Fields) || row[0].EndsWith(':');
    }

    private static int IdsThatAreNumbers(SampleRow row, Column[] columns) =>
        (Cells.IsNumber(row[Array.IndexOf(columns, Id1)]) ? 1 : 0)
        + (Cells.IsNumber(row[Array.IndexOf(columns, Id2)]) ? 1 : 0);

    /// <summary>Under names that are not known, two numbers that differ need not be an interval.</summary>
    private static void RefuseIfInDoubt(ListLayout layout, string[] names, TableReader table)
    {
        ColumnNames.RefuseSquares(names, layout.HeaderLine, table);
        List<SampleRow> rows = table.Sample[layout.FirstRow..];
        int lower = layout.IndexOf(Lower), upper = layout.IndexOf(Upper);
        bool differ = lower >= 0 && rows.Exists(row => row[lower] != row[upper]);
        bool isLikePeers = names.Length > 4 && table.Delimiter == ' ' && !rows.Exists(row => Cells.IsName(row[0]));
        if (differ && !isLikePeers)
        {
            throw Unsettled(names, layout.HeaderLine, table);
        }
    }
}
