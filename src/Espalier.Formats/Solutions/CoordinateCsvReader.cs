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

    /// <summary>Whether a cell may say that its coordinate is not known, which gives NaN.</summary>
    public bool TakesUnknown { get; init; }

    /// <summary>What to add to the error for an empty cell.</summary>
    public string AdviceOnEmpty { get; init; } = "";

    /// <summary>The unit that the header gives to the coordinates, if any.</summary>
    public string? Unit => columns.Unit;

    /// <summary>The table of a source. A row that starts with # is data where the instance has such names.</summary>
    public static TableReader TableOf(TextSource source, Instance instance) => new(source, new TableDialect
    {
        MarksStartNames = !instance.VertexIds.AreNumbers && instance.Ids.Any(id => id is ['#' or '%' or '!', ..]),
    });

    /// <summary>The positions of the first solution and their lines. Ids of no vertex are passed on.</summary>
    public (List<Anchor> Positions, List<int> Lines) ReadFirst(Action<string> onStranger)
    {
        Solution first = ReadSolutions(countsDigits: false, onStranger).First();
        numbers.Finish();
        return (first.Positions, first.Lines);
    }

    /// <summary>Each solution in turn. There must be one, and each must have every vertex.</summary>
    public IEnumerable<Embedding> ReadEmbeddings() => ReadSolutions(countsDigits: false).Select(ToEmbedding);

    /// <summary>As <see cref="ReadEmbeddings"/>, with the last decimal that each was written to.</summary>
    public IEnumerable<StoredEmbedding> ReadWithRounding() => ReadSolutions(countsDigits: true)
        .Select(solution => new StoredEmbedding(ToEmbedding(solution), solution.Digits.Unit));

    /// <summary>The rows of each solution in turn. A solution need not have every vertex.</summary>
    private IEnumerable<Solution> ReadSolutions(bool countsDigits, Action<string>? onStranger = null)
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
            if (vertex >= 0)
            {
                Add(row, vertex, current);
            }
            else if (onStranger is null)
            {
                throw table.Error($"the distances have no vertex {Decoding.Quote(row[columns.Id])}");
            }
            else if (finished is null)
            {
                onStranger(row.TextOf(columns.Id));
            }

            rowsRead++;
            if (finished is not null)
            {
                yield return finished;
            }
        }

        numbers.Finish();
        yield return current ?? throw table.Error(0, "there are no positions");

        void Add(Row row, int vertex, Solution solution)
        {
            if (!seen.Add(vertex))
            {
                throw table.Error($"vertex {instance.Ids[vertex]} is given twice");
            }

            solution.Positions.Add(new Anchor(vertex, PositionOf(row, countsDigits ? solution.Digits : null)));
            solution.Lines.Add(table.Line);
        }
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

    /// <summary>The vertex of a row, or -1 if the instance has none with its id.</summary>
    private int VertexOf(Row row) => columns.Id < 0
        ? (int)(rowsRead % instance.VertexCount)
        : instance.IndexOf(CsvText.Unguard(row.TextOf(columns.Id)));

    private double[] PositionOf(Row row, RoundingDetector? digits)
    {
        var position = new double[columns.Axes.Length];
        for (int axis = 0; axis < position.Length; axis++)
        {
            ReadOnlySpan<byte> field = row[columns.Axes[axis]];
            if (TakesUnknown && Cells.IsUnknown(field))
            {
                position[axis] = double.NaN;
                continue;
            }

            position[axis] = field.IsEmpty
                ? throw table.Error($"a number is missing{AdviceOnEmpty}")
                : numbers.ReadCoordinate(field);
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
