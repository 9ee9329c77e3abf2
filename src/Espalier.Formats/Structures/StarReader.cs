using System.Buffers;
using Espalier.Formats.Text;

namespace Espalier.Formats.Structures;

/// <summary>
/// A STAR file as a run of tables, read row by row. A loop is a table, and so is a run of single items of one
/// category. Tables whose rows are not asked for are skipped unchecked, so a flaw in one of them does no harm.
/// </summary>
internal sealed class StarReader
{
    /// <summary>The column that a table does not have. Its value is always missing.</summary>
    public const int Absent = -1;

    private readonly TextSource source;
    private readonly StarTokenizer tokens;
    private readonly NamePool names = new();
    private readonly List<string> columns = [];
    private readonly List<Range?> cells = [];
    private readonly ArrayBufferWriter<byte> row = new();
    private bool isLoop;
    private bool hasSingleRow;

    public StarReader(TextSource source)
    {
        this.source = source;
        tokens = new StarTokenizer(source);
        tokens.Next();
    }

    /// <summary>The table's category in lower case, without the underscore: <c>atom_site</c>.</summary>
    public string Category { get; private set; } = "";

    /// <summary>The name of the save frame that is open, or an empty string.</summary>
    public string Frame { get; private set; } = "";

    /// <summary>The number of data blocks that have been opened.</summary>
    public int Block { get; private set; }

    /// <summary>The line on which the current row, or else the table, starts.</summary>
    public int Line { get; private set; }

    /// <summary>Whether the rows read so far were followed by <c>stop_</c>, as NEF and NMR-STAR require.</summary>
    public bool IsStopped => !isLoop || tokens.Kind == StarToken.Stop;

    /// <summary>Whether the start of a file has a line that opens a data block, a frame or a loop.</summary>
    public static bool Recognizes(TextSource source)
    {
        ReadOnlySpan<byte> head = source.Peek();
        foreach (Range range in head.SplitAny("\r\n"u8))
        {
            ReadOnlySpan<byte> line = head[range].TrimStart(" \t"u8);
            if (line is [_, _, _, _, (byte)'_', ..]
                && Decoding.ToText(line[..4]).ToLowerInvariant() is "data" or "save" or "loop")
            {
                return true;
            }
        }

        return false;
    }

    public bool NextTable()
    {
        for (; tokens.Kind is not (StarToken.Loop or StarToken.Tag or StarToken.End); tokens.Next())
        {
            if (tokens.Kind == StarToken.Frame)
            {
                Frame = Decoding.ToText(tokens.Text[5..]);
            }

            Block += tokens.Kind == StarToken.Block ? 1 : 0;
        }

        if (tokens.Kind == StarToken.End)
        {
            return false;
        }

        isLoop = tokens.Kind == StarToken.Loop;
        hasSingleRow = !isLoop;
        Category = "";
        columns.Clear();
        StartRow();
        if (isLoop)
        {
            tokens.Next();
        }

        while (tokens.Kind == StarToken.Tag && TryAddColumn())
        {
            tokens.Next();
            if (!isLoop)
            {
                TakeCell();
            }
        }

        return true;
    }

    public bool NextRow()
    {
        if (!isLoop || !tokens.IsValue || columns.Count == 0)
        {
            bool had = hasSingleRow;
            hasSingleRow = false;
            return had;
        }

        StartRow();
        while (cells.Count < columns.Count && tokens.IsValue)
        {
            TakeCell();
        }

        return cells.Count == columns.Count
            ? true
            : throw Error($"the last row of _{Category} has {cells.Count} of its {columns.Count} values; "
                + "the file is cut off, or a row up to here has too few or too many");
    }

    /// <summary>The position of a column, whatever its case, or <see cref="Absent"/>.</summary>
    public int Column(string name) => columns.FindIndex(c => c.Equals(name, StringComparison.OrdinalIgnoreCase));

    /// <summary>The position of the first of these columns that the table has. It must have one.</summary>
    public int RequiredColumn(params string[] choices) =>
        choices.Select(Column).FirstOrDefault(column => column != Absent, Absent) is int found and not Absent
            ? found
            : throw Error($"_{Category} has no column {choices[0]}");

    /// <summary>A value of the current row, or null if it is missing.</summary>
    public string? Text(int column) => Cell(column) is Range cell ? names.Get(row.WrittenSpan[cell]) : null;

    public string RequiredText(int column) => Text(column) ?? throw Missing(column);

    /// <summary>A number of the current row as it is written, less an uncertainty such as that of 1.23(4).</summary>
    public ReadOnlySpan<byte> Digits(int column)
    {
        ReadOnlySpan<byte> text = row.WrittenSpan[Cell(column) ?? ..0];
        int bracket = text is [.., (byte)')'] ? text.IndexOf((byte)'(') : -1;
        return bracket > 0 ? text[..bracket] : text;
    }

    /// <summary>A number of the current row, or null if it is missing.</summary>
    public double? Number(int column)
    {
        if (Cell(column) is not Range cell)
        {
            return null;
        }

        return Numbers.TryParse(Digits(column), out double value)
            ? value
            : throw Error($"{columns[column]} is {Decoding.Quote(row.WrittenSpan[cell])}, which is not a number");
    }

    public double RequiredNumber(int column) => Number(column) ?? throw Missing(column);

    /// <summary>An error at the current row.</summary>
    public InputException Error(string cause) => source.Error(Line, cause);

    private InputException Missing(int column) => Error($"{columns[column]} has no value");

    private Range? Cell(int column) => column == Absent ? null : cells[column];

    private bool TryAddColumn()
    {
        string[] parts = Decoding.ToText(tokens.Text[1..]).Split('.', 2);
        string category = parts[0].ToLowerInvariant();
        if (columns.Count > 0 && !isLoop && category != Category)
        {
            return false;
        }

        if (columns.Count == 0)
        {
            Category = category;
        }

        columns.Add(parts[^1]);
        return true;
    }

    private void StartRow()
    {
        Line = tokens.Line;
        cells.Clear();
        row.ResetWrittenCount();
    }

    private void TakeCell()
    {
        int start = row.WrittenCount;
        row.Write(tokens.Text);
        cells.Add(tokens.Kind == StarToken.Value ? start..row.WrittenCount : null);
        if (tokens.IsValue)
        {
            tokens.Next();
        }
    }
}
