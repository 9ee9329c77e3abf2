using Espalier.Formats.Tables;
using static Espalier.Formats.Distances.Column;

namespace Espalier.Formats.Distances;

/// <summary>Finds what the columns of a list are, and where its data start.</summary>
internal static class ListShapes
{
    private const int MaxTitleRows = 12;

    /// <summary>From the user's names, else a header, else the number of columns.</summary>
    public static ListLayout Of(TableReader table, Reading reading)
    {
        if (reading.Options.Columns is string given)
        {
            return HeaderlessList.With(Parse(given, reading), table);
        }

        if (FindHeader(table) is ListHeader header)
        {
            return FromHeader(header, table, reading);
        }

        return HeaderlessList.InUsualOrder(table, reading);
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
        ColumnNames.RefuseSquares(lengths, header.Line, table);
        string[] units = [.. lengths.Select(HeaderNames.UnitOf).OfType<string>().Distinct()];
        reading.Unit = units.Length <= 1
            ? units.FirstOrDefault()
            : throw reading.Error(header.Line, $"the columns are in {units[0]} and in {units[1]}; use one unit");

        int first = table.Sample.FindIndex(later => later.Line > header.Line);
        if (first >= 0 && table.Delimiter == ' ' && HeaderlessList.HasUnitAt(columns.Length, table.Sample[first..]))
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
}
