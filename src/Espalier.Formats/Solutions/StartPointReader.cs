using Espalier.Formats.Tables;
using Espalier.Formats.Text;

namespace Espalier.Formats.Solutions;

/// <summary>
/// Reads the start point of an MDfile: a bare row of K coordinates for each vertex, in the instance's order.
/// </summary>
internal static class StartPointReader
{
    public static Embedding Read(string path, Instance instance, DecimalMark mark = DecimalMark.Detect)
    {
        using var source = TextSource.Open(path);
        return Read(source, instance, mark);
    }

    public static Embedding Read(TextSource source, Instance instance, DecimalMark mark)
    {
        var table = new TableReader(source);
        var numbers = new NumberReader(table, mark);
        int k = instance.Dimension, rows = 0;
        var coordinates = new double[instance.VertexCount * k];
        for (; table.TryRead(out Row row); rows++)
        {
            if (row.FilledCount != k || rows == instance.VertexCount)
            {
                throw table.Error(row.FilledCount != k
                    ? $"expected {k} coordinates, but there are {row.FilledCount} columns"
                    : $"there are more rows than the {instance.VertexCount} vertices");
            }

            for (int axis = 0; axis < k; axis++)
            {
                coordinates[rows * k + axis] = numbers.ReadCoordinate(row[axis]);
            }
        }

        numbers.Finish();
        return rows == instance.VertexCount
            ? Embedding.Adopt(k, coordinates)
            : throw table.Error($"the positions end after {rows} of the {instance.VertexCount} vertices");
    }
}
