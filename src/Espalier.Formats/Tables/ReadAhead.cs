using System.Collections.Concurrent;
using Espalier.Formats.Text;
using Espalier.Runs;

namespace Espalier.Formats.Tables;

/// <summary>The rest of a large file, prepared block by block on several threads and given line by line.</summary>
internal sealed class ReadAhead : IDisposable
{
    /// <summary>Blocks are used again, as fresh memory costs more than parsing does.</summary>
    private readonly ConcurrentQueue<LineBlock> spare = [];
    private readonly IEnumerator<LineBlock> blocks;
    private LineBlock? block;
    private int index;

    public ReadAhead(TextSource source, FieldSplitter splitter, int firstColumn, int lastColumn, int threads)
    {
        blocks = OrderedPipeline<LineBlock, LineBlock>
            .Run(_ => Fill(source, splitter), Prepare, threads, CancellationToken.None)
            .GetEnumerator();

        IEnumerable<LineBlock> Prepare(LineBlock filled, CancellationToken stop)
        {
            filled.Prepare(firstColumn, lastColumn);
            return [filled];
        }
    }

    public int Line => block!.FirstLine + index;

    /// <summary>Goes to the next line. The one before is no longer valid.</summary>
    public bool MoveNext()
    {
        if (++index < block?.Count)
        {
            return true;
        }

        if (!blocks.MoveNext())
        {
            index--;
            return false;
        }

        if (block is not null)
        {
            spare.Enqueue(block);
        }

        block = blocks.Current;
        index = 0;
        return true;
    }

    /// <inheritdoc cref="LineBlock.TryGetRow"/>
    public bool TryGetRow(out ReadOnlySpan<byte> line, out Row row) => block!.TryGetRow(index, out line, out row);

    public void Dispose() => blocks.Dispose();

    private IEnumerable<LineBlock> Fill(TextSource source, FieldSplitter splitter)
    {
        while (true)
        {
            LineBlock next = spare.TryDequeue(out LineBlock? used) ? used : new LineBlock(splitter.Twin());
            if (!next.TryFill(source))
            {
                yield break;
            }

            yield return next;
        }
    }
}
