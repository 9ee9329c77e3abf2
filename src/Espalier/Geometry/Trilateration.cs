using Espalier.Numerics;

namespace Espalier.Geometry;

/// <summary>Intersects the spheres about a vertex's placed neighbours, choosing the K that are best spread.</summary>
/// <param name="dimension">K.</param>
/// <param name="instance">Where to look up the exact distances between neighbours, if there are such.</param>
/// <param name="stop">Checked at each axis: a vertex with d neighbours costs d·K².</param>
internal sealed class Trilateration(int dimension, Instance? instance, CancellationToken stop)
{
    /// <summary>Neighbours that leave a flat by less than this share of their distance do not span more.</summary>
    private const double Degeneracy = 1e-7;

    /// <summary>The relative error of a squared height.</summary>
    private const double Precision = 4e-15;

    /// <summary>
    /// Below this share of the distances, even a height from distances alone has lost too many digits.
    /// </summary>
    private const double NearlyFlat = 1e-6;

    private readonly PivotedGramSchmidt offsets = new(dimension);
    private readonly double[] foot = new double[dimension];
    private readonly Edge[] references = new Edge[dimension];
    private readonly Simplex simplex = new(dimension + 1);
    private double[] projections = [];

    /// <summary>
    /// The edges of the K neighbours that the last successful <see cref="TryIntersect"/> chose: the nearest, and then
    /// each as it was taken.
    /// </summary>
    public ReadOnlySpan<Edge> References => references;

    /// <summary>
    /// Finds the foot and height of the vertex over the hyperplane of K neighbours; if they span none, returns false,
    /// and finds them over the flat that they do span. With the nearest neighbour as origin, each other one at a gives
    /// the linear equation a·x = (|a|² + r₀² − r²)/2. Pivoted Gram–Schmidt solves these, always taking next the
    /// neighbour that stands farthest out of the flat so far.
    /// </summary>
    public bool TryIntersect(ReadOnlySpan<Edge> edges, ReadOnlySpan<double> points, out double height)
    {
        (double radius, double longest) = SetUp(edges, points);
        double squaredHeight = radius * radius;
        for (int axis = 0; axis < dimension - 1; axis++)
        {
            stop.ThrowIfCancellationRequested();
            (int pivot, double reach) = offsets.Longest();
            if (!(reach > Degeneracy * longest))
            {
                height = HeightOf(squaredHeight, longest);
                return false;
            }

            references[axis + 1] = edges[pivot];
            double coordinate = projections[pivot] / reach;
            Vectors.AddScaled(foot, coordinate, offsets.AddAxis(pivot));
            squaredHeight -= coordinate * coordinate;
            Vectors.AddScaled(projections.AsSpan(0, edges.Length), -coordinate, offsets.Components);
        }

        offsets.FindNormal();
        bool isClique = TryHeightFromDistances(ref squaredHeight);
        height = HeightOf(squaredHeight, longest);
        if (isClique && height > NearlyFlat * longest)
        {
            return true;
        }

        // A neighbour farther out of the hyperplane than the vertex gives the height better than the root does.
        (int witness, double lift) = offsets.Longest();
        if (lift > height && lift > Degeneracy * longest)
        {
            height = Math.Abs(projections[witness]) / lift;
        }

        return true;
    }

    /// <summary>The point at a signed height over the foot.</summary>
    public void Lift(double height, Span<double> point)
    {
        foot.CopyTo(point);
        Vectors.AddScaled(point, height, offsets.Normal);
    }

    /// <summary>
    /// Where the neighbours span less than a hyperplane, the spheres meet in a sphere about the foot. Replaces a
    /// direction by the point of that sphere which lies farthest along it.
    /// </summary>
    public void LiftAlong(double height, Span<double> direction)
    {
        offsets.Orthonormalize(direction);
        Vectors.Scale(direction, height);
        Vectors.AddScaled(direction, 1, foot);
    }

    private static double HeightOf(double squaredHeight, double longest) =>
        squaredHeight > Precision * longest * longest ? Math.Sqrt(squaredHeight) : 0;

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
            projections = new double[2 * edges.Length];
        }

        Edge nearest = edges[0];
        double longest = 0;
        foreach (ref readonly Edge edge in edges)
        {
            longest = double.MaxNative(edge.Lower, longest);
            if (edge.Lower < nearest.Lower)
            {
                nearest = edge;
            }
        }

        references[0] = nearest;
        points.Slice(nearest.U * k, k).CopyTo(foot);
        offsets.Reset(edges.Length);
        for (int i = 0; i < edges.Length; i++)
        {
            Span<double> offset = offsets.Residual(i);
            Vectors.Subtract(points[(edges[i].U * k)..], foot, offset);
            double radius = edges[i].Lower;
            projections[i] = 0.5 * (Vectors.Dot(offset, offset) + (nearest.Lower - radius) * (nearest.Lower + radius));
        }

        return (nearest.Lower, longest);
    }
}
