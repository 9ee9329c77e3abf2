using Espalier.Formats.Structures;
using Espalier.Formats.Text;

namespace Espalier.Formats.Solutions;

/// <summary>XYZ, one frame to a solution, with every digit. Lines and planes are padded with zeros.</summary>
internal sealed class XyzFormat(Stream stream, Instance instance) : RowFormat(stream)
{
    protected override void Begin(long number, TextBuffer text, TextBuffer rowPrefix) =>
        text.Append(instance.VertexCount).Append("\nsolution "u8).Append(number).Append('\n');

    protected override void WriteRow(int vertex, ReadOnlySpan<double> position, TextBuffer text)
    {
        text.Append(StructureWriter.ElementOf(instance.Labels?[vertex].Name ?? ""));
        for (int axis = 0; axis < 3; axis++)
        {
            text.Append(' ').Append(axis < position.Length ? position[axis] : 0);
        }

        text.Append('\n');
    }
}
