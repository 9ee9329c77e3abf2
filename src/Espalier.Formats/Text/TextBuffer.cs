using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text;

namespace Espalier.Formats.Text;

/// <summary>UTF-8 text that is being put together.</summary>
internal sealed class TextBuffer(int capacity)
{
    private byte[] bytes = GC.AllocateUninitializedArray<byte>(capacity);

    public int Length { get; set; }

    public ReadOnlySpan<byte> Text => bytes.AsSpan(0, Length);

    public TextBuffer Append(ReadOnlySpan<byte> text)
    {
        text.CopyTo(Reserve(text.Length));
        Length += text.Length;
        return this;
    }

    public TextBuffer Append(char ascii)
    {
        Reserve(1)[0] = (byte)ascii;
        Length++;
        return this;
    }

    public TextBuffer Append(string text)
    {
        // Names are a few ASCII letters, which a loop has copied before an encoder has started.
        Span<byte> room = Reserve(3 * text.Length);
        int count = 0;
        for (; count < text.Length && char.IsAscii(text[count]); count++)
        {
            room[count] = (byte)text[count];
        }

        Length += count == text.Length ? count : Encoding.UTF8.GetBytes(text, room);
        return this;
    }

    public TextBuffer Append(long number)
    {
        number.TryFormat(Reserve(20), out int written, default, CultureInfo.InvariantCulture);
        Length += written;
        return this;
    }

    /// <summary>Appends every digit of a double.</summary>
    public TextBuffer Append(double number)
    {
        Length += DoubleFormatter.Write(number, Reserve(DoubleFormatter.MaxLength));
        return this;
    }

    public void MoveTo(Stream stream)
    {
        stream.Write(Text);
        Length = 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<byte> Reserve(int count)
    {
        if (bytes.Length - Length < count)
        {
            Grow(count);
        }

        return bytes.AsSpan(Length);
    }

    private void Grow(int count) => Array.Resize(ref bytes, (int)Math.Min(2L * (Length + count), Array.MaxLength));
}
