using System.Runtime.InteropServices;
using Espalier.Formats.Text;

namespace Espalier.Formats.Tables;

/// <summary>
/// Joins the lines of a PHYLIP matrix into rows. It starts with the number of rows, and each of those starts with a
/// name and may run on over several lines.
/// </summary>
internal sealed class WrappedRows
{
    private readonly TextSource source;
    private readonly bool namesAreNumbers;
    private readonly List<byte> row = [];
    private (int Line, byte[] Text)? next;

    private WrappedRows(TextSource source, int count, bool namesAreNumbers)
    {
        this.source = source;
        this.namesAreNumbers = namesAreNumbers;
        Count = count;
    }

    /// <summary>The number of rows that the first line announces.</summary>
    public int Count { get; }

    /// <summary>The line on which the row last read starts.</summary>
    public int Line { get; private set; }

    /// <summary>Null unless the source starts with a count, and then a name that is alone or has a zero.</summary>
    public static WrappedRows? Of(TextSource source)
    {
        ReadOnlySpan<byte> start = source.Peek().TrimStart(" \t\r\n"u8);
        int end = start.IndexOfAny("\r\n"u8);
        if (end < 0 || !int.TryParse(start[..end], null, out int count) || count < 2)
        {
            return null;
        }

        ReadOnlySpan<byte> rest = start[end..].TrimStart(" \t\r\n"u8);
        ReadOnlySpan<byte> line = rest.IndexOfAny("\r\n"u8) is >= 0 and int length ? rest[..length] : rest;
        bool isDelimited = line.ContainsAny(",;"u8) || line.Count((byte)'\t') > 1;
        if (line.Trim(" \t"u8).IsEmpty || isDelimited || CommentMarks.StartsWithMark(line))
        {
            return null;
        }

        // The second word of "Seq 1  0.0" is part of the name.
        string[] words = Decoding.ToText(line).Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries);
        string? firstCell = words.Skip(1).FirstOrDefault(word => Cells.IsNumber(word) && !IsOrdinal(word));
        bool isNumbered = IsOrdinal(words[0]);
        bool isFirstRow = firstCell is null
            ? !Cells.IsNumber(words[0]) && words.Length <= 2
            : Cells.ValueOf(firstCell) == 0 && (isNumbered || !Cells.IsNumber(words[0]));
        return isFirstRow ? new WrappedRows(source, count, isNumbered) : null;
    }

    public bool TryRead(out ReadOnlySpan<byte> joined)
    {
        row.Clear();
        if (next is (int number, byte[] text))
        {
            Line = number;
            row.AddRange(text);
            next = null;
        }

        while (next is null && source.TryReadLine(out ReadOnlySpan<byte> line))
        {
            Take(line);
        }

        // Some writers put a tab after the name, and blanks between the numbers.
        Span<byte> bytes = CollectionsMarshal.AsSpan(row);
        bytes.Replace((byte)'\t', (byte)' ');
        joined = bytes;
        return row.Count > 0;
    }

    private static bool IsOrdinal(string word) => Numbers.TryParse(word, out int number) && number > 0;

    private void Take(ReadOnlySpan<byte> line)
    {
        if (line.Trim(" \t"u8).IsEmpty)
        {
            return;
        }

        if (row.Count == 0)
        {
            Line = source.LineNumber;
        }
        else if (!RunsOn(line))
        {
            next = (source.LineNumber, line.ToArray());
            return;
        }

        if (row.Count + line.Length > TextSource.MaxLineBytes)
        {
            throw source.Error($"the row is longer than the limit of {TextSource.MaxLineBytes >> 20} MB");
        }

        row.Add((byte)' ');
        row.AddRange(line);
    }

    private bool RunsOn(ReadOnlySpan<byte> line)
    {
        ReadOnlySpan<byte> trimmed = line.TrimStart(" \t"u8);
        string word = Decoding.ToText(trimmed.IndexOfAny(" \t"u8) is >= 0 and int end ? trimmed[..end] : trimmed);
        bool isIndented = trimmed.Length < line.Length;
        return Cells.IsNumber(word) && (!Cells.IsWhole(word) || (isIndented && !namesAreNumbers));
    }
}
