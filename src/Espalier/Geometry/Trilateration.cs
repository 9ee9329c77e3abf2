using Espalier.Numerics;

namespace Espalier.Geometry;

/// <summary>Intersects the spheres about a vertex's placed neighbours, choosing the K that are best spread.</summary>
/// <param name="dimension">K.</param>
/// <param name="instance">Where to look up the exact distances between neighbours, if there are such.</param>
internal sealed class Trilateration(int dimension, Instance? instance = null)
{
    /// <summary>Neighbours that leave a flat by less than this share of their distance do not span more.</summary>
    private const double Degeneracy = 1e-7;

    /// <summary>The relative error of a squared height.</summary>
    private const double Precision = 4e-15;

    /// <summary>
    /// Below this share of the distances, even a height from distances alone has lost too many digits.
    /// </summary>
    private const double NearlyFlat = 1e-6;

    private readonly double[] basis = new double[dimension * dimension];
    private readonly double[] foot = new double[dimension];
    private readonly Edge[] references = new Edge[dimension];
    private readonly Simplex simplex = new(dimension + 1);
    private double[] rests = [];
    private double[] projections = [];

    /// <summary>The edges to the K neighbours that the last intersection took as references.</summary>
    public ReadOnlySpan<Edge> References => references;

    private Span<double> Normal => basis.AsSpan((dimension - 1) * dimension);

    /// <summary>
    /// Finds the foot and height of the vertex over the hyperplane of K neighbours; false if they span none. With the
    /// nearest neighbour as origin, each other one at a gives the linear equation a·x = (|a|² + r₀² − r²)/2. Pivoted
    /// Gram–Schmidt solves these, always taking next the neighbour that stands farthest out of the flat so far.
    /// </summary>
    public bool TryIntersect(ReadOnlySpan<Edge> edges, ReadOnlySpan<double> points, out double height)
    {
        int k = dimension;
        (double radius, double longest) = SetUp(edges, points);
        double squaredHeight = radius * radius;
        height = 0;
        for (int axis = 0; axis < k - 1; axis++)
        {
            (int pivot, double reach) = Farthest(edges.Length);
            if (!(reach > Degeneracy * longest))
            {
                return false;
            }

            references[axis + 1] = edges[pivot];
            Span<double> direction = basis.AsSpan(axis * k, k);
            rests.AsSpan(pivot * k, k).CopyTo(direction);
            Vectors.Orthonormalize(direction, basis.AsSpan(0, axis * k));
            double coordinate = projections[pivot] / reach;
            Vectors.AddScaled(foot, coordinate, direction);
            squaredHeight -= coordinate * coordinate;
            Eliminate(edges.Length, direction, coordinate);
        }

        Vectors.FindNormal(basis.AsSpan(0, (k - 1) * k), Normal);
        bool isClique = TryHeightFromDistances(ref squaredHeight);
        height = squaredHeight > Precision * longest * longest ? Math.Sqrt(squaredHeight) : 0;
        if (isClique && height > NearlyFlat * longest)
        {
            return true;
        }

        // A neighbour farther out of the hyperplane than the vertex gives the height better than the root does.
        (int witness, double lift) = Farthest(edges.Length);
        height = lift > height && lift > Degeneracy * longest ? Math.Abs(projections[witness]) / lift : height;
        return true;
    }

    /// <summary>The point at a signed height over the foot.</summary>
    public void Lift(double height, Span<double> point)
    {
        foot.CopyTo(point);
        Vectors.AddScaled(point, height, Normal);
    }

    /// <summary>
    /// If the references know each other's distances, the height needs no coordinates. That matters when it is small:
    /// their errors would be divided by it, and a few nearly flat vertices in a row would lose every digit.
    /// </summary>
    private bool TryHeightFromDistances(ref double squaredHeight)
    {
        simplex.Count = 0;
        for (int i = 0; i <= dimension; i++)
        {
            for (int j = 0; j < i; j++)
            {
                Edge edge = references[j];
                if (!simplex.IsProper
                    || (i < dimension && instance?.TryGetEdge(references[i].U, edge.U, out edge) != true))
                {
                    return false;
                }

                simplex.NextLengths[j] = edge.Lower;
            }

            simplex.Add();
        }

        squaredHeight = simplex.SquaredHeight;
        return true;
    }

    private (double Radius, double Longest) SetUp(ReadOnlySpan<Edge> edges, ReadOnlySpan<double> points)
    {
        int k = dimension;
        if (projections.Length < edges.Length)
        {
            (rests, projections) = (new double[2 * edges.Length * k], new double[2 * edges.Length]);
        }

        Edge nearest = edges[0];
        double longest = 0;
        foreach (ref readonly Edge edge in edges)
        {
            nearest = edge.Lower < nearest.Lower ? edge : nearest;
            longest = edge.Lower > longest ? edge.Lower : longest;
        }

        references[0] = nearest;
        points.Slice(nearest.U * k, k).CopyTo(foot);
        for (int i = 0; i < edges.Length; i++)
        {
            Span<double> rest = rests.AsSpan(i * k, k);
            Vectors.Subtract(points[(edges[i].U * k)..], foot, rest);
            projections[i] =
                0.5 * (Vectors.Dot(rest, rest) + (nearest.Lower - edges[i].Lower) * (nearest.Lower + edges[i].Lower));
        }

        return (nearest.Lower, longest);
    }

    private (int Neighbour, double Reach) Farthest(int count)
    {
        (int neighbour, double squared) = (0, 0);
        for (int i = 0; i < count; i++)
        {
            ReadOnlySpan<double> rest = rests.AsSpan(i * dimension, dimension);
            double candidate = Vectors.Dot(rest, rest);
            (neighbour, squared) = candidate > squared ? (i, candidate) : (neighbour, squared);
        }

        return (neighbour, Math.Sqrt(squared));
    }

    private void Eliminate(int count, ReadOnlySpan<double> direction, double coordinate)
    {
        for (int i = 0; i < count; i++)
        {
            Span<double> rest = rests.AsSpan(i * dimension, dimension);
            double along = Vectors.Dot(rest, direction);
            Vectors.AddScaled(rest, -along, direction);
            projections[i] -= along * coordinate;
        }
    }
}
