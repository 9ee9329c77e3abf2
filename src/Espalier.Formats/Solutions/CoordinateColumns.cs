using Espalier.Formats.Tables;

namespace Espalier.Formats.Solutions;

/// <summary>Where a table of positions has what; -1 for a column that is absent.</summary>
/// <param name="Solution">Rows with the same text here form one solution.</param>
/// <param name="Id">The vertex. Without it, the rows are the vertices in order.</param>
/// <param name="Axes">The K coordinates.</param>
/// <param name="FirstRow">The row of the sample at which the data start.</param>
/// <param name="Width">The number of columns that each row must have, where no header names them.</param>
internal sealed record CoordinateColumns(int Solution, int Id, int[] Axes, int FirstRow, int? Width = null)
{
    /// <summary>
    /// MD-jeep writes an id, and at most an atom, a residue number and a residue, before the coordinates.
    /// </summary>
    private const int MaxLeadingColumns = 4;

    public static CoordinateColumns Of(TableReader table, Instance instance, bool needsIds)
    {
        // A title with an x in it looks like a header too, so the last before the data is taken.
        List<SampleRow> sample = table.Sample;
        int headerRow = sample.FindIndex(row => IsHeader(row, table.Delimiter));
        while (headerRow >= 0 && headerRow + 1 < sample.Count && IsHeader(sample[headerRow + 1], table.Delimiter))
        {
            headerRow++;
        }

        CoordinateColumns? columns = headerRow >= 0
            ? FromHeader(table, headerRow, instance)
            : FromWidth(table, instance.Dimension);
        if (columns is null || (needsIds && (headerRow < 0 || columns.Id < 0)))
        {
            string otherwise = needsIds ? "" : ", or rows of coordinates";
            throw table.Error(
                sample.ElementAtOrDefault(Math.Max(headerRow, 0))?.Line ?? 0,
                $"expected a header such as 'id,x1,…,x{instance.Dimension}'{otherwise}");
        }

        return columns;
    }

    private static bool IsHeader(SampleRow row, char delimiter)
    {
        string[] names = NamesOf(row, delimiter);
        return ColumnOf(names, 0) >= 0
            && (names.Contains("id") || !Array.Exists(row.Fields, NumberReader.LooksLikeNumber));
    }

    private static CoordinateColumns FromHeader(TableReader table, int headerRow, Instance instance)
    {
        List<SampleRow> rows = table.Sample[(headerRow + 1)..];
        string[] names = NamesOf(table.Sample[headerRow], table.Delimiter);
        if (rows.Count > 0 && rows.TrueForAll(row => HasRowName(row, names, instance)))
        {
            names = ["", .. names];
        }

        int[] axes = [.. names.Select((_, axis) => ColumnOf(names, axis)).TakeWhile(column => column >= 0)];
        if (axes.Length != instance.Dimension)
        {
            throw table.Error(
                table.Sample[headerRow].Line,
                $"there are {axes.Length} coordinates, but the dimension is {instance.Dimension}; see --dim");
        }

        int solution = Array.IndexOf(names, "solution");
        int id = IdColumn.Find(Enumerable.Range(0, names.Length).Except([solution, .. axes]), names, rows, instance);
        return new CoordinateColumns(solution, id, axes, headerRow + 1);
    }

    /// <summary>R leaves the column of row names out of the header.</summary>
    private static bool HasRowName(SampleRow row, string[] names, Instance instance) =>
        row.Filled.Length == names.Length + 1
        && !names.Contains("id")
        && instance.IndexOf(row.Fields[0]) >= 0
        && NumberReader.LooksLikeNumber(row.Filled[^1]);

    /// <summary>The coordinates come last, and anything before them starts with an id.</summary>
    private static CoordinateColumns? FromWidth(TableReader table, int dimension)
    {
        int first = table.Sample.FindIndex(row =>
            row.Filled.Length >= dimension
            && row.Fields[0] != CoordinateCsvReader.ModelKeyword
            && (NumberReader.LooksLikeNumber(row.Fields[0]) || NumberReader.LooksLikeNumber(row.Filled[^dimension])));
        int leading = first < 0 ? -1 : table.Sample[first].Filled.Length - dimension;
        return leading is < 0 or > MaxLeadingColumns ? null
            : new(-1, leading > 0 ? 0 : -1, [.. Enumerable.Range(leading, dimension)], first, leading + dimension);
    }

    private static string[] NamesOf(SampleRow row, char delimiter) =>
        Array.ConvertAll(HeaderNames.Of(row, delimiter), HeaderNames.Normalize);

    private static int ColumnOf(string[] names, int axis) => Math.Max(
        Array.IndexOf(names, $"x{axis + 1}"), axis < 3 ? Array.IndexOf(names, "xyz"[axis..(axis + 1)]) : -1);
}
