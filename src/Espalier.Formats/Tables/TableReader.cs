using System.Runtime.CompilerServices;
using Espalier.Formats.Text;

namespace Espalier.Formats.Tables;

/// <summary>
/// Rows of fields from delimited text. It looks at the first rows to find the delimiter, shows them as
/// <see cref="Sample"/>, and then streams all rows, leaving out blank ones and comments.
/// </summary>
[System.Diagnostics.CodeAnalysis.SuppressMessage("Design", "CA1001", Justification = "Share hands its threads over.")]
internal sealed class TableReader
{
    /// <summary>A smaller file is read before threads and their memory have paid for themselves.</summary>
    public const int MinSharedBytes = 4 << 20;

    private const int SampleRows = 24;
    private const int SampleBytes = 1 << 20;
    private const int MaxCommentBytes = 1 << 20;

    /// <summary>One thread takes all the rows, and so many keep it busy.</summary>
    private const int MaxThreads = 6;

    private readonly TextSource source;
    private readonly WrappedRows? wrapped;
    private readonly FieldSplitter splitter;
    private readonly List<(int Line, byte[] Text, int EmptyRowsBefore)> head = [];
    private readonly List<(int Line, byte[] Text)> comments = [];
    private ReadAhead? ahead;
    private int commentBytes;
    private int replayed;
    private int emptyRows;
    private int emptyRowsAtEnd;

    /// <summary>Reads the sample.</summary>
    public TableReader(TextSource source, TableDialect dialect = default)
    {
        this.source = source;
        MarksStartNames = dialect.MarksStartNames ?? CommentMarks.StartNames(source.Peek());
        wrapped = dialect.MayWrap ? WrappedRows.Of(source) : null;
        IsSampleWhole = ReadHead();
        splitter = dialect.Separator is char given ? new FieldSplitter(' ', given)
            : source.Sheet is not null ? new FieldSplitter('\t')
            : Delimiters.Detect(head.ConvertAll(row => row.Text), dialect.DecimalMark);
        splitter.MarksStartNames = MarksStartNames;
        Sample = head.ConvertAll(row =>
            new SampleRow(row.Line, splitter.Split(row.Text).ToArray(), row.EmptyRowsBefore));
    }

    public List<SampleRow> Sample { get; }

    /// <summary>Whether the sample is all that there is.</summary>
    public bool IsSampleWhole { get; }

    public char Delimiter => splitter.Delimiter;

    /// <summary>Whether the cells come from a workbook, where a number has no way of being written.</summary>
    public bool IsWorksheet => source.Sheet is not null;

    /// <inheritdoc cref="TableDialect.MarksStartNames"/>
    public bool MarksStartNames { get; }

    /// <summary>The number of rows that a PHYLIP matrix says it has.</summary>
    public int? AnnouncedRows => wrapped?.Count;

    /// <summary>The line of the row last read.</summary>
    public int Line { get; private set; }

    /// <summary>How many rows of nothing but delimiters stood right above the row last read, or the end.</summary>
    public int EmptyRowsBefore { get; private set; }

    /// <summary>Whether some row so far was not UTF-8.</summary>
    public bool HasGuessedEncoding => splitter.HasGuessedEncoding;

    /// <summary>Whether there were more comments than <see cref="Comments"/> holds.</summary>
    public bool HasMoreComments => commentBytes > MaxCommentBytes;

    /// <summary>A little more than the number of rows, if the file's size tells it.</summary>
    public long EstimatedRows
    {
        get
        {
            int shortest = int.MaxValue;
            head[(head.Count / 2)..].ForEach(row => shortest = Math.Min(shortest, row.Text.Length));
            return 64 + (long)(1.02 * (source.Length ?? 0) / (shortest + 1.0));
        }
    }

    /// <summary>
    /// The comments so far, split like rows, since a header or a row of data may be written as one. Where the mark
    /// could be the start of a name, that name comes too.
    /// </summary>
    public List<(SampleRow Row, string? Name)> Comments() => comments.ConvertAll(comment =>
    {
        ReadOnlySpan<byte> text = comment.Text.AsSpan().TrimStart(" \t"u8);
        var row = new SampleRow(comment.Line, splitter.Split(CommentMarks.WithoutMark(text)).ToArray());
        return (row, CommentMarks.CouldBeName(text) ? (char)text[0] + row[0] : null);
    });

    /// <summary>Goes on from the given row of the sample.</summary>
    public void SkipTo(int sampleRow) => replayed = sampleRow;

    /// <summary>
    /// Lets other threads split the rest of a large file and parse a range of its columns, until the result is
    /// disposed of. A pipe is left alone, as a thread that waits for one could not be stopped.
    /// </summary>
    public IDisposable? Share(int firstColumn, int lastColumn, int? threads)
    {
        if (source.Length >= MinSharedBytes && wrapped is null && !splitter.GapsAreTabs
            && (threads ?? Environment.ProcessorCount) is > 1 and int count)
        {
            ahead = new ReadAhead(source, splitter, firstColumn, lastColumn, Math.Min(count, MaxThreads));
        }

        return ahead;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryRead(out Row row)
    {
        while (TrySplitLine(out ReadOnlySpan<byte> line, out row))
        {
            if ((row.Count > 0 && row[0] is [>= (byte)'0' and <= (byte)'9', ..]) || IsRow(line))
            {
                EmptyRowsBefore = emptyRows;
                emptyRows = 0;
                return true;
            }
        }

        row = default;
        EmptyRowsBefore = emptyRows + emptyRowsAtEnd;
        return false;
    }

    /// <summary>An error at the row last read.</summary>
    public InputException Error(string cause) => source.Error(
        Line, splitter.HasOpenQuote ? $"{cause}; a quote is not closed, and no cell may run on over lines" : cause);

    public InputException Error(int line, string cause) => source.Error(line, cause);

    /// <summary>Returns whether the input has ended.</summary>
    private bool ReadHead()
    {
        for (int bytes = 0; head.Count < SampleRows && (bytes < SampleBytes || head.Count < 8);)
        {
            if (!TryReadSource(out ReadOnlySpan<byte> line))
            {
                emptyRowsAtEnd = emptyRows;
                return true;
            }

            if (IsRow(line))
            {
                head.Add((Line, line.ToArray(), emptyRows));
                bytes += line.Length;
                emptyRows = 0;
            }
        }

        return false;
    }

    /// <summary>Whether a line has anything to read. It keeps track of those that have not.</summary>
    private bool IsRow(ReadOnlySpan<byte> line)
    {
        ReadOnlySpan<byte> text = line.TrimStart(" \t"u8);
        if (text is [byte first, ..] && char.IsAsciiLetterOrDigit((char)first))
        {
            return true;
        }

        if (CommentMarks.StartsWithMark(text))
        {
            bool isData = text.StartsWith("#N/A"u8)
                || (MarksStartNames && CommentMarks.CouldBeName(text) && text.ContainsAnyInRange((byte)'0', (byte)'9'));
            if (!isData)
            {
                KeepComment(text);
            }

            return isData;
        }

        bool isEmpty = line.Trim(" \t,;|\"\u00A0\f\v"u8).IsEmpty;
        emptyRows += isEmpty && line.ContainsAny("\t,;|"u8) ? 1 : 0;

        // Markdown underlines a header, and fences a table in.
        bool isRule = line.Trim(" |-:+="u8).IsEmpty && line.IndexOf("---"u8) >= 0;
        return !isEmpty && !isRule && !text.StartsWith("```"u8);
    }

    private void KeepComment(ReadOnlySpan<byte> text)
    {
        if (!HasMoreComments)
        {
            comments.Add((Line, text.ToArray()));
            commentBytes += text.Length + 32;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool TrySplitLine(out ReadOnlySpan<byte> line, out Row row)
    {
        row = default;
        line = default;
        if (replayed < head.Count)
        {
            (Line, byte[] text, emptyRows) = head[replayed++];
            line = text;
        }
        else if (ahead is null)
        {
            if (!TryReadSource(out line))
            {
                return false;
            }
        }
        else if (ahead.MoveNext())
        {
            Line = ahead.Line;
            if (ahead.TryGetRow(out line, out row))
            {
                return true;
            }
        }
        else
        {
            Line = source.LineNumber;
            return false;
        }

        row = splitter.Split(line);
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool TryReadSource(out ReadOnlySpan<byte> line)
    {
        bool found = wrapped is null ? source.TryReadLine(out line) : wrapped.TryRead(out line);
        Line = wrapped is null ? source.LineNumber : wrapped.Line;
        return found;
    }
}
