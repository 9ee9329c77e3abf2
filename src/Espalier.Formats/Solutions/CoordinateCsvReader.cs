using Espalier.Formats.Tables;
using Espalier.Formats.Text;

namespace Espalier.Formats.Solutions;

/// <summary>
/// Reads a table of positions. Ours has a header with ids and <c>x1…xK</c> or <c>x, y, z</c>, in any order.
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

    public CoordinateCsvReader(
        TableReader table, Instance instance, DecimalMark mark = DecimalMark.Detect, bool needsIds = true)
    {
        this.table = table;
        this.instance = instance;
        numbers = new NumberReader(table, mark);
        columns = CoordinateColumns.Of(table, instance, needsIds);
        minWidth = Math.Max(Math.Max(columns.Id, columns.Solution), columns.Axes.Max()) + 1;
        table.SkipTo(columns.FirstRow);
    }

    /// <summary>The positions of the first solution in a file.</summary>
    public static List<Anchor> ReadAnchors(string path, Instance instance, DecimalMark mark = DecimalMark.Detect)
    {
        using var source = TextSource.Open(path);
        var reader = new CoordinateCsvReader(new TableReader(source), instance, mark);
        Solution first = reader.ReadSolutions(countsDigits: false).First();
        reader.numbers.Finish();

        // The distances between anchors join the instance, and so have its limit.
        double maxCoordinate = Limits.MaxLength / (2 * instance.Dimension);
        int far = first.Positions.FindIndex(anchor => anchor.Position.Max(Math.Abs) > maxCoordinate);
        return far < 0
            ? first.Positions
            : throw source.Error(first.Lines[far], $"a given position is beyond the limit of {maxCoordinate:0.#e0}");
    }

    /// <summary>Each solution in turn. There must be one, and each must have every vertex.</summary>
    public IEnumerable<Embedding> ReadEmbeddings() => ReadSolutions(countsDigits: false).Select(ToEmbedding);

    /// <summary>As <see cref="ReadEmbeddings"/>, with the last decimal that each was written to.</summary>
    public IEnumerable<StoredEmbedding> ReadWithRounding() => ReadSolutions(countsDigits: true)
        .Select(solution => new StoredEmbedding(ToEmbedding(solution), solution.Digits.Unit));

    /// <summary>The rows of each solution in turn. A solution need not have every vertex.</summary>
    private IEnumerable<Solution> ReadSolutions(bool countsDigits)
    {
        Solution? current = null;
        var seen = new HashSet<int>();
        while (TryReadRow(out Row row))
        {
            Solution? finished = null;
            string name = SolutionOf(row);
            if (current is null || name != current.Name)
            {
                finished = current;
                current = new Solution(name);
                seen.Clear();
            }

            int vertex = VertexOf(row);
            if (!seen.Add(vertex))
            {
                throw table.Error($"vertex {instance.Ids[vertex]} is given twice");
            }

            current.Positions.Add(new Anchor(vertex, PositionOf(row, countsDigits ? current.Digits : null)));
            current.Lines.Add(table.Line);
            rowsRead++;
            if (finished is not null)
            {
                yield return finished;
            }
        }

        numbers.Finish();
        yield return current ?? throw table.Error(0, "there are no positions");
    }

    private Embedding ToEmbedding(Solution solution)
    {
        List<Anchor> positions = solution.Positions;
        int k = instance.Dimension, n = instance.VertexCount;
        if (positions.Count < n)
        {
            int[] missing = [.. Enumerable.Range(0, n).Except(positions.Select(position => position.Vertex))];
            throw table.Error(
                solution.Lines[^1], $"the solution that ends here has no position for {instance.Describe(missing)}");
        }

        var points = new double[n * k];
        positions.ForEach(position => ((double[])position.Position).CopyTo(points, position.Vertex * k));
        return Embedding.Adopt(k, points);
    }

    private bool TryReadRow(out Row row)
    {
        while (table.TryRead(out row))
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

            return true;
        }

        return false;
    }

    private string SolutionOf(Row row)
    {
        if (columns.Solution >= 0)
        {
            return row.TextOf(columns.Solution);
        }

        // Without that column, n rows make a solution; but where they have ids, a repeated one is an error.
        return columns.Id >= 0 ? model : $"{model} {rowsRead / instance.VertexCount}";
    }

    private int VertexOf(Row row)
    {
        if (columns.Id < 0)
        {
            return (int)(rowsRead % instance.VertexCount);
        }

        int vertex = instance.IndexOf(CsvText.Unguard(row.TextOf(columns.Id)));
        return vertex >= 0
            ? vertex
            : throw table.Error($"the distances have no vertex {Decoding.Quote(row[columns.Id])}");
    }

    private double[] PositionOf(Row row, RoundingDetector? digits)
    {
        var position = new double[columns.Axes.Length];
        for (int axis = 0; axis < position.Length; axis++)
        {
            ReadOnlySpan<byte> field = row[columns.Axes[axis]];
            position[axis] = numbers.ReadCoordinate(field);
            digits?.ObserveCoordinate(field, position[axis]);
        }

        return position;
    }

    /// <summary>The rows of one solution, with the line of each.</summary>
    private sealed record Solution(string Name)
    {
        public List<Anchor> Positions { get; } = [];

        public List<int> Lines { get; } = [];

        public RoundingDetector Digits { get; } = new();
    }
}
