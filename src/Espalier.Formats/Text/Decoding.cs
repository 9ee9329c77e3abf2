using System.IO.Compression;
using System.Text;
using System.Text.Unicode;

namespace Espalier.Formats.Text;

/// <summary>Undoes gzip, workbooks and wide encodings, telling them by content and not by file name.</summary>
internal static class Decoding
{
    private const string StrictGzip = "System.IO.Compression.UseStrictValidation";

    /// <summary>
    /// The text of <paramref name="raw"/> without a byte-order mark, and its length if that is known.
    /// </summary>
    public static Stream ToUtf8(Stream raw, bool leaveOpen, string? sheet, out long? length)
    {
        length = raw.CanSeek ? raw.Length - raw.Position : null;
        var stream = new PeekedStream(raw) { LeavesOpen = leaveOpen };
        if (stream.Head is [0x1F, 0x8B, ..])
        {
            // Without this, .NET takes a cut-off archive for a shorter file.
            AppContext.SetSwitch(StrictGzip, true);
            stream = new PeekedStream(new GZipStream(stream, CompressionMode.Decompress));
            length = null;
        }

        if (Worksheet.Recognizes(stream.Head))
        {
            length = null;
            return Worksheet.Open(stream, sheet);
        }

        if (sheet is not null)
        {
            throw new IOException($"this is no workbook, and so has no sheet '{sheet}'");
        }

        (Encoding? wide, int markLength) = stream.Head switch
        {
            [0xEF, 0xBB, 0xBF, ..] => (null, 3),
            [0xFF, 0xFE, 0, 0] => (Encoding.UTF32, 4),
            [0, 0, 0xFE, 0xFF] => (new UTF32Encoding(bigEndian: true, byteOrderMark: false), 4),
            [0xFF, 0xFE, ..] => (Encoding.Unicode, 2),
            [0xFE, 0xFF, ..] => (Encoding.BigEndianUnicode, 2),
            [not 0, 0, not 0, 0] => (Encoding.Unicode, 0),
            [0, not 0, 0, not 0] => (Encoding.BigEndianUnicode, 0),
            _ => ((Encoding?)null, 0),
        };
        stream.Skip(markLength);
        return wide is null ? stream : Encoding.CreateTranscodingStream(stream, wide, Encoding.UTF8);
    }

    /// <summary>
    /// UTF-8 where the bytes are valid as such, and otherwise Windows-1252. Digits and separators are the same in
    /// every legacy code page, so a wrong guess can only misspell a name.
    /// </summary>
    public static string ToText(ReadOnlySpan<byte> bytes) =>
        Utf8.IsValid(bytes)
            ? Encoding.UTF8.GetString(bytes)
            : (CodePagesEncodingProvider.Instance.GetEncoding(1252) ?? Encoding.Latin1).GetString(bytes);

    /// <summary>A piece of input in quotes, short enough for a message.</summary>
    public static string Quote(ReadOnlySpan<byte> bytes) =>
        ToText(bytes) is { Length: > 40 } text ? $"'{text[..40]}…'" : $"'{ToText(bytes)}'";

    /// <summary>Shows the first bytes of a stream that cannot seek, and then gives them back.</summary>
    private sealed class PeekedStream : OneWayStream
    {
        private readonly Stream inner;
        private ReadOnlyMemory<byte> head;

        public PeekedStream(Stream inner)
        {
            this.inner = inner;
            var first = new byte[4];
            head = first.AsMemory(0, inner.ReadAtLeast(first, first.Length, throwOnEndOfStream: false));
        }

        public ReadOnlySpan<byte> Head => head.Span;

        public bool LeavesOpen { get; init; }

        public override bool CanRead => true;

        public void Skip(int count) => head = head[count..];

        public override int Read(Span<byte> buffer)
        {
            if (head.IsEmpty)
            {
                return inner.Read(buffer);
            }

            int count = Math.Min(buffer.Length, head.Length);
            Head[..count].CopyTo(buffer);
            Skip(count);
            return count;
        }

        protected override void Dispose(bool disposing)
        {
            if (!LeavesOpen)
            {
                inner.Dispose();
            }

            base.Dispose(disposing);
        }
    }
}
