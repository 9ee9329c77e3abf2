using Espalier.Formats.Text;

namespace Espalier.Formats.Solutions;

/// <summary><c>solution,id,x1,…,xK</c>, any deviations and any labels, with the input's ids and every digit.</summary>
internal sealed class CsvFormat(Stream stream, Instance instance) : RowFormat(stream)
{
    private readonly bool hasGroupIds = instance.Labels?[0].GroupId is { Length: > 0 };

    /// <summary>The standard deviation of each coordinate, if set before the one solution is written.</summary>
    public double[]? Deviations { get; set; }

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

        for (int axis = 1; Deviations is not null && axis <= instance.Dimension; axis++)
        {
            text.Append(",sd"u8).Append(axis);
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

        if (Deviations is not null)
        {
            WriteDeviations(Deviations.AsSpan(vertex * position.Length, position.Length), text);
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

    private static void WriteDeviations(ReadOnlySpan<double> deviations, TextBuffer text)
    {
        foreach (double deviation in deviations)
        {
            if (double.IsFinite(deviation))
            {
                text.Append(',').Append(deviation);
            }
            else
            {
                text.Append(",inf"u8);
            }
        }
    }
}
