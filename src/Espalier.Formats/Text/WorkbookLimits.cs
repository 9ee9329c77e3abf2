using System.IO.Compression;

namespace Espalier.Formats.Text;

/// <summary>
/// Looks through the parts of an .xlsx file before the library does. That holds each text whole, many times over, and
/// a small archive can unpack to a very long one.
/// </summary>
internal static class WorkbookLimits
{
    private const long MaxUnpackedBytes = 2L << 30;

    /// <summary>Excel's own limit for a cell is 32,767 characters.</summary>
    private const int MaxTextBytes = 1 << 20;

    /// <exception cref="IOException">The workbook is beyond a limit.</exception>
    public static void Check(Stream archive)
    {
        using var zip = new ZipArchive(archive, ZipArchiveMode.Read, leaveOpen: true);
        ZipArchiveEntry[] parts =
            [.. zip.Entries.Where(entry => entry.Name.EndsWith(".xml", StringComparison.Ordinal))];
        if (parts.Sum(part => (double)part.Length) > MaxUnpackedBytes)
        {
            throw new IOException($"the workbook unpacks to more than {MaxUnpackedBytes >> 30} GB; save it as CSV");
        }

        if (Array.Exists(parts, HasLongText))
        {
            throw new IOException($"the workbook has a text of more than {MaxTextBytes >> 20} MB");
        }
    }

    private static bool HasLongText(ZipArchiveEntry part)
    {
        using Stream xml = part.Open();
        var buffer = new byte[1 << 16];
        int sinceTag = 0;
        while (sinceTag <= MaxTextBytes && xml.Read(buffer) is > 0 and int count)
        {
            int tag = buffer.AsSpan(0, count).LastIndexOf((byte)'<');
            sinceTag = tag < 0 ? sinceTag + count : count - tag;
        }

        return sinceTag > MaxTextBytes;
    }
}
