using System.Runtime.InteropServices;
using System.Text;
using Espalier.Formats.Text;

namespace Espalier.Formats.Tables;

/// <summary>
/// Lines that another thread has split, with their plain numbers parsed. It judges nothing: what a row means is left to
/// the one thread that reads them all in order.
/// </summary>
/// <param name="splitter">One that no other block uses.</param>
internal sealed class LineBlock(FieldSplitter splitter)
{
    private const int UsualBytes = 128 << 10;

    private readonly TextBuffer text = new(UsualBytes + UsualBytes / 2);
    private readonly List<Line> lines = [];
    private int[] bounds = [];
    private double[] numbers = [];

    public int Count => lines.Count;

    /// <summary>The number of the first line.</summary>
    public int FirstLine { get; private set; }

    /// <summary>Takes the next lines, or returns false at the end.</summary>
    public bool TryFill(TextSource source)
    {
        text.Length = 0;
        lines.Clear();
        FirstLine = source.LineNumber + 1;
        while (text.Length + lines.Count < UsualBytes && source.TryReadLine(out ReadOnlySpan<byte> line))
        {
            lines.Add(new Line(text.Length, line.Length, FirstField: -1, Fields: 0));
            text.Append(line);
        }

        return lines.Count > 0;
    }

    /// <summary>Splits the lines whose fields are stretches of their own text, and parses those columns.</summary>
    public void Prepare(int firstColumn, int lastColumn)
    {
        ReadOnlySpan<byte> all = text.Text;
        bool areAllPlain = IsPlain(all);
        int fields = 0;
        foreach (ref Line line in CollectionsMarshal.AsSpan(lines))
        {
            ReadOnlySpan<byte> bytes = all.Slice(line.Start, line.Length);
            if (!areAllPlain && !IsPlain(bytes))
            {
                continue;
            }

            Row row = splitter.Split(bytes);
            if (numbers.Length < fields + row.Count)
            {
                Array.Resize(ref numbers, 2 * (fields + row.Count) + 1024);
                Array.Resize(ref bounds, 2 * numbers.Length);
            }

            row.Bounds.CopyTo(bounds.AsSpan(2 * fields));
            Parse(row, firstColumn, Math.Min(lastColumn, row.Count - 1), numbers.AsSpan(fields, row.Count));
            line.FirstField = fields;
            line.Fields = row.Count;
            fields += row.Count;
        }
    }

    /// <summary>Gives a line, and its row if it has been split.</summary>
    public bool TryGetRow(int index, out ReadOnlySpan<byte> bytes, out Row row)
    {
        (int start, int length, int first, int count) = lines[index];
        bytes = text.Text.Slice(start, length);
        row = first < 0 ? default : new Row(bytes, bounds.AsSpan(2 * first, 2 * count), numbers.AsSpan(first, count));
        return first >= 0;
    }

    private static bool IsPlain(ReadOnlySpan<byte> bytes) => Ascii.IsValid(bytes) && !bytes.Contains((byte)'"');

    private static void Parse(in Row row, int first, int last, Span<double> values)
    {
        values.Fill(double.NaN);
        for (int column = first; column <= last; column++)
        {
            // The two bounds of an exact distance are the same text, of which a list reads only one.
            bool isTwin = column == first + 1 && column == last && row[column].SequenceEqual(row[first]);
            if (!isTwin && DoubleParser.TryParse(row[column], out double value))
            {
                values[column] = value;
            }
        }
    }

    private record struct Line(int Start, int Length, int FirstField, int Fields);
}
