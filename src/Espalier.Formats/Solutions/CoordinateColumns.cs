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

    public static CoordinateColumns Of(TableReader table, int dimension, bool needsIds)
    {
        int headerRow = table.Sample.FindIndex(row => IsHeader(row, needsIds));
        return headerRow >= 0 ? FromHeader(table, headerRow, dimension)
            : (needsIds ? null : FromWidth(table, dimension))
            ?? throw table.Error(
                table.Sample.FirstOrDefault()?.Line ?? 0,
                $"expected a header such as 'id,x1,…,x{dimension}'" + (needsIds ? "" : ", or rows of coordinates"));
    }

    public static bool IsHeader(SampleRow row, bool needsIds) =>
        NamesOf(row) is var names
        && ColumnOf(names, 0) >= 0
        && (names.Contains("id") || (!needsIds && !Array.Exists(names, NumberReader.LooksLikeNumber)));

    private static CoordinateColumns FromHeader(TableReader table, int headerRow, int dimension)
    {
        string[] names = NamesOf(table.Sample[headerRow]);
        int[] axes = [.. names.Select((_, axis) => ColumnOf(names, axis)).TakeWhile(column => column >= 0)];
        return axes.Length == dimension
            ? new CoordinateColumns(Array.IndexOf(names, "solution"), Array.IndexOf(names, "id"), axes, headerRow + 1)
            : throw table.Error(
                table.Sample[headerRow].Line,
                $"there are {axes.Length} coordinates, but the dimension is {dimension}; see --dim");
    }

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

    private static string[] NamesOf(SampleRow row) => Array.ConvertAll(row.Fields, name => name.ToLowerInvariant());

    private static int ColumnOf(string[] names, int axis) => Math.Max(
        Array.IndexOf(names, $"x{axis + 1}"), axis < 3 ? Array.IndexOf(names, "xyz"[axis..(axis + 1)]) : -1);
}
