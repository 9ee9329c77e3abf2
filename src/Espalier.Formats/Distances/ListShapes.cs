using Espalier.Formats.Tables;
using static Espalier.Formats.Distances.Column;

namespace Espalier.Formats.Distances;

/// <summary>Finds what the columns of a list are, and where its data start.</summary>
internal static class ListShapes
{
    private const string Remedy = "add a header, or name the columns, as in --columns \"i j lower upper ignore\"";
    private const int MaxTitleRows = 12;

    /// <summary>From the user's names, else a header, else the number of columns.</summary>
    public static ListLayout Of(TableReader table, Reading reading)
    {
        if (reading.Options.Columns is string given)
        {
            return WithoutHeader(Parse(given, reading), table);
        }

        if (FindHeader(table) is ListHeader header)
        {
            return FromHeader(header, table, reading);
        }

        ListLayout layout = WithoutHeader(UsualColumns(table), table) with { IsByPosition = true };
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

    /// <summary>The first row of names that says what the columns are, or else such a comment.</summary>
    public static ListHeader? FindHeader(TableReader table)
    {
        foreach (SampleRow row in table.Sample.Take(MaxTitleRows))
        {
            if (ListHeader.IsPossible(row, table.Delimiter) && new ListHeader(row, table) is { Suffices: true } header)
            {
                return header;
            }
        }

        SampleRow data = table.Sample.Find(row => Array.Exists(row.Fields, Cells.IsLength)) ?? table.Sample[0];
        foreach ((SampleRow row, _) in table.Comments())
        {
            if (row.Line < data.Line
                && ListHeader.IsPossible(row, table.Delimiter)
                && new ListHeader(row, table) is { Suffices: true } header
                && header.Names.Length == data.Filled.Length
                && (header.NamesBothIds || Array.FindIndex(header.Columns, ColumnNames.IsLength) >= 2))
            {
                return header;
            }
        }

        return null;
    }

    /// <summary>The columns that the user has named.</summary>
    public static Column[] Parse(string text, Reading reading)
    {
        string[] names = text.Split([' ', '\t', ','], StringSplitOptions.RemoveEmptyEntries);
        Column[] columns = ColumnNames.Interpret(names);
        foreach (Column standIn in (ReadOnlySpan<Column>)[SomeDistance, Value, Weight])
        {
            if (!Array.Exists(columns, ColumnNames.IsLength))
            {
                columns.AsSpan().Replace(standIn, Distance);
            }
        }

        if (Array.FindIndex(columns, column => column > Weight) is >= 0 and int unknown)
        {
            throw reading.Error(0, $"'{names[unknown]}' is not the name of a column; 'ignore' skips one");
        }

        return ColumnNames.Suffice(columns)
            ? columns
            : throw reading.Error(0, $"the columns '{text}' must name two vertices and a distance, each once");
    }

    private static ListLayout FromHeader(ListHeader header, TableReader table, Reading reading)
    {
        Column[] columns = Array.ConvertAll(header.Columns, column => column > Weight ? Ignored : column);
        string[] names = header.Names;
        int distance = Array.IndexOf(columns, Distance);
        if (distance >= 0 && columns.Contains(Lower) != columns.Contains(Upper))
        {
            string bound = names[Array.FindIndex(columns, column => column is Lower or Upper)];
            throw reading.Error(
                header.Line,
                $"'{names[distance]}' may be the distance, or with '{bound}' an interval; "
                    + "name the columns with --columns");
        }

        string[] lengths = [.. names.Where((_, column) => ColumnNames.IsLength(columns[column]))];
        RefuseSquares(lengths, header.Line, table);
        string[] units = [.. lengths.Select(HeaderNames.UnitOf).OfType<string>().Distinct()];
        reading.Unit = units.Length <= 1
            ? units.FirstOrDefault()
            : throw reading.Error(header.Line, $"the columns are in {units[0]} and in {units[1]}; use one unit");

        int first = table.Sample.FindIndex(later => later.Line > header.Line);
        if (first >= 0 && table.Delimiter == ' ' && HasUnitAt(columns.Length, table.Sample[first..]))
        {
            columns = [.. columns, Unit];
            names = [.. names, ""];
        }

        return new ListLayout(columns, first < 0 ? table.Sample.Count : first)
        {
            HeaderLine = header.Line,
            Names = names,
            IsHeaderSure = Array.Exists(lengths, name => ColumnNames.Interpret(name) != Unknown),
        };
    }

    private static void RefuseSquares(string[] names, int line, TableReader table)
    {
        if (Array.Find(names, ColumnNames.SaysSquared) is string squared)
        {
            throw table.Error(line, $"'{squared}' holds squares; give the distances themselves");
        }
    }

    private static bool HasUnitAt(int column, List<SampleRow> rows) =>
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

    private static ListLayout WithoutHeader(Column[] columns, TableReader table)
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
        RefuseSquares(names, layout.HeaderLine, table);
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
