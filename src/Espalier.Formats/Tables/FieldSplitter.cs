using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Text;
using Espalier.Formats.Text;

namespace Espalier.Formats.Tables;

/// <summary>
/// Splits lines into fields without allocating. Blanks separate by runs; any other delimiter separates each time, and
/// so allows empty fields. Double quotes protect a field, and <c>#</c> at the start of one begins a comment.
/// </summary>
/// <param name="delimiter">A space stands for runs of blanks.</param>
/// <param name="alsoBlank">Another character that counts as a blank, as in an MDfile.</param>
internal sealed class FieldSplitter(char delimiter, char alsoBlank = ' ')
{
    private const int Width = 32;

    private int[] bounds = new int[4 * Width];
    private byte[] unquoted = [];

    public char Delimiter => delimiter;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Row Split(ReadOnlySpan<byte> line)
    {
        int count = delimiter == ' ' && line.Length >= Width ? SplitAtBlanks(line) : -1;
        if (count < 0)
        {
            count = SplitCarefully(line);
            line = unquoted;
        }

        return new Row(line, bounds.AsSpan(0, count));
    }

    /// <summary>
    /// The usual case, 32 bytes at a time: a field starts or ends wherever blank and non-blank meet. Returns
    /// the number of such bounds, or -1 on meeting a quote, a comment or anything but ASCII.
    /// </summary>
    private int SplitAtBlanks(ReadOnlySpan<byte> line)
    {
        Reserve(line.Length + 1);
        Span<int> found = bounds;
        int count = 0;
        uint wasFilled = 0;
        for (int at = 0; at < line.Length; at += Width)
        {
            // The last load overlaps the one before, and what it has seen already is shifted out.
            int overlap = Math.Max(at + Width - line.Length, 0);
            Vector256<byte> bytes = Vector256.Create(line[(at - overlap)..]);
            if (Vector256.LessThanOrEqualAny(bytes - Vector256.Create((byte)'"'), Vector256.Create((byte)('#' - '"')))
                || bytes.ExtractMostSignificantBits() != 0)
            {
                return -1;
            }

            uint filled = Vector256.AndNot(
                Vector256.GreaterThan(bytes, Vector256.Create((byte)' ')),
                Vector256.Equals(bytes, Vector256.Create((byte)alsoBlank))).ExtractMostSignificantBits() >> overlap;
            for (uint changes = filled ^ (filled << 1 | wasFilled); changes != 0; changes &= changes - 1)
            {
                found[count++] = at + BitOperations.TrailingZeroCount(changes);
            }

            wasFilled = filled >> (Width - 1);
        }

        if (wasFilled == 1)
        {
            found[count++] = line.Length;
        }

        return count;
    }

    /// <summary>Any line, into <see cref="unquoted"/>. Returns the number of bounds.</summary>
    private int SplitCarefully(ReadOnlySpan<byte> line)
    {
        if (line.IndexOf("\u00A0"u8) >= 0)
        {
            // Text copied from a page has no-break spaces.
            line = Encoding.UTF8.GetBytes(Decoding.ToText(line).Replace('\u00A0', ' '));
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

            if (at == line.Length ? delimiter == ' ' : line[at] == '#' && (count == 0 || IsBlank(line[at - 1])))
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
        int end = at, kept = at;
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
        }

        for (; at < line.Length && (delimiter == ' ' ? !IsBlank(line[at]) : line[at] != delimiter); at++)
        {
            if (line[at] == '#' && end > kept)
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

    private bool IsBlank(byte value) => (value <= ' ' && (value != delimiter || value == ' ')) || value == alsoBlank;

    private void Reserve(int count)
    {
        if (bounds.Length < count)
        {
            Array.Resize(ref bounds, 2 * count);
        }
    }
}
