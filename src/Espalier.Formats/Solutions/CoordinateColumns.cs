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

    /// <summary>The unit that the header gives to the coordinates, if any.</summary>
    public string? Unit { get; private init; }

    public static CoordinateColumns Of(TableReader table, Instance instance, bool needsIds)
    {
        // A title with an x in it looks like a header too, so the last before the data is taken.
        List<SampleRow> sample = table.Sample;
        int headerRow = sample.FindIndex(row => IsHeader(row, table.Delimiter));
        while (headerRow >= 0 && headerRow + 1 < sample.Count && IsHeader(sample[headerRow + 1], table.Delimiter))
        {
            headerRow++;
        }

        if (headerRow < 0 && sample.Find(row => AxisNames.AreDegrees(row.Fields)) is SampleRow degrees)
        {
            throw table.Error(
                degrees.Line,
                "longitude and latitude are in degrees, and no lengths; project them onto a plane in the unit of the "
                    + "distances, such as their UTM zone with cs2cs or QGIS, and give them as 'id,x,y'");
        }

        CoordinateColumns? columns = headerRow >= 0
            ? FromHeader(table, headerRow, instance, needsIds)
            : FromWidth(table, instance.Dimension);
        if (columns is null || (needsIds && (columns.Id < 0 || (headerRow < 0 && !IsNamed(columns, table)))))
        {
            string otherwise = needsIds ? "" : ", or rows of coordinates";
            throw table.Error(
                sample.ElementAtOrDefault(Math.Max(headerRow, 0))?.Line ?? 0,
                $"expected a header such as 'id,x1,…,x{instance.Dimension}'{otherwise}");
        }

        return columns;
    }

    /// <summary>Without a header, only a name shows that the first column is no coordinate.</summary>
    private static bool IsNamed(CoordinateColumns columns, TableReader table) =>
        columns.Axes[0] == 1 && table.Sample[columns.FirstRow..].TrueForAll(row => Cells.IsName(row[0]));

    private static bool IsHeader(SampleRow row, char delimiter)
    {
        string[] header = HeaderNames.Of(row, delimiter);
        return AxisNames.ColumnOf(header, 0) >= 0
            && (header.Any(name => HeaderNames.Normalize(name) == "id") || !Array.Exists(row.Fields, Cells.IsNumber));
    }

    private static CoordinateColumns FromHeader(TableReader table, int headerRow, Instance instance, bool needsIds)
    {
        List<SampleRow> rows = table.Sample[(headerRow + 1)..];
        string[] header = HeaderNames.Of(table.Sample[headerRow], table.Delimiter);
        if (rows.Count > 0 && rows.TrueForAll(row => HasRowName(row, header, instance)))
        {
            header = ["", .. header];
        }

        int[] axes = [.. header.Select((_, axis) => AxisNames.ColumnOf(header, axis)).TakeWhile(column => column >= 0)];
        if (axes.Length > instance.Dimension && !IsAxisLetter(header[axes[instance.Dimension]]))
        {
            // A plan's points often carry their height along.
            axes = axes[..instance.Dimension];
        }

        if (axes.Length != instance.Dimension)
        {
            throw table.Error(
                table.Sample[headerRow].Line,
                $"there are {axes.Length} coordinates, but the dimension is {instance.Dimension}; "
                    + $"add --dim {axes.Length}, or give {instance.Dimension}");
        }

        string[] names = Array.ConvertAll(header, HeaderNames.Normalize);
        int solution = Array.IndexOf(names, "solution");
        int id = IdColumn.Find(
            Enumerable.Range(0, names.Length).Except([solution, .. axes]), names, rows, instance, needsIds);
        return new CoordinateColumns(solution, id, axes, headerRow + 1) { Unit = HeaderNames.UnitOf(header[axes[0]]) };
    }

    private static bool IsAxisLetter(string name) => HeaderNames.Normalize(name) is "y" or "z" or ['x', ..];

    /// <summary>R leaves the column of row names out of the header.</summary>
    private static bool HasRowName(SampleRow row, string[] names, Instance instance) =>
        row.Filled.Length == names.Length + 1
        && !names.Any(name => HeaderNames.Normalize(name) == "id")
        && instance.IndexOf(row.Fields[0]) >= 0
        && Cells.IsNumber(row.Filled[^1]);

    /// <summary>The coordinates come last, and anything before them starts with an id.</summary>
    private static CoordinateColumns? FromWidth(TableReader table, int dimension)
    {
        int first = table.Sample.FindIndex(row =>
            row.Filled.Length >= dimension
            && row.Fields[0] != CoordinateCsvReader.ModelKeyword
            && (Cells.IsNumber(row.Fields[0]) || Cells.IsNumber(row.Filled[^dimension])));
        int leading = first < 0 ? -1 : table.Sample[first].Filled.Length - dimension;
        return leading is < 0 or > MaxLeadingColumns ? null
            : new(-1, leading > 0 ? 0 : -1, [.. Enumerable.Range(leading, dimension)], first, leading + dimension);
    }
}
