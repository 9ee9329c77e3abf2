using Espalier.Formats.Text;

namespace Espalier.Formats.Solutions;

/// <summary><c>solution,id,x1,…,xK</c> and any labels, with the input's ids and every digit.</summary>
internal sealed class CsvFormat(Stream stream, Instance instance) : RowFormat(stream)
{
    private readonly bool hasGroupIds = instance.Labels?[0].GroupId is { Length: > 0 };

    protected override void Begin(long number, TextBuffer text, TextBuffer rowPrefix)
    {
        if (number == 1)
        {
            WriteEmpty(text);
        }

        rowPrefix.Append(number).Append(',');
    }

    protected override void WriteEmpty(TextBuffer text)
    {
        text.Append("solution,id"u8);
        for (int axis = 1; axis <= instance.Dimension; axis++)
        {
            text.Append(",x"u8).Append(axis);
        }

        text.Append(
            instance.Labels is null ? "\n"u8
            : hasGroupIds ? ",atom,residue,residue_number\n"u8
            : ",atom,residue\n"u8);
    }

    protected override void WriteRow(int vertex, ReadOnlySpan<double> position, TextBuffer text)
    {
        VertexIds ids = instance.VertexIds;
        if (ids.AreNumbers)
        {
            text.Append(ids.NumberOf(vertex));
        }
        else
        {
            text.Append(CsvText.Escape(ids[vertex]));
        }

        foreach (double coordinate in position)
        {
            text.Append(',').Append(coordinate);
        }

        if (instance.Labels?[vertex] is VertexLabel label)
        {
            text.Append(',').Append(CsvText.Escape(label.Name)).Append(',').Append(CsvText.Escape(label.GroupName));
            if (hasGroupIds)
            {
                text.Append(',').Append(CsvText.Escape(label.GroupId));
            }
        }

        text.Append('\n');
    }
}
