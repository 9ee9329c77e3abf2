using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Text;
using System.Text.Unicode;
using Espalier.Formats.Text;

namespace Espalier.Formats.Tables;

/// <summary>
/// Splits lines into fields without allocating. Blanks separate by runs; any other delimiter separates each time, and
/// so allows empty fields. Double quotes protect a field. A <c>#</c> after a blank begins a comment, except where it
/// may be part of a name.
/// </summary>
/// <param name="delimiter">A space stands for runs of blanks.</param>
/// <param name="alsoBlank">Another character that counts as a blank, as in an MDfile.</param>
internal sealed class FieldSplitter(char delimiter, char alsoBlank = ' ')
{
    private const int Width = 32;

    private int[] bounds = new int[4 * Width];
    private byte[] unquoted = [];

    public char Delimiter => delimiter;

    /// <summary>Whether two or more blanks count as a tab, as in aligned text with blanks in its names.</summary>
    public bool GapsAreTabs { get; init; }

    /// <inheritdoc cref="TableDialect.MarksStartNames"/>
    public bool MarksStartNames { get; set; }

    /// <summary>Whether the line last split ends within quotes.</summary>
    public bool HasOpenQuote { get; private set; }

    /// <summary>Whether some line so far was not UTF-8.</summary>
    public bool HasGuessedEncoding { get; private set; }

    /// <summary>One that splits alike, for another thread.</summary>
    public FieldSplitter Twin() =>
        new(delimiter, alsoBlank) { GapsAreTabs = GapsAreTabs, MarksStartNames = MarksStartNames };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Row Split(ReadOnlySpan<byte> line)
    {
        int count = line.Length < Width ? -1 : delimiter == ' ' ? SplitAtBlanks(line) : SplitAtDelimiters(line);
        if (count < 0)
        {
            count = SplitCarefully(line);
            line = unquoted;
        }

        return new Row(line, bounds.AsSpan(0, count));
    }

    /// <summary>Whether there is a quote, a comment mark or anything but ASCII.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool NeedsCare(Vector256<byte> bytes) =>
        (Vector256.Equals(bytes | Vector256<byte>.One, Vector256.Create((byte)('"' | '#'))) | bytes)
            .ExtractMostSignificantBits() != 0;

    /// <summary>
    /// The usual case, 32 bytes at a time: a field starts or ends wherever blank and non-blank meet. Returns
    /// the number of such bounds, or -1 on meeting a quote, a comment or anything but ASCII.
    /// </summary>
    private int SplitAtBlanks(ReadOnlySpan<byte> line)
    {
        // There is at most a bound for each byte, and one at the end.
        Reserve(line.Length + 1);
        ref int found = ref bounds[0];
        ref byte first = ref MemoryMarshal.GetReference(line);
        Vector256<byte> otherBlank = Vector256.Create((byte)alsoBlank);
        nuint count = 0;
        uint wasFilled = 0;
        for (int at = 0, lastLoad = line.Length - Width; at < line.Length; at += Width)
        {
            // The last load overlaps the one before, and what it has seen already is shifted out.
            int load = Math.Min(at, lastLoad);
            Vector256<byte> bytes = Vector256.LoadUnsafe(ref first, (uint)load);
            if (NeedsCare(bytes))
            {
                return -1;
            }

            uint filled = Vector256.AndNot(
                Vector256.GreaterThan(bytes.AsSByte(), Vector256.Create((sbyte)' ')).AsByte(),
                Vector256.Equals(bytes, otherBlank)).ExtractMostSignificantBits() >> (at - load);
            for (uint changes = filled ^ (filled << 1 | wasFilled); changes != 0; changes &= changes - 1)
            {
                Unsafe.Add(ref found, count++) = at + BitOperations.TrailingZeroCount(changes);
            }

            wasFilled = filled >> (Width - 1);
        }

        Unsafe.Add(ref found, count) = line.Length;
        return (int)(count + wasFilled);
    }

    /// <summary>As <see cref="SplitAtBlanks"/>, for other delimiters. It gives up at a blank too.</summary>
    private int SplitAtDelimiters(ReadOnlySpan<byte> line)
    {
        if (GapsAreTabs || alsoBlank != ' ')
        {
            return -1;
        }

        int count = 0;
        bounds[count++] = 0;
        for (int at = 0; at < line.Length; at += Width)
        {
            int overlap = Math.Max(at + Width - line.Length, 0);
            Vector256<byte> bytes = Vector256.Create(line[(at - overlap)..]);
            uint ends = Vector256.Equals(bytes, Vector256.Create((byte)delimiter)).ExtractMostSignificantBits();
            uint blanks = Vector256.LessThanOrEqual(bytes, Vector256.Create((byte)' ')).ExtractMostSignificantBits();
            if (NeedsCare(bytes) || (blanks & ~ends) != 0)
            {
                return -1;
            }

            Reserve(count + 2 * Width + 1);
            Span<int> found = bounds;
            for (ends >>= overlap; ends != 0; ends &= ends - 1)
            {
                int end = at + BitOperations.TrailingZeroCount(ends);
                found[count++] = end;
                found[count++] = end + 1;
            }
        }

        HasOpenQuote = false;
        bounds[count++] = line.Length;
        return count;
    }

    /// <summary>Any line, into <see cref="unquoted"/>. Returns the number of bounds.</summary>
    private int SplitCarefully(ReadOnlySpan<byte> line)
    {
        HasOpenQuote = false;
        if (!Ascii.IsValid(line))
        {
            // Text copied from a page has no-break spaces.
            HasGuessedEncoding |= !Utf8.IsValid(line);
            line = Encoding.UTF8.GetBytes(Decoding.ToText(line).Replace('\u00A0', ' ').Replace('\u202F', ' '));
        }

        if (GapsAreTabs)
        {
            const StringSplitOptions trimmed = StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries;
            line = Encoding.UTF8.GetBytes(string.Join('\t', Decoding.ToText(line).Split(["  ", "\t"], trimmed)));
        }

        if (unquoted.Length < line.Length)
        {
            unquoted = new byte[2 * line.Length];
        }

        int count = 0;
        for (int at = 0; at <= line.Length; at++)
        {
            while (at < line.Length && IsBlank(line[at]))
            {
                at++;
            }

            if (at == line.Length ? delimiter == ' ' : line[at] == '#' && StartsComment(line, at, count / 2))
            {
                break;
            }

            Reserve(count + 2);
            bounds[count++] = at;
            bounds[count++] = CopyField(line, ref at);
        }

        return count;
    }

    /// <summary>
    /// Copies a field to the same place in <see cref="unquoted"/>, stops at its delimiter, and returns its end.
    /// </summary>
    private int CopyField(ReadOnlySpan<byte> line, ref int at)
    {
        int start = at, end = at, kept = at;
        if (at < line.Length && line[at] == '"')
        {
            for (at++; at < line.Length; at++)
            {
                // A quote ends the field, unless it is doubled.
                if (line[at] == '"')
                {
                    at++;
                    if (at == line.Length || line[at] != '"')
                    {
                        break;
                    }
                }

                unquoted[end++] = line[at];
            }

            kept = end;
            HasOpenQuote = at == line.Length && line.Count((byte)'"') % 2 == 1;
        }

        for (; at < line.Length && (delimiter == ' ' ? !IsBlank(line[at]) : line[at] != delimiter); at++)
        {
            if (line[at] == '#' && end > kept && EndsField(unquoted.AsSpan(start..kept), line[(at + 1)..]))
            {
                at = line.Length;
                break;
            }

            unquoted[end++] = line[at];
            if (!IsBlank(line[at]))
            {
                kept = end;
            }
        }

        return kept;
    }

    /// <summary>Whether a <c>#</c> at the start of a field begins a comment. Names come first in a row.</summary>
    private bool StartsComment(ReadOnlySpan<byte> line, int at, int field) =>
        at > 0
        && IsBlank(line[at - 1])
        && !line[at..].StartsWith("#N/A"u8)
        && !((field < 2 || MarksStartNames) && CommentMarks.CouldBeName(line[at..]));

    /// <summary>Whether a <c>#</c> within a field begins a comment, as in "3.5 #new" but not in "Peg #1".</summary>
    private bool EndsField(ReadOnlySpan<byte> before, ReadOnlySpan<byte> after) =>
        Cells.IsLength(Decoding.ToText(before)) || (after is [(byte)' ', ..] && !after.Contains((byte)delimiter));

    private bool IsBlank(byte value) => (value <= ' ' && (value != delimiter || value == ' ')) || value == alsoBlank;

    private void Reserve(int count)
    {
        if (bounds.Length < count)
        {
            Array.Resize(ref bounds, 2 * count);
        }
    }
}
