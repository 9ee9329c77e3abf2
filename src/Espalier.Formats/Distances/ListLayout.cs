using Espalier.Formats.Tables;
using static Espalier.Formats.Distances.Column;

namespace Espalier.Formats.Distances;

/// <summary>The columns of a distance list, and the row of the sample at which its data start.</summary>
internal sealed record ListLayout(Column[] Columns, int FirstRow)
{
    private const string Remedy = "add a header, or name the columns, as in --columns \"i j lower upper ignore\"";

    /// <summary>From the user's names, else a header, else the number of columns.</summary>
    public static ListLayout Of(TableReader table, DistanceFileOptions options)
    {
        Column[]? given = options.Columns is null ? null : Parse(options.Columns, table);
        if (given is null && FromHeader(table, options) is ListLayout headed)
        {
            return headed;
        }

        int width = UsualWidth(table.Sample);
        Column[] columns = given ?? width switch
        {
            3 => [Id1, Id2, Distance],
            4 => [Id1, Id2, Lower, Upper],
            8 => [Id1, Id2, Lower, Upper, Name1, Name2, GroupName1, GroupName2],
            10 => [Id1, Id2, GroupId1, GroupId2, Lower, Upper, Name1, Name2, GroupName1, GroupName2],
            _ => throw table.Error(
                table.Sample.Find(row => row.Filled.Length == width)!.Line,
                $"a list of distances has 3, 4, 8 or 10 columns, not {width}, and this is no matrix either; {Remedy}"),
        };
        int first = table.Sample.FindIndex(row => IsMeantAsData(row, columns));
        if (first < 0)
        {
            throw table.Error(
                table.Sample[0].Line, $"this does not look like a list or a matrix of distances; {Remedy}");
        }

        // A title such as "Survey of 2024" has the shape of a row, but stands out where all other ids are numbers.
        if (table.Sample.Count > first + 2 && IdsThatAreNumbers(table.Sample[first], columns) == 0
            && table.Sample[(first + 1)..].TrueForAll(row => IdsThatAreNumbers(row, columns) == 2))
        {
            first++;
        }

        if (first > 0 && table.Sample[first - 1].Filled.Length == width)
        {
            options.OnWarning?.Invoke(table.Locate(
                table.Sample[first - 1].Line, "skipped as a title; the columns are taken in their usual order"));
        }

        return new ListLayout(columns, first);
    }

    public int IndexOf(Column column) => Array.IndexOf(Columns, column);

    private static Column[] Parse(string text, TableReader table)
    {
        string[] names = text.Split([' ', '\t', ','], StringSplitOptions.RemoveEmptyEntries);
        Column[] columns = ColumnNames.Interpret(names);
        string? unknown = names
            .Where((name, i) => columns[i] == Ignored && !name.Equals("ignore", StringComparison.OrdinalIgnoreCase))
            .FirstOrDefault();
        if (unknown is not null)
        {
            throw table.Error(0, $"'{unknown}' is not the name of a column; 'ignore' skips one");
        }

        return ColumnNames.Suffice(columns)
            ? columns
            : throw table.Error(0, $"the columns '{text}' must name two vertices and a distance, each once");
    }

    private static ListLayout? FromHeader(TableReader table, DistanceFileOptions options)
    {
        int width = UsualWidth(table.Sample);
        int firstData = table.Sample.FindIndex(row =>
            Array.Exists(row.Fields, NumberReader.LooksLikeNumber) && row.Filled.Length == width);
        int dataLine = firstData < 0 ? int.MaxValue : table.Sample[firstData].Line;
        foreach (SampleRow row in (SampleRow[])[.. table.Sample, .. table.Comments])
        {
            if (row.Line >= dataLine)
            {
                continue;
            }

            string[] names = HeaderNames.Of(row, table.Delimiter);
            Column[] columns = ColumnNames.Interpret(names);
            int extra = firstData < 0 ? 0 : table.Sample[firstData].Filled.Length - names.Length;
            bool isComment = table.Comments.Contains(row);
            if (ColumnNames.Suffice(columns) && (extra == 0 || (!isComment && (extra > 0 || table.Delimiter != ' '))))
            {
                DropUnused(names, columns, row.Line, table, options);

                // R leaves the column of row names out of the header.
                bool hasRowNames =
                    extra == 1
                    && table.Sample[firstData].Fields[0] == "1"
                    && table.Sample[^1].Fields[0] == $"{table.Sample.Count - firstData}";
                int first = table.Sample.FindIndex(later => later.Line > row.Line);
                return new ListLayout(
                    hasRowNames ? [Ignored, .. columns] : columns, first < 0 ? table.Sample.Count : first);
            }
        }

        return null;
    }

    private static void DropUnused(
        string[] names, Column[] columns, int line, TableReader table, DistanceFileOptions options)
    {
        bool hasBounds = columns.Contains(Lower) || columns.Contains(Upper);
        for (int i = 0; i < names.Length; i++)
        {
            if (columns[i] == Distance && hasBounds)
            {
                columns[i] = Ignored;
            }

            if (columns[i] == Ignored && names[i].Length > 0)
            {
                options.OnWarning?.Invoke(table.Locate(line, $"the column '{names[i]}' is not used"));
            }
        }
    }

    /// <summary>The commonest number of fields in the rows that have a number.</summary>
    private static int UsualWidth(List<SampleRow> sample)
    {
        List<SampleRow> numeric = sample.FindAll(row => Array.Exists(row.Fields, NumberReader.LooksLikeNumber));
        int usual = sample[^1].Filled.Length;
        int maxVotes = 0;
        foreach (SampleRow row in numeric)
        {
            int votes = 0;
            foreach (SampleRow other in numeric)
            {
                votes += other.Filled.Length == row.Filled.Length ? 1 : 0;
            }

            if (votes > maxVotes || (votes == maxVotes && usual < 3))
            {
                usual = row.Filled.Length;
                maxVotes = votes;
            }
        }

        return usual;
    }

    /// <summary>
    /// A faulty first row must be an error, not pass for a title. It shows by its ids or by its distance.
    /// </summary>
    private static bool IsMeantAsData(SampleRow row, Column[] columns) =>
        IdsThatAreNumbers(row, columns) == 2
        || (row.Filled.Length == columns.Length
            && IsNumber(row, Array.FindIndex(columns, column => column >= Distance)));

    private static int IdsThatAreNumbers(SampleRow row, Column[] columns) =>
        (IsNumber(row, Array.IndexOf(columns, Id1)) ? 1 : 0) + (IsNumber(row, Array.IndexOf(columns, Id2)) ? 1 : 0);

    private static bool IsNumber(SampleRow row, int column) =>
        column < row.Fields.Length && NumberReader.LooksLikeNumber(row.Fields[column]);
}
