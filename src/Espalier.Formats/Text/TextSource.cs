using System.Runtime.CompilerServices;
using System.Text;

namespace Espalier.Formats.Text;

/// <summary>
/// The text layer under every reader: a file or standard input, gzipped or not, in any usual encoding and with any
/// line ends, as numbered lines of UTF-8. It streams through one small buffer.
/// </summary>
internal sealed class TextSource : IDisposable
{
    public const int MaxLineBytes = 16 << 20;

    private const int BufferBytes = 32 << 10;

    private readonly Stream stream;
    private readonly CancellationToken cancellation;
    private byte[] buffer = GC.AllocateUninitializedArray<byte>(BufferBytes);
    private int start;
    private int end;
    private bool exhausted;

    private TextSource(string name, Stream raw, string? sheet, CancellationToken cancellation, bool leaveOpen = false)
    {
        Name = name;
        this.cancellation = cancellation;
        try
        {
            stream = Decoding.ToUtf8(raw, leaveOpen, sheet, out long? length);
            Length = length;
        }
        catch (Exception error) when (error is IOException or InvalidDataException)
        {
            if (!leaveOpen)
            {
                raw.Dispose();
            }

            throw Unreadable(error);
        }
    }

    public string Name { get; }

    /// <summary>The number, from 1, of the line last read.</summary>
    public int LineNumber { get; private set; }

    /// <summary>The size in bytes, where it is known beforehand.</summary>
    public long? Length { get; }

    /// <summary>The name of the sheet, if this is a workbook.</summary>
    public string? Sheet => (stream as Worksheet)?.Name;

    /// <summary>Whether the line last read stopped at the end of the input, with no line end.</summary>
    public bool EndedWithinLine { get; private set; }

    /// <summary>Opens a file, or standard input for <c>-</c>. The token is looked at once for each buffer.</summary>
    public static TextSource Open(string path, CancellationToken cancellation = default) =>
        Open(path, sheet: null, cancellation);

    /// <summary>The same, for the given sheet of a workbook.</summary>
    public static TextSource Open(string path, string? sheet, CancellationToken cancellation)
    {
        if (path == "-")
        {
            return new TextSource("stdin", Console.OpenStandardInput(), sheet, cancellation);
        }

        try
        {
            var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, 0);
            return new TextSource(path, file, sheet, cancellation);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException(path, 0, FileErrors.Describe(path, error), error);
        }
    }

    /// <summary>Reads a program's stream, which stays open.</summary>
    public static TextSource Over(
        Stream stream, string name, string? sheet = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(stream);
        ArgumentNullException.ThrowIfNull(name);
        return new TextSource(name, stream, sheet, cancellation, leaveOpen: true);
    }

    public static TextSource FromBytes(string name, byte[] content) =>
        new(name, new MemoryStream(content), sheet: null, CancellationToken.None);

    /// <summary>A text, which may be the part of a file from some line on.</summary>
    public static TextSource FromText(string name, string content, int firstLine = 1)
    {
        TextSource source = FromBytes(name, Encoding.UTF8.GetBytes(content));
        source.LineNumber = firstLine - 1;
        return source;
    }

    /// <summary>The extension that tells a file's format: lower case, with its dot, and ignoring <c>.gz</c>.</summary>
    public static string ExtensionOf(string path)
    {
        string name = path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase) ? path[..^3] : path;
        return Path.GetExtension(name).ToLowerInvariant();
    }

    /// <summary>Reads a line without its ending. The bytes are valid until the next read.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryReadLine(out ReadOnlySpan<byte> line)
    {
        ReadOnlySpan<byte> unread = buffer.AsSpan(start, end - start);
        int length = IndexOfLineEnd(unread);
        if (length < 0 || unread[length] != '\n')
        {
            return TryReadAnyLine(length, out line);
        }

        line = unread[..length];
        start += length + 1;
        LineNumber++;
        return true;
    }

    /// <summary>Reads a line as a string, or null at the end.</summary>
    public string? ReadLine() => TryReadLine(out ReadOnlySpan<byte> line) ? Decoding.ToText(line) : null;

    /// <summary>Reads bytes of a binary file; fewer only at its end. They are valid until the next read.</summary>
    public ReadOnlySpan<byte> ReadBytes(int count)
    {
        while (!exhausted && end - start < count)
        {
            Refill();
        }

        ReadOnlySpan<byte> bytes = buffer.AsSpan(start, Math.Min(count, end - start));
        start += bytes.Length;
        return bytes;
    }

    /// <summary>The next few thousand bytes, without consuming them, for telling formats apart.</summary>
    public ReadOnlySpan<byte> Peek()
    {
        while (!exhausted && end - start < BufferBytes / 2)
        {
            Refill();
        }

        return buffer.AsSpan(start, end - start);
    }

    /// <summary>An error at the line last read.</summary>
    public InputException Error(string cause) => new(Name, LineNumber, cause);

    /// <summary>An error at the given line, or in the file as a whole for 0.</summary>
    public InputException Error(int line, string cause) => new(Name, line, cause);

    public void Dispose() => stream.Dispose();

    /// <summary>A zero byte stops the search too, so that a binary file is refused.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int IndexOfLineEnd(ReadOnlySpan<byte> text) => text.IndexOfAny((byte)'\n', (byte)'\r', (byte)0);

    /// <summary>Goes on from the <paramref name="length"/> up to the first line end in the buffer, or -1.</summary>
    private bool TryReadAnyLine(int length, out ReadOnlySpan<byte> line)
    {
        while (true)
        {
            ReadOnlySpan<byte> unread = buffer.AsSpan(start, end - start);
            if (length >= 0 && (length + 2 < unread.Length || exhausted))
            {
                line = unread[..length];
                start += length + LengthOfLineEnd(unread[length..]);
                LineNumber++;
                return true;
            }

            if (exhausted)
            {
                // Old DOS tools end a file with Ctrl-Z.
                line = unread.TrimEnd((byte)0x1A);
                start = end;
                EndedWithinLine |= !line.IsEmpty;
                LineNumber += line.IsEmpty ? 0 : 1;
                return !line.IsEmpty;
            }

            Refill();
            length = IndexOfLineEnd(buffer.AsSpan(0, end));
        }
    }

    private int LengthOfLineEnd(ReadOnlySpan<byte> ending) => ending switch
    {
        [0, ..] => throw Error(LineNumber + 1, "this is not a text file: it has a zero byte"),
        [(byte)'\r', (byte)'\n', ..] => 2,
        [(byte)'\r', (byte)'\r', (byte)'\n', ..] => 3,
        _ => 1,
    };

    private void Refill()
    {
        cancellation.ThrowIfCancellationRequested();
        buffer.AsSpan(start..end).CopyTo(buffer);
        end -= start;
        start = 0;
        if (end == buffer.Length)
        {
            if (end >= MaxLineBytes)
            {
                throw Error(LineNumber + 1, $"the line is longer than the limit of {MaxLineBytes >> 20} MB");
            }

            Array.Resize(ref buffer, Math.Min(8 * end, MaxLineBytes));
        }

        try
        {
            int read = stream.Read(buffer.AsSpan(end));
            end += read;
            exhausted = read == 0;
        }
        catch (Exception error) when (error is IOException or InvalidDataException)
        {
            throw Unreadable(error);
        }
    }

    private InputException Unreadable(Exception error) =>
        new(Name, 0, error is InvalidDataException ? "the gzip data is damaged or cut off" : error.Message, error);
}
