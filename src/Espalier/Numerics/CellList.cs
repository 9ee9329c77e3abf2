namespace Espalier.Numerics;

/// <summary>Two points, the earlier first, and how far apart they are.</summary>
internal readonly record struct NearPair(int First, int Second, double Distance);

/// <summary>
/// Finds the pairs of points within a radius. Cells of that size divide the first three axes, so each point is
/// compared only with those in the cells around its own.
/// </summary>
internal static class CellList
{
    private const int GridAxes = 3;

    /// <summary>The pairs closer than <paramref name="radius"/>, in order of their later point.</summary>
    public static IEnumerable<NearPair> PairsWithin(double[] points, int dimension, double radius)
    {
        Cell[] offsets = [.. Offsets(dimension)];
        var latestIn = new Dictionary<Cell, int>();
        var previousInCell = new int[points.Length / dimension];
        for (int v = 0; v < previousInCell.Length; v++)
        {
            Cell cell = CellOf(points.AsSpan(v * dimension, dimension), radius);
            foreach (Cell offset in offsets)
            {
                for (int u = Latest(cell + offset); u >= 0; u = previousInCell[u])
                {
                    double distance = Distance(points, dimension, u, v);
                    if (distance < radius)
                    {
                        yield return new NearPair(u, v, distance);
                    }
                }
            }

            previousInCell[v] = Latest(cell);
            latestIn[cell] = v;
        }

        int Latest(Cell cell) => latestIn.TryGetValue(cell, out int latest) ? latest : -1;
    }

    private static double Distance(double[] points, int dimension, int u, int v)
    {
        double sum = 0;
        for (int axis = 0; axis < dimension; axis++)
        {
            double difference = points[u * dimension + axis] - points[v * dimension + axis];
            sum += difference * difference;
        }

        return Math.Sqrt(sum);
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
