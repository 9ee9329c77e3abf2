using System.Text;
using Espalier.Formats.Tables;
using Espalier.Formats.Text;

namespace Espalier.Formats.Solutions;

/// <summary>
/// Reads XYZ: frames of a count, a comment, and a row <c>element x y z</c> for each vertex. The rows are in order,
/// unless they have the names of the vertices in place of elements.
/// </summary>
internal sealed class XyzReader(TextSource source, Instance instance)
{
    private readonly FieldSplitter splitter = new(' ');

    public static bool Recognizes(TextSource source) =>
        Encoding.Latin1.GetString(source.Peek()).TrimStart().ReplaceLineEndings("\n").Split('\n', 4)
            is [string count, _, string row, ..]
        && Numbers.TryParse(count, out int _)
        && row.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries).Length >= 4;

    public IEnumerable<StoredEmbedding> Read()
    {
        while (source.ReadLine() is string count)
        {
            if (!string.IsNullOrWhiteSpace(count))
            {
                yield return ReadFrame(count);
            }
        }
    }

    private StoredEmbedding ReadFrame(string heading)
    {
        if (!Numbers.TryParse(heading, out int count) || count != instance.VertexCount)
        {
            throw source.Error($"expected a frame of {instance.VertexCount} atoms, one for each vertex");
        }

        source.ReadLine();
        var points = new double[3 * count];
        var vertices = new int[count];
        var digits = new RoundingDetector();
        for (int row = 0; row < count; row++)
        {
            vertices[row] = ReadRow(points.AsSpan(3 * row, 3), digits);
        }

        bool isNamed = !vertices.Contains(-1) && vertices.Distinct().Count() == count;
        if (isNamed)
        {
            points = [.. vertices.Zip(points.Chunk(3)).OrderBy(row => row.First).SelectMany(row => row.Second)];
        }

        return new StoredEmbedding(StructureCoordinates.InDimensionOf(instance, points, source), digits.Unit);
    }

    /// <summary>Returns the vertex that the row names, or -1.</summary>
    private int ReadRow(Span<double> point, RoundingDetector digits)
    {
        Row row = source.TryReadLine(out ReadOnlySpan<byte> line)
            ? splitter.Split(line)
            : throw source.Error("the file ends within a frame");
        for (int axis = 0; axis < point.Length; axis++)
        {
            if (row.Count <= point.Length || !Numbers.TryParse(row[axis + 1], out point[axis]))
            {
                throw source.Error("expected an element and three finite numbers");
            }

            if (!Coordinates.IsInRange(point[axis]))
            {
                throw source.Error(Coordinates.TooLarge);
            }

            digits.ObserveCoordinate(row[axis + 1], point[axis]);
        }

        return instance.IndexOf(row.TextOf(0));
    }
}
