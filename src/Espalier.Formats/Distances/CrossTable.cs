using Espalier.Formats.Tables;

namespace Espalier.Formats.Distances;

/// <summary>Which of two layouts a table has, when it has the shape of both.</summary>
internal enum Likelihood
{
    List,
    Table,
    Either,
}

/// <summary>A table whose header names some points, such as anchors, and whose rows are others, such as tags.</summary>
/// <param name="Names">The header, with a name for each column.</param>
/// <param name="HasRowLabels">Whether the first column names the rows. If not, they are numbered from 1.</param>
/// <param name="FirstRow">The row of the sample below the header.</param>
/// <param name="HeaderLine">The line of the header.</param>
internal sealed record CrossTable(string[] Names, bool HasRowLabels, int FirstRow, int HeaderLine) : ITableLayout
{
    /// <summary>The first column of distances.</summary>
    public int Skip => HasRowLabels ? 1 : 0;

    /// <summary>Whether the columns are named as a series is, as in A1, A2, A3 or A, B, C.</summary>
    private bool IsSeries => IsSeriesOf([.. Names[Skip..].Where(name => !IsAside(name))]);

    /// <summary>The layout, or null unless the table is a header above rows of numbers.</summary>
    public static CrossTable? Of(TableReader table)
    {
        List<SampleRow> sample = table.Sample;
        int header = sample.FindIndex(row => IsHeader(row, table.Delimiter));
        while (header >= 0 && header + 1 < sample.Count && IsHeader(sample[header + 1], table.Delimiter))
        {
            // A title looks like a header too, so the last before the data is taken.
            header++;
        }

        if (header < 0 || header == sample.Count - 1)
        {
            return null;
        }

        // R leaves the column of row names out of the header.
        List<SampleRow> rows = sample[(header + 1)..];
        string[] names = HeaderNames.Of(sample[header], table.Delimiter);
        if (rows.TrueForAll(row => row.Filled.Length == names.Length + 1))
        {
            names = ["", .. names];
        }

        bool hasLabels = rows.Exists(row => Cells.IsName(row[0])) || NamesRows(names[0])
            || (!IsSeriesOf(names) && IsSeriesOf(names[1..]));
        var cross = new CrossTable(names, hasLabels, header + 1, sample[header].Line);
        return names.Length >= cross.Skip + 2 && 2 * rows.Count(cross.Fits) > rows.Count ? cross : null;
    }

    /// <summary>Whether a column is logged beside the distances, as a time or a quality is.</summary>
    public static bool IsAside(string name) =>
        IsSummary(name)
        || (name.Length != 1 && ColumnNames.Interpret(name) is Column.Ignored or Column.Sigma or Column.Weight);

    /// <summary>Whether a row or a column sums up the others.</summary>
    public static bool IsSummary(string name) =>
        name.TrimEnd(':').ToLowerInvariant() is "total" or "totals" or "sum" or "mean" or "average" or "median";

    /// <summary>Weighs this layout against that of a list.</summary>
    public Likelihood Compare(TableReader table)
    {
        List<SampleRow> rows = table.Sample[FirstRow..];
        ListHeader? header = ListShapes.FindHeader(table);
        bool namesLength = Array.Exists(Names, name => name.Length > 1 && ColumnNames.Interpret(name) is Column.Distance
            or Column.Lower or Column.Upper or Column.SomeDistance or Column.Value or Column.Weight);
        if (IsSeries ? header is not null && namesLength : header is not null || namesLength)
        {
            return Likelihood.List;
        }

        // The ids of a list come first, or after a column that counts its rows.
        bool hasCorner = HasRowLabels && NamesRows(Names[0]);
        if (HoldPairs(rows, 0) && !hasCorner)
        {
            return Likelihood.List;
        }

        if (HoldPairs(rows, 1) && (header is not null || Names.Length <= 5))
        {
            return header is null ? Likelihood.Either : Likelihood.List;
        }

        if (IsSeries || Names[0] == "" || !rows.TrueForAll(row => Cells.CanBeId(row[0]) && Cells.CanBeId(row[1])))
        {
            return Likelihood.Table;
        }

        return Names.Length == 3 && !hasCorner ? Likelihood.List : Likelihood.Either;
    }

    public bool Fits(SampleRow row) =>
        row.Fields.Length >= Names.Length
        && row.Filled.Length <= Names.Length
        && Enumerable.Range(Skip, Names.Length - Skip)
            .All(column => Cells.IsLengthOrUnknown(row[column]) || IsAside(Names[column]));

    public Instance Read(TableReader table, Reading reading) => new CrossTableReader(table, this, reading).Read();

    /// <summary>Numbers make a header only after an empty corner, or one that names the rows.</summary>
    private static bool IsHeader(SampleRow row, char delimiter)
    {
        string[] names = HeaderNames.Of(row, delimiter);
        return names.Length >= 2
            && names[1..].Distinct().Count() == names.Length - 1
            && !(delimiter == ' ' && ListHeader.IsProse(names))
            && (names[1..].All(Cells.IsName) || (names[1..].All(Cells.IsWhole) && NamesRows(names[0])));
    }

    private static bool NamesRows(string corner) =>
        corner.ToLowerInvariant() is "" or "t" or "id" or "name" or "tag" or "point" or "node" or "sensor" or "sample"
            or "frame" or "step" or "row" or "index" or "station"
        || (corner.Length > 1 && ColumnNames.Interpret(corner) == Column.Ignored);

    private static bool IsSeriesOf(string[] names)
    {
        char[] digits = [.. "0123456789"];
        bool areLetters = names.Index().All(name => name.Item.Length == 1 && name.Item[0] == names[0][0] + name.Index);
        return names.Length >= 2 && (areLetters || names.All(name =>
            name.Any(char.IsAsciiDigit) && string.Concat(name.Split(digits)) == string.Concat(names[0].Split(digits))));
    }

    /// <summary>Whether two columns have the same ids, as those of a list do, and another comes after them.</summary>
    private bool HoldPairs(List<SampleRow> rows, int column)
    {
        HashSet<string> first = [.. rows.Select(row => row[column])], second = [.. rows.Select(row => row[column + 1])];
        int shared = first.Count(second.Contains);
        return column + 2 < Names.Length
            && first.Union(second).All(id => Cells.CanBeId(id) && !Cells.IsUnknown(id))
            && shared > 0
            && 3 * shared >= Math.Min(first.Count, second.Count);
    }
}
