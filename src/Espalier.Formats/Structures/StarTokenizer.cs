using System.Text;
using Espalier.Formats.Text;

namespace Espalier.Formats.Structures;

internal enum StarToken
{
    End,

    /// <summary><c>data_name</c>.</summary>
    Block,

    /// <summary><c>save_name</c>, or the bare <c>save_</c> that closes it.</summary>
    Frame,
    Loop,
    Stop,
    Tag,
    Value,

    /// <summary>An unquoted <c>.</c> or <c>?</c>.</summary>
    Missing,
}

/// <summary>The words of the STAR syntax, which mmCIF, NEF and NMR-STAR share. It streams, a line at a time.</summary>
internal sealed class StarTokenizer(TextSource source)
{
    private byte[] buffer = new byte[256];
    private int lineLength;
    private int position;
    private Range text;

    public StarToken Kind { get; private set; }

    /// <summary>The token without its quotes. The bytes are valid until the next is read.</summary>
    public ReadOnlySpan<byte> Text => buffer.AsSpan(text);

    /// <summary>The line on which the token starts.</summary>
    public int Line { get; private set; }

    public bool IsValue => Kind is StarToken.Value or StarToken.Missing;

    public StarToken Next()
    {
        while (true)
        {
            while (position < lineLength && IsBlank(buffer[position]))
            {
                position++;
            }

            if (position < lineLength && buffer[position] != '#')
            {
                Line = source.LineNumber;
                Kind = buffer[position] is (byte)'\'' or (byte)'"' ? ReadQuoted() : ReadWord();
                return Kind;
            }

            position = 0;
            lineLength = 0;
            text = default;
            bool hasLine = source.TryReadLine(out ReadOnlySpan<byte> line);
            Line = source.LineNumber;
            if (!hasLine || line is [(byte)';', ..])
            {
                Kind = hasLine ? ReadTextField(line[1..]) : StarToken.End;
                return Kind;
            }

            Append(line);
        }
    }

    private static bool IsBlank(byte c) => c <= ' ';

    private static StarToken Classify(ReadOnlySpan<byte> word) => word switch
    {
        [(byte)'.' or (byte)'?'] => StarToken.Missing,
        [(byte)'_', ..] => StarToken.Tag,
        not [_, _, _, _, (byte)'_', ..] => StarToken.Value,
        _ when Ascii.EqualsIgnoreCase(word[..4], "data"u8) => StarToken.Block,
        _ when Ascii.EqualsIgnoreCase(word[..4], "save"u8) => StarToken.Frame,
        _ when Ascii.EqualsIgnoreCase(word, "loop_"u8) => StarToken.Loop,
        _ when Ascii.EqualsIgnoreCase(word, "stop_"u8) => StarToken.Stop,
        _ => StarToken.Value,
    };

    private StarToken ReadWord()
    {
        int start = position;
        while (position < lineLength && !IsBlank(buffer[position]))
        {
            position++;
        }

        text = start..position;
        return Classify(Text);
    }

    /// <summary>A quote closes a value only where a blank follows it, so <c>'O5''</c> is O5′.</summary>
    private StarToken ReadQuoted()
    {
        for (int end = position + 1; end < lineLength; end++)
        {
            if (buffer[end] == buffer[position] && (end + 1 == lineLength || IsBlank(buffer[end + 1])))
            {
                text = (position + 1)..end;
                position = end + 1;
                return StarToken.Value;
            }
        }

        throw source.Error(
            $"the quote before {Decoding.Quote(buffer.AsSpan((position + 1)..lineLength))} is not closed");
    }

    private StarToken ReadTextField(ReadOnlySpan<byte> first)
    {
        Append(first);
        while (source.TryReadLine(out ReadOnlySpan<byte> line))
        {
            if (line is [(byte)';', ..])
            {
                text = ..lineLength;
                position = lineLength;
                Append(line[1..]);
                return StarToken.Value;
            }

            // Archive files quote whole restraint files this way; nothing that we use is nearly so long.
            if (lineLength < TextSource.MaxLineBytes)
            {
                Append("\n"u8);
                Append(line);
            }
        }

        throw source.Error(Line, "the text that starts here with ';' is not closed; the file may be cut off");
    }

    private void Append(ReadOnlySpan<byte> bytes)
    {
        if (lineLength + bytes.Length > buffer.Length)
        {
            Array.Resize(ref buffer, 2 * (lineLength + bytes.Length));
        }

        bytes.CopyTo(buffer.AsSpan(lineLength));
        lineLength += bytes.Length;
    }
}
