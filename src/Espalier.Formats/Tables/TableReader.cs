using System.Runtime.CompilerServices;
using Espalier.Formats.Text;

namespace Espalier.Formats.Tables;

/// <summary>One of the first rows of a table, kept for working out its layout.</summary>
internal sealed record SampleRow(int Line, string[] Fields)
{
    /// <summary>The fields up to the last that is not empty.</summary>
    public string[] Filled { get; } = Fields[..(Array.FindLastIndex(Fields, field => field.Length > 0) + 1)];
}

/// <summary>
/// Rows of fields from delimited text. It looks at the first rows to find the delimiter, shows them as
/// <see cref="Sample"/>, and then streams all rows, leaving out blank ones and comments.
/// </summary>
internal sealed class TableReader
{
    private const int SampleRows = 24;
    private const int SampleBytes = 1 << 20;

    private readonly TextSource source;
    private readonly FieldSplitter splitter;
    private readonly List<(int Line, byte[] Text)> head = [];
    private int replayed;

    /// <summary>Reads the sample. With a <paramref name="separator"/>, that and blanks separate the fields.</summary>
    public TableReader(TextSource source, char? separator = null)
    {
        this.source = source;
        var comments = new List<(int Line, byte[] Text)>();
        for (int bytes = 0; head.Count < SampleRows && (bytes < SampleBytes || head.Count < 8);)
        {
            if (!source.TryReadLine(out ReadOnlySpan<byte> line))
            {
                IsSampleWhole = true;
                break;
            }

            if (IsComment(line))
            {
                // Only the last few before the data can be a header.
                if (head.Count < SampleRows / 2)
                {
                    comments.RemoveRange(0, comments.Count / SampleRows);
                    comments.Add((source.LineNumber, line.TrimStart("#%!/ \t"u8).ToArray()));
                }
            }
            else if (line.ContainsAnyExcept(" \t,;\""u8))
            {
                head.Add((source.LineNumber, line.ToArray()));
                bytes += line.Length;
            }
        }

        splitter = separator is char given
            ? new FieldSplitter(' ', given)
            : new FieldSplitter(Delimiters.Detect(head.ConvertAll(row => row.Text)));
        head.RemoveAll(row => splitter.Split(row.Text).Count == 0);
        Sample = head.ConvertAll(ToSample);
        Comments = comments.ConvertAll(ToSample);
    }

    public List<SampleRow> Sample { get; }

    /// <summary>The comments near the top, split like rows, since a header may be written as one.</summary>
    public List<SampleRow> Comments { get; }

    /// <summary>Whether the sample is all that there is.</summary>
    public bool IsSampleWhole { get; }

    public char Delimiter => splitter.Delimiter;

    /// <summary>The line of the row last read.</summary>
    public int Line { get; private set; }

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

    /// <summary>Goes on from the given row of the sample.</summary>
    public void SkipTo(int sampleRow) => replayed = sampleRow;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryRead(out Row row)
    {
        while (TryReadLine(out ReadOnlySpan<byte> line))
        {
            row = splitter.Split(line);
            if ((row.Count > 0 && row[0] is [>= (byte)'0', ..]) || (row.FilledCount > 0 && !IsComment(line)))
            {
                return true;
            }
        }

        row = default;
        return false;
    }

    /// <summary>An error at the row last read.</summary>
    public InputException Error(string cause) => source.Error(Line, cause);

    public InputException Error(int line, string cause) => source.Error(line, cause);

    /// <summary>A remark with its place, in the form that errors have.</summary>
    public string Locate(int line, string remark) => source.Error(line, remark).Message;

    private static bool IsComment(ReadOnlySpan<byte> line) =>
        line.TrimStart(" \t"u8) is [(byte)'#' or (byte)'%' or (byte)'!', ..] or [(byte)'/', (byte)'/', ..];

    private SampleRow ToSample((int Line, byte[] Text) row) => new(row.Line, splitter.Split(row.Text).ToArray());

    private bool TryReadLine(out ReadOnlySpan<byte> line)
    {
        if (replayed < head.Count)
        {
            (Line, byte[] text) = head[replayed++];
            line = text;
            return true;
        }

        bool found = source.TryReadLine(out line);
        Line = source.LineNumber;
        return found;
    }
}
