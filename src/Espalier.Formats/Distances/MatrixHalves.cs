using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Espalier.Numerics;

namespace Espalier.Formats.Distances;

/// <summary>
/// Pairs off the halves of a dense square as it is read. A cell above the diagonal waits for its twin below, whose row
/// is the edge's later vertex. So a symmetric matrix gives each edge once, and in the order of an instance.
/// </summary>
/// <param name="edges">Where the edges go.</param>
/// <param name="width">The number of cells that each row has been seen to have.</param>
/// <param name="isForFit">Whether equal twins are two readings, once other twins differ.</param>
internal sealed class MatrixHalves(EdgeCollector edges, int width, bool isForFit)
{
    private const int CellsPerBlock = HugePages.PageBytes / sizeof(double) - 2;

    /// <summary>A matrix with more waiting cells than this for each known one is sparse, and not worth them.</summary>
    private const int MaxCellsPerKnown = 8;

    /// <summary>Each twin of a row lies in another line of the cache, with those of the next few rows.</summary>
    private const int RowsPerFetch = 8;

    /// <summary>For each row so far, its cells after the diagonal: NaN if unknown, or added without a twin.</summary>
    private readonly List<(ArraySegment<double> Cells, int Line)> uppers = [];
    private readonly double[] fetched = new double[RowsPerFetch * width];
    private ArraySegment<double> block = ArraySegment<double>.Empty;
    private ArraySegment<double> current;
    private int currentRow = -1;
    private int nextColumn;
    private long waiting;
    private long known;
    private bool doHalvesDiffer;
    private bool hasGivenUp;

    /// <summary>For each cell of the current row before the diagonal, its twin above.</summary>
    private Span<double> Twins => fetched.AsSpan(currentRow % RowsPerFetch * width, currentRow);

    /// <summary>Takes a known cell off the diagonal. Those of a row come from left to right.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int row, int column, double length, int line)
    {
        edges.Check(new Edge(row, column, length), line);
        if (row != currentRow || column < nextColumn)
        {
            BeginRow(row, line);
        }

        if (hasGivenUp)
        {
            edges.AddChecked(new Edge(row, column, length), line);
        }
        else if (column > row)
        {
            current[column - row - 1] = length;
            known++;
        }
        else
        {
            AddLower(column, length, line);
        }
    }

    /// <summary>Takes a whole row at once, if its diagonal is zero and all its other cells are plain lengths.</summary>
    public bool TryAddPlainRow(int row, ReadOnlySpan<double> lengths, int line)
    {
        if (hasGivenUp || row != currentRow + 1 || row >= width || lengths.Length != width || lengths[row] != 0
            || !EdgeCollector.ArePlain(lengths[..row]) || !EdgeCollector.ArePlain(lengths[(row + 1)..]))
        {
            return false;
        }

        BeginRow(row, line);
        if (hasGivenUp)
        {
            return false;
        }

        lengths[(row + 1)..].CopyTo(current);
        known += current.Count;
        if (lengths[..row].SequenceEqual(Twins))
        {
            edges.AddEndingAt(row, lengths[..row], line);
            nextColumn = row;
        }

        for (int column = nextColumn; column < row; column++)
        {
            AddLower(column, lengths[column], line);
        }

        return true;
    }

    /// <summary>Adds the cells that still wait.</summary>
    public void Finish() => Flush(addsTwins: isForFit && doHalvesDiffer);

    private void BeginRow(int row, int line)
    {
        if (hasGivenUp)
        {
            return;
        }

        if (row != currentRow + 1 || row >= width || waiting > MaxCellsPerKnown * known + CellsPerBlock)
        {
            Flush(addsTwins: isForFit);
            hasGivenUp = true;
            return;
        }

        AddUppersBefore(currentRow);
        currentRow = row;
        nextColumn = 0;
        current = Reserve(width - row - 1);
        uppers.Add((current, line));
        FetchTwins(row);
    }

    private void FetchTwins(int row)
    {
        ReadOnlySpan<(ArraySegment<double> Cells, int Line)> above = CollectionsMarshal.AsSpan(uppers);
        int lane = row % RowsPerFetch, lanes = lane == 0 ? Math.Min(RowsPerFetch, width - row) : 1;
        for (int column = lane == 0 ? 0 : row - lane; column < row; column++)
        {
            ReadOnlySpan<double> cells = above[column].Cells.AsSpan(row - column - 1, lanes);
            for (int i = 0; i < cells.Length; i++)
            {
                fetched[(lane + i) * width + column] = cells[i];
            }
        }
    }

    private ArraySegment<double> Reserve(int count)
    {
        if (block.Count < count)
        {
            long remaining = count * (count + 1L) / 2;
            block = HugePages.Allocate<double>((int)Math.Max(count, Math.Min(remaining, CellsPerBlock)));
        }

        ArraySegment<double> cells = block[..count];
        block = block[count..];
        cells.AsSpan().Fill(double.NaN);
        waiting += count;
        return cells;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddLower(int column, double length, int line)
    {
        double twin = Twins[column];
        if (nextColumn < column)
        {
            AddUppersBefore(column);
        }

        if (twin != length)
        {
            doHalvesDiffer |= !double.IsNaN(twin) && !RepeatedPairs.AreCopies(twin, length);
            AddUpper(column, currentRow);
        }

        edges.AddChecked(new Edge(column, currentRow, length), line);
        nextColumn = column + 1;
    }

    /// <summary>Adds the cells whose twins in the current row are unknown.</summary>
    private void AddUppersBefore(int column)
    {
        for (; nextColumn < column; nextColumn++)
        {
            AddUpper(nextColumn, currentRow);
        }
    }

    private void AddUpper(int row, int column)
    {
        (ArraySegment<double> cells, int line) = uppers[row];
        double length = cells[column - row - 1];
        if (!double.IsNaN(length))
        {
            edges.AddChecked(new Edge(row, column, length), line);
            cells[column - row - 1] = double.NaN;
        }
    }

    private void Flush(bool addsTwins)
    {
        if (hasGivenUp)
        {
            return;
        }

        AddUppersBefore(currentRow);
        for (int row = 0; row < uppers.Count; row++)
        {
            for (int column = (addsTwins ? row : currentRow) + 1; column < width; column++)
            {
                AddUpper(row, column);
            }
        }

        uppers.Clear();
    }
}
