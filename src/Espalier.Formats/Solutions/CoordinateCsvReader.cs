using Espalier.Formats.Tables;
using Espalier.Formats.Text;

namespace Espalier.Formats.Solutions;

/// <summary>Reads positions from CSV like ours: a header with <c>id</c> and <c>x1…xK</c> or <c>x, y, z</c>, in any order.</summary>
internal sealed class CoordinateCsvReader
{
    private readonly TableReader table;
    private readonly Instance instance;
    private readonly NumberReader numbers;
    private readonly int solutionColumn;
    private readonly int idColumn;
    private readonly int[] axisColumns;

    public CoordinateCsvReader(TableReader table, Instance instance, DecimalMark mark = DecimalMark.Detect)
    {
        (this.table, this.instance) = (table, instance);
        numbers = new NumberReader(table, mark);
        int k = instance.Dimension, headerRow = table.Sample.FindIndex(IsHeader);
        if (headerRow < 0)
        {
            throw table.Error(table.Sample.FirstOrDefault()?.Line ?? 0, $"expected a header such as 'id,x1,…,x{k}'");
        }

        string[] header = NamesOf(table.Sample[headerRow]);
        (solutionColumn, idColumn) = (Array.IndexOf(header, "solution"), Array.IndexOf(header, "id"));
        axisColumns = [.. Enumerable.Range(0, header.Length).Select(axis => ColumnOf(header, axis)).TakeWhile(column => column >= 0)];
        if (axisColumns.Length != k)
        {
            throw table.Error(table.Sample[headerRow].Line, $"there are {axisColumns.Length} coordinates, but the dimension is {k}; see --dim");
        }

        table.SkipTo(headerRow + 1);
    }

    public static bool IsHeader(SampleRow row) => NamesOf(row) is var names && names.Contains("id") && ColumnOf(names, 0) >= 0;

    /// <summary>The positions of the first solution in a file.</summary>
    public static List<Anchor> ReadAnchors(string path, Instance instance, DecimalMark mark = DecimalMark.Detect)
    {
        using var source = TextSource.Open(path);
        var reader = new CoordinateCsvReader(new TableReader(source), instance, mark);
        List<Anchor> anchors = reader.ReadSolutions().FirstOrDefault() ?? throw source.Error(0, "there are no positions");
        reader.numbers.Finish();
        return anchors;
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

            positions.Add(seen.Add(position.Vertex) ? position : throw table.Error($"vertex {instance.Ids[position.Vertex]} is given twice"));
        }

        numbers.Finish();
        if (positions.Count > 0)
        {
            yield return positions;
        }
    }

    private static string[] NamesOf(SampleRow row) => Array.ConvertAll(row.Fields, name => name.ToLowerInvariant());

    private static int ColumnOf(string[] header, int axis) =>
        Math.Max(Array.IndexOf(header, $"x{axis + 1}"), axis < 3 ? Array.IndexOf(header, "xyz"[axis..(axis + 1)]) : -1);

    private (string Solution, Anchor Position)? ReadRow()
    {
        if (!table.TryRead(out Row row))
        {
            return null;
        }

        if (row.Count <= Math.Max(Math.Max(idColumn, solutionColumn), axisColumns.Max()))
        {
            throw table.Error("this row has fewer columns than the header");
        }

        int vertex = instance.IndexOf(CsvText.Unguard(row.TextOf(idColumn)));
        if (vertex < 0)
        {
            throw table.Error($"the distances have no vertex {Decoding.Quote(row[idColumn])}");
        }

        var position = new double[axisColumns.Length];
        for (int axis = 0; axis < position.Length; axis++)
        {
            position[axis] = numbers.Read(row[axisColumns[axis]]);
        }

        return (solutionColumn < 0 ? "" : row.TextOf(solutionColumn), new Anchor(vertex, position));
    }
}
