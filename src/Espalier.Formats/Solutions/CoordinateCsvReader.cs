using Espalier.Formats.Tables;
using Espalier.Formats.Text;

namespace Espalier.Formats.Solutions;

/// <summary>
/// Reads a table of positions. Ours has a header with <c>id</c> and <c>x1…xK</c> or <c>x, y, z</c>, in any order.
/// Where ids are not needed, it also reads bare rows of coordinates and MD-jeep's text.
/// </summary>
internal sealed class CoordinateCsvReader
{
    /// <summary>What MD-jeep writes between solutions.</summary>
    public const string ModelKeyword = "MODEL";

    private readonly TableReader table;
    private readonly Instance instance;
    private readonly NumberReader numbers;
    private readonly CoordinateColumns columns;
    private readonly int minWidth;
    private string model = "";
    private long rowsRead;
    private int lastLineOfSolution;

    public CoordinateCsvReader(
        TableReader table, Instance instance, DecimalMark mark = DecimalMark.Detect, bool needsIds = true)
    {
        (this.table, this.instance) = (table, instance);
        numbers = new NumberReader(table, mark);
        columns = CoordinateColumns.Of(table, instance.Dimension, needsIds);
        minWidth = Math.Max(Math.Max(columns.Id, columns.Solution), columns.Axes.Max()) + 1;
        table.SkipTo(columns.FirstRow);
    }

    public static bool IsHeader(SampleRow row) => CoordinateColumns.IsHeader(row, needsIds: true);

    /// <summary>The positions of the first solution in a file.</summary>
    public static List<Anchor> ReadAnchors(string path, Instance instance, DecimalMark mark = DecimalMark.Detect)
    {
        using var source = TextSource.Open(path);
        var reader = new CoordinateCsvReader(new TableReader(source), instance, mark);
        List<Anchor>? anchors = reader.ReadSolutions().FirstOrDefault();
        reader.numbers.Finish();
        return anchors ?? throw source.Error(0, "there are no positions");
    }

    /// <summary>The positions of each solution in turn. A solution need not have every vertex.</summary>
    public IEnumerable<List<Anchor>> ReadSolutions()
    {
        var positions = new List<Anchor>();
        var seen = new HashSet<int>();
        for (string? current = null; ReadRow() is (string solution, Anchor position); current = solution)
        {
            if (current is not null && solution != current)
            {
                yield return positions;
                positions = [];
                seen.Clear();
            }

            lastLineOfSolution = table.Line;
            positions.Add(seen.Add(position.Vertex)
                ? position
                : throw table.Error($"vertex {instance.Ids[position.Vertex]} is given twice"));
        }

        numbers.Finish();
        if (positions.Count > 0)
        {
            yield return positions;
        }
    }

    /// <summary>Each solution in turn. There must be one, and each must have every vertex.</summary>
    public IEnumerable<Embedding> ReadEmbeddings()
    {
        foreach (List<Anchor> positions in ReadSolutions())
        {
            yield return ToEmbedding(positions);
        }

        if (rowsRead == 0)
        {
            throw table.Error(0, "there are no positions");
        }
    }

    private Embedding ToEmbedding(List<Anchor> positions)
    {
        int k = instance.Dimension, n = instance.VertexCount;
        if (positions.Count < n)
        {
            int[] missing = [.. Enumerable.Range(0, n).Except(positions.Select(position => position.Vertex))];
            throw table.Error(
                lastLineOfSolution, $"the solution that ends here has no position for {instance.Describe(missing)}");
        }

        var points = new double[n * k];
        positions.ForEach(position => ((double[])position.Position).CopyTo(points, position.Vertex * k));
        return Embedding.Adopt(k, points);
    }

    private (string Solution, Anchor Position)? ReadRow()
    {
        while (table.TryRead(out Row row))
        {
            if (columns.Width is not null && row.Count == 2 && row.TextOf(0) == ModelKeyword)
            {
                model = $"line {table.Line}";
                continue;
            }

            if (row.Count < minWidth || row.FilledCount > columns.Width)
            {
                throw table.Error(columns.Width is null
                    ? "this row has fewer columns than the header"
                    : $"this row has {row.FilledCount} columns, not {columns.Width}");
            }

            (string, Anchor) entry = (SolutionOf(row), new Anchor(VertexOf(row), PositionOf(row)));
            rowsRead++;
            return entry;
        }

        return null;
    }

    private string SolutionOf(Row row) => columns.Solution >= 0 ? row.TextOf(columns.Solution)
        : columns.Id >= 0 ? model
        : $"{model} {rowsRead / instance.VertexCount}";

    private int VertexOf(Row row) => columns.Id < 0 ? (int)(rowsRead % instance.VertexCount)
        : instance.IndexOf(CsvText.Unguard(row.TextOf(columns.Id))) is >= 0 and int vertex ? vertex
        : throw table.Error($"the distances have no vertex {Decoding.Quote(row[columns.Id])}");

    private double[] PositionOf(Row row)
    {
        var position = new double[columns.Axes.Length];
        for (int axis = 0; axis < position.Length; axis++)
        {
            position[axis] = numbers.Read(row[columns.Axes[axis]]);
        }

        return position;
    }
}
