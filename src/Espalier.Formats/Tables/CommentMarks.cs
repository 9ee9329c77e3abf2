namespace Espalier.Formats.Tables;

/// <summary>
/// A line that starts with <c>#</c>, <c>%</c>, <c>!</c> or <c>//</c> is a comment, unless the points have names such as
/// #1.
/// </summary>
internal static class CommentMarks
{
    public static bool StartsWithMark(ReadOnlySpan<byte> line) =>
        line.TrimStart(" \t"u8) is [(byte)'#' or (byte)'%' or (byte)'!', ..] or [(byte)'/', (byte)'/', ..];

    public static ReadOnlySpan<byte> WithoutMark(ReadOnlySpan<byte> line) => line.TrimStart("#%!/ \t"u8);

    /// <summary>Whether the text starts with one mark and then a letter or a digit, as a name could.</summary>
    public static bool CouldBeName(ReadOnlySpan<byte> text) =>
        text is [(byte)'#' or (byte)'%' or (byte)'!', byte next, ..]
        && (char.IsAsciiLetterOrDigit((char)next) || next > 0x7F)
        && !text.StartsWith("#N/A"u8);

    /// <summary>Whether the start of a file has such a name in a later column, where it can be no comment.</summary>
    public static bool StartNames(ReadOnlySpan<byte> start)
    {
        if (!start.ContainsAny((byte)'#', (byte)'%', (byte)'!'))
        {
            return false;
        }

        foreach (Range range in start.SplitAny("\r\n"u8))
        {
            ReadOnlySpan<byte> line = start[range];
            bool startsWithName = CouldBeName(line.TrimStart(" \t"u8));
            if (startsWithName ? HasLaterName(line.TrimStart(" \t"u8)) : !StartsWithMark(line) && HasSecondName(line))
            {
                return true;
            }
        }

        return false;
    }

    private static bool HasLaterName(ReadOnlySpan<byte> line)
    {
        // After a blank, only the second word counts: any later one may be a remark on a row that is commented out.
        foreach (Range field in line.SplitAny(",;|\t"u8))
        {
            if (field.Start.Value > 0 && CouldBeName(line[field].TrimStart((byte)' ')))
            {
                return true;
            }
        }

        return HasSecondName(line);
    }

    private static bool HasSecondName(ReadOnlySpan<byte> line)
    {
        line = line.TrimStart((byte)' ');
        int end = line.IndexOfAny(",;|\t"u8) is >= 0 and int delimiter ? delimiter : line.IndexOf((byte)' ');
        ReadOnlySpan<byte> rest = line[(end + 1)..].TrimStart(" \t"u8);
        int next = rest.IndexOfAny(",;|\t "u8);
        return end >= 0
            && next >= 0
            && CouldBeName(rest)
            && rest[next..].ContainsAnyInRange((byte)'0', (byte)'9');
    }
}
