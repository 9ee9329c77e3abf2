using Espalier.Formats.Tables;
using static Espalier.Formats.Distances.Column;

namespace Espalier.Formats.Distances;

/// <summary>The columns of a distance list, and the row of the sample at which its data start.</summary>
internal sealed record ListLayout(Column[] Columns, int FirstRow) : ITableLayout
{
    private const string Remedy = "add a header, or name the columns, as in --columns \"i j lower upper ignore\"";
    private const int MaxTitleRows = 12;

    public int HeaderLine { get; private init; }

    /// <summary>The names in the header, if it has as many as there are columns.</summary>
    public string[]? Names { get; private init; }

    /// <summary>Whether only the number of columns tells what they are.</summary>
    public bool IsByPosition { get; private init; }

    /// <summary>Whether the header names the distance, and so is no row with a slip in it.</summary>
    private bool IsHeaderSure { get; init; }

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
            layout.RefuseIfInDoubt(names, table);
            reading.Warn(layout.HeaderLine, "these names are not known; the columns are taken in their usual order");
        }

        return layout;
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

    public int IndexOf(Column column) => Array.IndexOf(Columns, column);

    public Instance Read(TableReader table, Reading reading) => new ListReader(table, this, reading).Read();

    public bool Fits(SampleRow row) =>
        row.Fields.Length > Array.FindLastIndex(Columns, column => column != Ignored)
        && row.Filled.Length <= Columns.Length
        && Cells.CanBeId(row[IndexOf(Id1)])
        && Cells.CanBeId(row[IndexOf(Id2)])
        && Cells.IsLength(row[Array.FindIndex(Columns, ColumnNames.IsLength)])
        && !ListHeader.IsProse(row.Fields);

    public bool IsFaultyData(SampleRow row, Instance instance)
    {
        if ((row.Line == HeaderLine && IsHeaderSure) || row.Filled.Length < 2)
        {
            return false;
        }

        // A title may start with the A that is also a point, or with a number.
        int known = (IsVertex(Id1) ? 1 : 0) + (IsVertex(Id2) ? 1 : 0);
        bool hasDigits = row.Filled[1..].Any(cell => cell is [>= '0' and <= '9', ..]);
        bool isLikeRow = row.Filled.Length <= Columns.Length + 1 && !ListHeader.IsProse(row.Fields);
        return known == 2 || (known == 1 && hasDigits && isLikeRow && !instance.VertexIds.AreNumbers);

        bool IsVertex(Column id) => instance.IndexOf(row[IndexOf(id)]) >= 0;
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
                $"'{names[distance]}' may be the distance, or with '{bound}' an interval; name the columns with --columns");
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

    private static Column[] UsualColumns(TableReader table)
    {
        int width = UsualWidth(table.Sample);
        return width switch
        {
            3 => [Id1, Id2, Distance],
            4 when HasUnitAt(3, table.Sample) => [Id1, Id2, Distance, Unit],
            4 => [Id1, Id2, Lower, Upper],
            8 => [Id1, Id2, Lower, Upper, Name1, Name2, GroupName1, GroupName2],
            10 => [Id1, Id2, GroupId1, GroupId2, Lower, Upper, Name1, Name2, GroupName1, GroupName2],
            2 => throw table.Error(
                table.Sample.Find(row => row.Filled.Length == width)!.Line,
                "two columns are too few for two points and their distance; if these are coordinates, give them to "
                    + "--start or to 'espalier verify'"),
            _ when table.Sample.Find(row => ListHeader.IsPossible(row, table.Delimiter)) is SampleRow header
                && header.Filled.Length >= width && width > 2 => throw Unsettled(header.Filled, header.Line, table),
            _ => throw table.Error(
                table.Sample.Find(row => row.Filled.Length == width)!.Line,
                $"a list of distances has 3, 4, 8 or 10 columns, not {width}, and this is no matrix either; {Remedy}"),
        };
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
    private void RefuseIfInDoubt(string[] names, TableReader table)
    {
        RefuseSquares(names, HeaderLine, table);
        bool differ = IndexOf(Lower) >= 0
            && table.Sample[FirstRow..].Exists(row => row[IndexOf(Lower)] != row[IndexOf(Upper)]);
        bool hasNamedIds = table.Sample[FirstRow..].Exists(row => Cells.IsName(row[0]));
        if (differ && (Columns.Length == 4 || table.Delimiter != ' ' || hasNamedIds))
        {
            throw Unsettled(names, HeaderLine, table);
        }
    }
}
