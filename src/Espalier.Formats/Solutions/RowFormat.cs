using System.Collections.Concurrent;
using System.Runtime.InteropServices;
using Espalier.Formats.Text;
using Espalier.Runs;

namespace Espalier.Formats.Solutions;

/// <summary>
/// A format with one row to a vertex. Solutions that follow each other differ only in their last few vertices, so the
/// text of the rows is kept, and only those that changed are formatted again.
/// </summary>
internal abstract class RowFormat(Stream stream) : ISolutionFormat
{
    private const int FlushAt = 1 << 15;

    /// <summary>Larger solutions are not worth the memory that keeping their text takes.</summary>
    private const int MaxRowsKept = 100_000;

    private const int RowsPerTask = 1 << 12;

    private readonly TextBuffer output = new(FlushAt + 1024);
    private readonly TextBuffer prefix = new(32);
    private readonly TextBuffer rows = new(0);
    private int[] rowStarts = [];
    private Embedding? kept;
    private long count;

    public virtual int? Decimals => null;

    /// <summary>The most threads that format a large solution, or null for all cores.</summary>
    public int? Threads { get; set; }

    /// <summary>The solutions that the stream holds already.</summary>
    public long After
    {
        init => count = value;
    }

    public void Write(Embedding solution)
    {
        prefix.Length = 0;
        count++;
        Begin(count, output, prefix);
        if (solution.VertexCount > MaxRowsKept && (Threads ?? Environment.ProcessorCount) is > 1 and int threads)
        {
            WriteOnThreads(solution, threads);
        }
        else
        {
            WriteInTurn(solution);
        }

        End(count, output);
    }

    public void Finish()
    {
        if (count == 0)
        {
            WriteEmpty(output);
        }

        output.MoveTo(stream);
    }

    /// <summary>Writes what comes before a solution's rows, and what each of them starts with.</summary>
    protected abstract void Begin(long number, TextBuffer text, TextBuffer rowPrefix);

    /// <summary>May be called on several threads at once.</summary>
    protected abstract void WriteRow(int vertex, ReadOnlySpan<double> position, TextBuffer text);

    protected virtual void End(long number, TextBuffer text)
    {
    }

    /// <summary>Writes a file of no solutions.</summary>
    protected virtual void WriteEmpty(TextBuffer text)
    {
    }

    private void WriteInTurn(Embedding solution)
    {
        bool keepsRows = count > 1 && solution.VertexCount <= MaxRowsKept;
        if (keepsRows)
        {
            UpdateRows(solution);
        }

        for (int v = 0; v < solution.VertexCount; v++)
        {
            output.Append(prefix.Text);
            if (keepsRows)
            {
                output.Append(rows.Text[rowStarts[v]..rowStarts[v + 1]]);
            }
            else
            {
                WriteRow(v, solution[v], output);
            }

            // A long listing goes out in larger pieces, which the system takes faster.
            if (output.Length >= (count > 100 ? 8 * FlushAt : FlushAt))
            {
                output.MoveTo(stream);
            }
        }
    }

    private void WriteOnThreads(Embedding solution, int threads)
    {
        output.MoveTo(stream);
        var spare = new ConcurrentQueue<TextBuffer>();
        IEnumerable<int> starts = Enumerable.Sequence(0, solution.VertexCount - 1, RowsPerTask);
        foreach (TextBuffer text in OrderedPipeline<int, TextBuffer>.Run(_ => starts, Format, threads, default))
        {
            text.MoveTo(stream);
            spare.Enqueue(text);
        }

        IEnumerable<TextBuffer> Format(int start, CancellationToken stop)
        {
            TextBuffer text = spare.TryDequeue(out TextBuffer? used) ? used : new TextBuffer(FlushAt);
            for (int v = start; v < Math.Min(start + RowsPerTask, solution.VertexCount); v++)
            {
                WriteRow(v, solution[v], text.Append(prefix.Text));
            }

            return [text];
        }
    }

    private void UpdateRows(Embedding solution)
    {
        if (kept is null)
        {
            rowStarts = new int[solution.VertexCount + 1];
        }

        int same = MemoryMarshal
            .AsBytes(solution.Coordinates)
            .CommonPrefixLength(MemoryMarshal.AsBytes(kept is null ? [] : kept.Coordinates));
        int first = same / (sizeof(double) * solution.Dimension);
        rows.Length = rowStarts[first];
        for (int v = first; v < solution.VertexCount; v++)
        {
            WriteRow(v, solution[v], rows);
            rowStarts[v + 1] = rows.Length;
        }

        kept = solution;
    }
}
