namespace Espalier.Formats.Distances;

/// <summary>
/// Keeps every reading of a file for a best fit, and gives each pair one edge that stands for its readings.
/// </summary>
/// <param name="rows">The rows of the file, each with U &lt; V, which are sorted in place.</param>
/// <param name="count">Their number.</param>
/// <param name="sigmas">The standard deviation of each row, if the file has them.</param>
/// <param name="isMatrix">Whether the rows are the cells of a matrix.</param>
internal sealed class FitReadings(ArraySegment<Edge> rows, int count, List<double>? sigmas, bool isMatrix)
{
    /// <summary>Made only once it is known that the edges cannot hold everything.</summary>
    private Measurement[]? readings;
    private int repeats;
    private bool areAllCopies = true;

    /// <summary>Sorts the rows. Repeats that are not readings go to <paramref name="otherwise"/>.</summary>
    public (EdgeTable Edges, Measurements? Measurements) Sort(
        int vertexCount, bool hasNegatives, EdgeTable.Merge otherwise)
    {
        bool exceedsEdges = hasNegatives || sigmas is not null;
        if (exceedsEdges)
        {
            readings = CopyReadings();
        }

        EdgeTable edges = EdgeTable.Sort(rows, count, vertexCount, (first, firstRow, second, secondRow) =>
            TryTakeRepeat(first, second) ? first : otherwise(first, firstRow, second, secondRow));
        if (readings is null)
        {
            return (edges, null);
        }

        // A symmetric matrix, melted or not, says everything twice. A few equal readings in a list are chance.
        bool isMirrored = repeats > 0 && areAllCopies && (isMatrix || 2 * repeats > edges.All.Length);
        Measurement[] kept = Summarize(readings, rows.AsSpan(0, edges.All.Length), isMirrored);
        return (edges, exceedsEdges || !isMirrored ? new Measurements(kept, sigmas is not null) : null);
    }

    /// <summary>Sets each edge from its readings, and returns those that count.</summary>
    private static Measurement[] Summarize(Measurement[] readings, Span<Edge> edges, bool isMirrored)
    {
        Array.Sort(Array.ConvertAll(readings, reading => (long)reading.V << 32 | (uint)reading.U), readings);
        int next = 0, kept = 0;
        foreach (ref Edge edge in edges)
        {
            int start = next;
            while (next < readings.Length && readings[next].V == edge.V && readings[next].U == edge.U)
            {
                next++;
            }

            Span<Measurement> ofPair = readings.AsSpan(start..next);
            if (ofPair.IsEmpty)
            {
                continue;
            }

            ofPair.Sort((a, b) => (a.Length, a.Sigma).CompareTo((b.Length, b.Sigma)));
            if (isMirrored)
            {
                ofPair = ofPair[..1];
            }

            edge = new Edge(edge.U, edge.V, Math.Max(CentreOf(ofPair), 0));
            ofPair.CopyTo(readings.AsSpan(kept));
            kept += ofPair.Length;
        }

        return kept == readings.Length ? readings : readings[..kept];
    }

    /// <summary>The weighted mean of two readings in order; of more the median, which no blunder moves.</summary>
    private static double CentreOf(ReadOnlySpan<Measurement> sorted)
    {
        Measurement low = sorted[(sorted.Length - 1) / 2], high = sorted[sorted.Length / 2];
        double ratio = sorted.Length == 2 ? high.Sigma / low.Sigma : 1;
        return low.Length + (high.Length - low.Length) / (1 + ratio * ratio);
    }

    private bool TryTakeRepeat(Edge first, Edge second)
    {
        // In a matrix, a zero across from a length marks the half that was not filled in.
        bool isHalfEmpty = isMatrix && (first.Lower == 0) != (second.Lower == 0);
        if (!first.IsExact || !second.IsExact || isHalfEmpty)
        {
            return false;
        }

        readings ??= CopyReadings();
        repeats++;
        areAllCopies &= RepeatedPairs.AreCopies(first.Lower, second.Lower);
        return true;
    }

    private Measurement[] CopyReadings()
    {
        var copies = new Measurement[count];
        int exact = 0;
        for (int row = 0; row < count; row++)
        {
            if (rows[row] is { IsExact: true } edge)
            {
                copies[exact++] = new Measurement(edge.U, edge.V, edge.Lower, sigmas?[row] ?? 1);
            }
        }

        return exact == count ? copies : copies[..exact];
    }
}
