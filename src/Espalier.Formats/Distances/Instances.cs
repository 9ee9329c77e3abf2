using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Espalier.Formats.Distances;

namespace Espalier.Formats;

/// <summary>
/// Makes instances of distances that a program holds, by the rules for files: NaN is unknown, the digits tell what the
/// distances were rounded to, and a pair may come twice. Without ids, the vertices are called 0, 1 and so on.
/// </summary>
/// <remarks>
/// Each method takes <c>sigmas</c> for a best fit: a standard deviation in the place of each distance, or infinity to
/// leave it out. Each throws an <see cref="InputException"/> for distances that a file would be refused for.
/// </remarks>
public static class Instances
{
    /// <summary>The instance of a square matrix. One half of it is enough.</summary>
    public static Instance FromMatrix(
        double[,] cells, IEnumerable<string>? ids = null, DistanceFileOptions? options = null, double[,]? sigmas = null)
    {
        ArgumentNullException.ThrowIfNull(cells);
        return cells.GetLength(0) == cells.GetLength(1)
            ? FromMatrix(Flat(cells), ids, options, sigmas is null ? default : Flat(sigmas))
            : throw new ArgumentException("The matrix must be square.", nameof(cells));
    }

    /// <summary>The instance of a square matrix that is given row by row.</summary>
    public static Instance FromMatrix(
        ReadOnlySpan<double> cells,
        IEnumerable<string>? ids = null,
        DistanceFileOptions? options = null,
        ReadOnlySpan<double> sigmas = default)
    {
        int size = (int)Math.Round(Math.Sqrt(cells.Length));
        if ((long)size * size != cells.Length)
        {
            throw new ArgumentException("The matrix must be square.", nameof(cells));
        }

        Reading reading = Begin("matrix", IdsOf(size, ids), options, cells.Length, sigmas);
        var reader = new ArrayReader(reading, MatrixCells.EstimateForSquare(size));
        reader.ExpectSquare(size, hasSigmas: !sigmas.IsEmpty);
        var lengths = new double[size];
        for (int row = 0; row < size; row++)
        {
            cells.Slice(row * size, size).CopyTo(lengths);
            reader.AddRow(row, firstColumn: 0, lengths, sigmas.IsEmpty ? default : sigmas.Slice(row * size, size));
        }

        return Finish(reader, reading);
    }

    /// <summary>The instance of the n(n − 1)/2 cells above a diagonal, row by row, as SciPy gives them.</summary>
    public static Instance FromCondensed(
        ReadOnlySpan<double> cells,
        IEnumerable<string>? ids = null,
        DistanceFileOptions? options = null,
        ReadOnlySpan<double> sigmas = default)
    {
        int? points = CondensedLayout.PointsOf(cells.Length);
        VertexIds? known = points is null ? null : IdsOf(points.Value, ids);
        Reading reading = Begin("matrix", known, options, cells.Length, sigmas);
        int size = CondensedLayout.Describe(cells.Length, reading);
        var reader = new ArrayReader(reading, cells.Length + cells.Length / 5L);
        var lengths = new double[size];
        for (int row = 0; row < size - 1; row++)
        {
            Range range = CondensedLayout.RangeOf(row, size);
            cells[range].CopyTo(lengths);
            reader.AddRow(row, row + 1, lengths.AsSpan(0, size - row - 1), sigmas.IsEmpty ? default : sigmas[range]);
        }

        return Finish(reader, reading);
    }

    /// <summary>The instance of a list of distances or intervals between vertices from 0.</summary>
    public static Instance FromEdges(
        int vertexCount,
        ReadOnlySpan<Edge> edges,
        IEnumerable<string>? ids = null,
        DistanceFileOptions? options = null,
        ReadOnlySpan<double> sigmas = default)
    {
        Reading reading = Begin("edges", IdsOf(vertexCount, ids), options, edges.Length, sigmas);
        reading.Describe(DistanceLayout.List, "a list");
        var reader = new ArrayReader(reading, edges.Length);
        for (int row = 0; row < edges.Length; row++)
        {
            Edge edge = edges[row];
            if ((uint)edge.U >= vertexCount || (uint)edge.V >= vertexCount)
            {
                throw reading.Error(0, $"row {row} joins {edge.U} and {edge.V}, but there are {vertexCount} vertices");
            }

            reader.Add(edge, sigmas.IsEmpty ? null : sigmas[row]);
        }

        return Finish(reader, reading);
    }

    /// <summary>The instance of distances between named points, in the order in which these first come.</summary>
    public static Instance FromPairs(
        IEnumerable<(string From, string To, double Distance)> pairs,
        DistanceFileOptions? options = null,
        ReadOnlySpan<double> sigmas = default)
    {
        ArgumentNullException.ThrowIfNull(pairs);
        var positions = new OrderedDictionary<string, int>();
        Edge[] edges = [.. pairs.Select(pair => new Edge(PositionOf(pair.From), PositionOf(pair.To), pair.Distance))];
        return FromEdges(positions.Count, edges, positions.Keys, options, sigmas);

        int PositionOf(string name)
        {
            positions.TryAdd(name, positions.Count);
            return positions[name];
        }
    }

    private static ReadOnlySpan<double> Flat(double[,] cells) => MemoryMarshal.CreateReadOnlySpan(
        ref Unsafe.As<byte, double>(ref MemoryMarshal.GetArrayDataReference(cells)), cells.Length);

    private static VertexIds IdsOf(int count, IEnumerable<string>? ids)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(count, "vertexCount");
        ArgumentOutOfRangeException.ThrowIfGreaterThan(count, Limits.MaxVertices, "vertexCount");
        return ids is null ? VertexIds.FromZero(count) : VertexIds.FromGiven(count, ids);
    }

    private static Reading Begin(
        string name, VertexIds? ids, DistanceFileOptions? options, int count, ReadOnlySpan<double> sigmas)
    {
        options ??= new DistanceFileOptions();
        if (!sigmas.IsEmpty && sigmas.Length != count)
        {
            throw new ArgumentException("There must be one standard deviation for each distance.", nameof(sigmas));
        }

        return new Reading(name, sigmas.IsEmpty ? options : options with { IsForFit = true }) { Ids = ids };
    }

    private static Instance Finish(ArrayReader reader, Reading reading)
    {
        Instance instance = reader.ToInstance(reading.Ids!);
        VertexWarnings.Give(instance, reading);
        return instance;
    }
}
