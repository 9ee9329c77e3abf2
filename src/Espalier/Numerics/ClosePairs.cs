namespace Espalier.Numerics;

/// <summary>
/// Finds the pairs of points within a radius. Cells of that size divide the first three axes, so each point is
/// compared only with those in the cells around its own.
/// </summary>
internal static class ClosePairs
{
    private const int GridAxes = 3;

    /// <summary>The pairs closer than <paramref name="radius"/>, as exact distances, by later vertex.</summary>
    /// <exception cref="ArgumentException">There are more than an instance can hold.</exception>
    public static List<Edge> Within(Embedding points, double radius)
    {
        Cell[] offsets = [.. Offsets(points.Dimension)];
        var latestIn = new Dictionary<Cell, int>();
        var previousInCell = new int[points.VertexCount];
        var pairs = new List<Edge>();
        for (int v = 0; v < points.VertexCount; v++)
        {
            Cell cell = CellOf(points[v], radius);
            foreach (Cell offset in offsets)
            {
                for (int u = Latest(cell + offset); u >= 0; u = previousInCell[u])
                {
                    if (points.Distance(u, v) is double length && length < radius)
                    {
                        pairs.Add(new Edge(u, v, length));
                    }
                }
            }

            (previousInCell[v], latestIn[cell]) = (Latest(cell), v);
            if (pairs.Count > Limits.MaxEdges)
            {
                throw new ArgumentException($"More than {Limits.MaxEdges:N0} pairs are closer than {radius}.");
            }
        }

        return pairs;

        int Latest(Cell cell) => latestIn.TryGetValue(cell, out int latest) ? latest : -1;
    }

    private static Cell CellOf(ReadOnlySpan<double> point, double size)
    {
        Span<long> index = stackalloc long[GridAxes];
        for (int axis = 0; axis < Math.Min(point.Length, GridAxes); axis++)
        {
            index[axis] = (long)Math.Floor(point[axis] / size);
        }

        return new Cell(index[0], index[1], index[2]);
    }

    private static IEnumerable<Cell> Offsets(int dimension)
    {
        return from x in Steps(0) from y in Steps(1) from z in Steps(2) select new Cell(x, y, z);

        IEnumerable<int> Steps(int axis) => axis < dimension ? [-1, 0, 1] : [0];
    }

    private readonly record struct Cell(long X, long Y, long Z)
    {
        public static Cell operator +(Cell a, Cell b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

        public override int GetHashCode() => HashCode.Combine(X, Y, Z);
    }
}
