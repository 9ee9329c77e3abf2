using System.Text;
using Espalier.Formats.Tables;
using Espalier.Formats.Text;

namespace Espalier.Formats.Solutions;

/// <summary>Reads XYZ: frames of a count, a comment, and a row <c>element x y z</c> for each vertex in order.</summary>
internal sealed class XyzReader(TextSource source, Instance instance)
{
    private readonly FieldSplitter splitter = new(' ');

    public static bool Recognizes(TextSource source) =>
        Encoding.Latin1.GetString(source.Peek()).TrimStart().ReplaceLineEndings("\n").Split('\n', 4)
            is [string count, _, string row, ..]
        && Numbers.TryParse(count, out int _)
        && row.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries).Length >= 4;

    public IEnumerable<Embedding> Read()
    {
        while (source.ReadLine() is string count)
        {
            if (!string.IsNullOrWhiteSpace(count))
            {
                yield return ReadFrame(count);
            }
        }
    }

    private Embedding ReadFrame(string heading)
    {
        if (!Numbers.TryParse(heading, out int count) || count != instance.VertexCount)
        {
            throw source.Error($"expected a frame of {instance.VertexCount} atoms, one for each vertex");
        }

        source.ReadLine();
        var points = new double[3 * count];
        for (int v = 0; v < count; v++)
        {
            ReadRow(points.AsSpan(3 * v, 3));
        }

        return StructureCoordinates.InDimensionOf(instance, points, source);
    }

    private void ReadRow(Span<double> point)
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
        }
    }
}
