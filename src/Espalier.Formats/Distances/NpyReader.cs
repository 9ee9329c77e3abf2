namespace Espalier.Formats.Distances;

/// <summary>Reads an array as a square matrix, a condensed one, or the rows of a list.</summary>
internal sealed class NpyReader(NpyArray array, Reading reading)
{
    private const string ForCoordinates = "if the array holds coordinates, save scipy.spatial.distance.pdist of them";

    private readonly ArrayReader cells = new(reading, array.Estimate);

    public Instance Read(DistanceLayout asked)
    {
        bool isDetected = asked == DistanceLayout.Detect;
        return (array.Shape, asked) switch
        {
            _ when array.Count == 0 => throw reading.Error(0, "there are no distances"),
            ([_, long width], DistanceLayout.List) => ReadList((int)width),
            ([_] or [1, _] or [_, 1], DistanceLayout.Detect or DistanceLayout.Condensed) => ReadCondensed(),
            ([long rows, long columns], DistanceLayout.Detect or DistanceLayout.Matrix or DistanceLayout.BoundsMatrix)
                when rows == columns => ReadSquare((int)rows),
            ([_, 3 or 4], _) when isDetected => ReadList((int)array.Shape[1]),
            _ => throw reading.Error(0, $"an array of shape ({string.Join(", ", array.Shape)}) is " + (isDetected
                ? $"neither a square matrix, a condensed one, nor rows of i, j, distance; {ForCoordinates}"
                : "not of the layout that was asked for")),
        };
    }

    private Instance ReadCondensed()
    {
        int points = CondensedLayout.Describe(array.Count, reading);
        return ReadRows(points, firstColumnOf: row => row + 1);
    }

    private Instance ReadSquare(int size)
    {
        cells.ExpectSquare(size);
        return ReadRows(size, firstColumnOf: _ => 0);
    }

    private Instance ReadRows(int size, Func<int, int> firstColumnOf)
    {
        var lengths = new double[size];
        int row = 0, filled = 0;
        foreach (double length in array.ReadValues())
        {
            lengths[filled++] = length;
            if (firstColumnOf(row) + filled == size)
            {
                cells.AddRow(row, firstColumnOf(row), lengths.AsSpan(0, filled));
                filled = 0;
                row++;
            }
        }

        return cells.ToInstance(VertexIds.FromOne(size));
    }

    private Instance ReadList(int width)
    {
        Column[] columns = reading.Options.Columns is string given ? ListShapes.Parse(given, reading)
            : width == 3 ? [Column.Id1, Column.Id2, Column.Distance]
            : [Column.Id1, Column.Id2, Column.Lower, Column.Upper];
        if (columns.Length != width)
        {
            throw reading.Error(0, $"the array has {width} columns, not {columns.Length}; name them with --columns");
        }

        reading.Describe(DistanceLayout.List, "a list");
        reading.Columns.AddRange(columns.Select(column => (column, (string?)null)));
        var vertices = new VertexTable();
        var sigmas = SigmaColumn.Choose(reading, headerLine: 0);
        foreach (double[] row in array.ReadValues().Chunk(width))
        {
            double lower = At(row, Column.Lower) ?? At(row, Column.Distance) ?? double.NaN;
            double upper = At(row, Column.Upper) ?? At(row, Column.Distance) ?? double.NaN;
            if (cells.IsMissing(lower, upper) || sigmas?.LeavesOut(row[sigmas.Index], line: 0) == true)
            {
                continue;
            }

            int u = SlotOf(At(row, Column.Id1)!.Value), v = SlotOf(At(row, Column.Id2)!.Value);
            cells.Add(new Edge(u, v, lower, upper));
            if (u != v)
            {
                sigmas?.Add(row[sigmas.Index], line: 0);
            }
        }

        cells.Edges.Sigmas = sigmas?.Finish();
        (VertexIds ids, _, int[] positions) = vertices.Sort();
        return cells.ToInstance(ids, positions);

        double? At(double[] row, Column role) => Array.IndexOf(columns, role) is >= 0 and int at ? row[at] : null;

        int SlotOf(double id) => double.IsInteger(id) && Math.Abs(id) < 1e15
            ? vertices.SlotOf((long)id)
            : throw reading.Error(0, $"{id} cannot be an id; {ForCoordinates}");
    }
}
