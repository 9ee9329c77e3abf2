using System.Runtime.CompilerServices;
using Espalier.Formats.Text;
using Espalier.Numerics;

namespace Espalier.Formats.Distances;

/// <summary>Gathers the distances of a file, remembers the line of each, and makes an instance of them.</summary>
/// <param name="reading">The file.</param>
/// <param name="estimate">A little more than the number of edges, if that is known.</param>
/// <param name="edgesPerLine">1 for a list; 0 for a matrix, which has many on a line.</param>
internal sealed class EdgeCollector(Reading reading, long estimate, int edgesPerLine)
{
    /// <summary>
    /// A distance from a point to itself of up to this share of the usual one is an error of arithmetic. The formula
    /// |x|² + |y|² − 2x·y keeps only half of the digits of single precision.
    /// </summary>
    public const double NegligibleShare = 2e-3;

    /// <summary>Fourth powers of typical lengths must not vanish in a double. A few shorter ones are zeros.</summary>
    private const double MinTypicalLength = 1 / Limits.MaxLength;

    private const int SampleSize = 1000;

    /// <summary>A row and its line, wherever that does not follow from the row before.</summary>
    private readonly List<(int Row, int Line)> lines = [];

    // Pages that are never written cost nothing, so a generous guess is free.
    private ArraySegment<Edge> rows = HugePages.Allocate<Edge>((int)Math.Clamp(estimate, 64, 1 << 24));
    private int count;
    private int expectedLine = -1;
    private bool hasDescendingEdge;
    private int? firstTinyLine;
    private NegativeReadings? negatives;
    private (int Vertex, double Length, int Line) longestLoop;

    public RoundingDetector Rounding { get; } = new();

    public int Count => count;

    public Edge Last => rows[count - 1];

    /// <summary>What to add to the error for a bound that is above its upper bound.</summary>
    public string AdviceOnBounds { get; init; } = "";

    /// <summary>For a best fit, the standard deviation of each edge in the order in which they were added.</summary>
    public List<double>? Sigmas { get; set; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(Edge edge, int line)
    {
        Check(edge, line);
        AddChecked(edge, line);
    }

    /// <summary>Refuses a faulty edge where it is read, even if it is added only later.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Check(Edge edge, int line)
    {
        if (!edge.IsPlainlySound || edge.Lower < MinTypicalLength)
        {
            Examine(edge, line);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddChecked(Edge edge, int line)
    {
        if (count == rows.Count)
        {
            Grow(line);
        }

        if (line != expectedLine)
        {
            lines.Add((count, line));
        }

        expectedLine = line + edgesPerLine;
        hasDescendingEdge |= edge.U > edge.V;
        rows[count++] = edge;
    }

    /// <summary>Whether no length needs a closer look. NaN does.</summary>
    public static bool ArePlain(ReadOnlySpan<double> lengths) =>
        Vectors.AreWithin(lengths, MinTypicalLength, Limits.MaxLength);

    /// <summary>Adds a matrix row's plain lengths from the vertices 0, 1 and so on to a later one.</summary>
    public void AddEndingAt(int vertex, ReadOnlySpan<double> lengths, int line)
    {
        for (int u = 0; u < lengths.Length;)
        {
            AddChecked(new Edge(u, vertex, lengths[u]), line);
            u++;
            Span<Edge> room = rows.AsSpan(count, Math.Min(rows.Count - count, lengths.Length - u));
            for (int i = 0; i < room.Length; i++, u++)
            {
                room[i] = new Edge(u, vertex, lengths[u]);
            }

            count += room.Length;
        }
    }

    /// <summary>Takes a distance from a vertex to itself, which must be as good as zero.</summary>
    public void AddLoop(int vertex, double length, int line)
    {
        if (Math.Abs(length) > Math.Abs(longestLoop.Length))
        {
            longestLoop = (vertex, length, line);
        }
    }

    /// <summary>
    /// The instance, with the vertices of the edges renumbered by <paramref name="positions"/>, if given.
    /// </summary>
    public Instance ToInstance(VertexIds ids, IReadOnlyList<VertexLabel>? labels, int[]? positions)
    {
        if (longestLoop.Length != 0 && !IsNegligible(longestLoop.Length))
        {
            string id = ids[positions?[longestLoop.Vertex] ?? longestLoop.Vertex];
            throw reading.Error(
                longestLoop.Line,
                $"a distance from a vertex to itself must be 0, but that of {id} is {longestLoop.Length}; "
                    + (reading.Layout == DistanceLayout.Matrix
                        ? "turn similarities into distances first, or if this is a list, add --layout list"
                        : "if these are two points, give them different names"));
        }

        if (count == 0 || ids.Count > Limits.MaxVertices)
        {
            throw reading.Error(
                0, count == 0 ? "there are no distances" : $"there are more than {Limits.MaxVertices:N0} vertices");
        }

        if (positions is not null || hasDescendingEdge)
        {
            Renumber(positions);
        }

        negatives?.Check(UsualLength());
        double rounding = Rounding.Unit;
        var repeats = new RepeatedPairs(reading, ids, rounding, LineOf);
        (EdgeTable edges, Measurements? measurements) = Sort(ids.Count, repeats.Merge);
        repeats.Finish();
        var instance = new Instance(reading.Options.Dimension, edges, ids, labels, rounding)
        {
            Measurements = measurements,
            Origin = reading,
        };
        if (firstTinyLine is int line && Tolerances.Of(instance).Unit < MinTypicalLength)
        {
            throw reading.Error(line, $"most distances are below {MinTypicalLength:0e0}, as here; use a smaller unit");
        }

        return instance;
    }

    private void Renumber(int[]? positions)
    {
        foreach (ref Edge row in rows.AsSpan(0, count))
        {
            (int u, int v) = positions is null ? (row.U, row.V) : (positions[row.U], positions[row.V]);
            row = row with { U = Math.Min(u, v), V = Math.Max(u, v) };
        }
    }

    private (EdgeTable Edges, Measurements? Measurements) Sort(int vertexCount, EdgeTable.Merge merge) =>
        reading.Options.IsForFit && reading.Layout != DistanceLayout.BoundsMatrix
            ? new FitReadings(rows, count, Sigmas, isMatrix: reading.Layout == DistanceLayout.Matrix)
                .Sort(vertexCount, hasNegatives: negatives is not null, merge)
            : (EdgeTable.Sort(rows, count, vertexCount, merge), null);

    private bool IsNegligible(double length) =>
        !double.IsInteger(length) && Math.Abs(length) <= NegligibleShare * UsualLength();

    /// <summary>The median of a sample from all of the file, or 0 if that has no positive length.</summary>
    private double UsualLength()
    {
        int stride = count / SampleSize + 1;
        double[] sample =
        [
            .. Enumerable.Range(0, count / stride)
                .Select(i => rows[i * stride].Length)
                .Where(length => length > 0)
                .Order(),
        ];
        return sample.ElementAtOrDefault(sample.Length / 2);
    }

    private void Examine(Edge edge, int line)
    {
        bool isNegativeReading = edge.IsExact && edge.Lower < 0;
        if (isNegativeReading && reading.Options.IsForFit)
        {
            negatives ??= new NegativeReadings(reading);
            negatives.Add(edge.Lower, line);
        }
        else if (edge.Flaw() is string flaw)
        {
            string advice =
                isNegativeReading ? $"; {NegativeReadings.WayOut}, and if it is noise, use 'espalier solve --best-fit'"
                : edge.Lower < 0 ? $"; {NegativeReadings.WayOut}"
                : edge.Lower > edge.Upper ? AdviceOnBounds
                : "";
            string pair = reading.Ids is VertexIds ids ? $" between {ids[edge.U]} and {ids[edge.V]}" : "";
            throw reading.Error(line, $"{flaw}: {edge.DescribeBounds()}{pair}{advice}");
        }

        if (edge.Lower is > 0 and < MinTypicalLength || edge.Upper is > 0 and < MinTypicalLength)
        {
            firstTinyLine ??= line;
        }
    }

    private int LineOf(int row)
    {
        (int start, int line) = lines.FindLast(run => run.Row <= row);
        return line + (row - start) * edgesPerLine;
    }

    private void Grow(int line)
    {
        if (count >= Limits.MaxEdges)
        {
            throw reading.Error(line, $"there are more than {Limits.MaxEdges:N0} distances");
        }

        ArraySegment<Edge> larger = HugePages.Allocate<Edge>((int)Math.Min(4L * count, Limits.MaxEdges));
        rows.CopyTo(larger);
        rows = larger;
    }
}
