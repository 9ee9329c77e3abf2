using System.Globalization;
using System.Text;
using System.Xml;
using ExcelDataReader;
using ExcelDataReader.Exceptions;

namespace Espalier.Formats.Text;

/// <summary>
/// One sheet of an Excel workbook as tab-separated text, a line for each row. So every reader of tables reads
/// workbooks too, and the line in its messages is the row in Excel.
/// </summary>
internal sealed class Worksheet : OneWayStream
{
    /// <summary>One stray cell far from the others makes all between them part of the sheet.</summary>
    private const long MaxCells = 2L * Limits.MaxEdges;

    private readonly IExcelDataReader reader;
    private readonly StringBuilder line = new();
    private readonly int firstColumn;
    private ReadOnlyMemory<byte> unread;

    private Worksheet(Stream workbook, string? wanted)
    {
        // The library asks for Windows-1252 whether or not it needs it.
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        reader = ExcelReaderFactory.CreateReader(workbook);
        Name = Choose(wanted);
        GoToSheet();
        firstColumn = FindFirstColumn();
        GoToSheet();
    }

    public string Name { get; }

    public override bool CanRead => true;

    /// <summary>Whether a file that starts so is a zip archive, as .xlsx is, or a compound file, as .xls is.</summary>
    public static bool Recognizes(ReadOnlySpan<byte> head) =>
        head is [(byte)'P', (byte)'K', 3, 4] or [0xD0, 0xCF, 0x11, 0xE0];

    /// <summary>Opens the sheet of that name, or else the only one that has anything in it.</summary>
    public static Worksheet Open(Stream workbook, string? wanted)
    {
        // An archive has its index at its end, and standard input cannot seek.
        var whole = new MemoryStream();
        using (workbook)
        {
            workbook.CopyTo(whole);
        }

        try
        {
            if (whole.GetBuffer()[0] == 'P')
            {
                WorkbookLimits.Check(whole);
            }

            whole.Position = 0;
            return new Worksheet(whole, wanted);
        }
        catch (Exception error) when (IsDamage(error))
        {
            throw Unreadable(error);
        }
    }

    public override int Read(Span<byte> buffer)
    {
        try
        {
            if (unread.IsEmpty && reader.Read())
            {
                unread = Encoding.UTF8.GetBytes(TextOfRow());
            }
        }
        catch (Exception error) when (IsDamage(error))
        {
            throw Unreadable(error);
        }

        int count = Math.Min(buffer.Length, unread.Length);
        unread.Span[..count].CopyTo(buffer);
        unread = unread[count..];
        return count;
    }

    protected override void Dispose(bool disposing)
    {
        reader.Dispose();
        base.Dispose(disposing);
    }

    /// <summary>The library lets through whatever its parsers throw on a damaged file.</summary>
    private static bool IsDamage(Exception error) =>
        error is ExcelReaderException or InvalidDataException or XmlException or FormatException or OverflowException
            or ArgumentException or InvalidOperationException or NotSupportedException or IndexOutOfRangeException
            or KeyNotFoundException or NullReferenceException or InvalidCastException or EndOfStreamException;

    private static IOException Unreadable(Exception error) => new(
        error is InvalidPasswordException
            ? "the workbook has a password; save it without one"
            : "this is an archive, but no Excel workbook, or a damaged one; unpack it, or save the table as .xlsx, "
                + ".csv or .npy",
        error);

    private static string Quoted(string text) => $"\"{text.Replace("\"", "\"\"").ReplaceLineEndings(" ").Trim()}\"";

    private string Choose(string? wanted)
    {
        List<string> filled = [];
        do
        {
            if (reader.FieldCount > 0 && reader.RowCount > 0)
            {
                filled.Add(reader.Name);
            }
        }
        while (reader.NextResult());

        if (filled.Count == 0)
        {
            throw new IOException("the workbook is empty");
        }

        string sheets = string.Join(", ", filled.Select(name => $"'{name}'"));
        if (wanted is not null)
        {
            return filled.Find(name => name.Equals(wanted, StringComparison.OrdinalIgnoreCase))
                ?? throw new IOException($"the workbook has no sheet '{wanted}' with anything in it, only {sheets}");
        }

        return filled is [string only]
            ? only
            : throw new IOException(
                $"the workbook has the sheets {sheets}; choose that of the distances with --sheet, that of the "
                    + "anchors with --start-sheet, or save one by itself");
    }

    private void GoToSheet()
    {
        reader.Reset();
        while (reader.Name != Name)
        {
            reader.NextResult();
        }

        if ((long)reader.RowCount * reader.FieldCount > MaxCells)
        {
            throw new IOException($"the sheet '{Name}' spans more than {MaxCells:N0} cells");
        }
    }

    /// <summary>People leave a margin to the left of a table.</summary>
    private int FindFirstColumn()
    {
        int first = reader.FieldCount;
        while (first > 0 && reader.Read())
        {
            first = Enumerable.Range(0, first).FirstOrDefault(column => TextOfCell(column).Length > 0, first);
        }

        return first;
    }

    private string TextOfRow()
    {
        line.Clear();
        for (int column = firstColumn; column < reader.FieldCount; column++)
        {
            if (line.Length > TextSource.MaxLineBytes)
            {
                throw new IOException($"a row is longer than the limit of {TextSource.MaxLineBytes >> 20} MB");
            }

            line.Append(column > firstColumn ? "\t" : "").Append(TextOfCell(column));
        }

        return line.Append('\n').ToString();
    }

    /// <summary>A date or a failed formula becomes a word, so that it passes for neither a number nor a gap.</summary>
    private string TextOfCell(int column) => reader.GetValue(column) switch
    {
        null => reader.GetCellError(column) switch
        {
            null => "",
            CellError.NA => "NA",
            CellError error => Quoted($"error {error}"),
        },
        DateTime time => time.ToString("yyyy-MM-dd'T'HH:mm:ss.FFF", CultureInfo.InvariantCulture),
        IFormattable number => number.ToString(null, CultureInfo.InvariantCulture),

        // Unquoted, the mark of a comment means what it does in a file of text.
        string text when column == firstColumn && text is ['#', ..] && !text.AsSpan().ContainsAny("\t\r\n") => text,
        object other => Quoted($"{other}"),
    };
}
