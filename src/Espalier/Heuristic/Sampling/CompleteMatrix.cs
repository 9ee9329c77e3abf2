using Espalier.Heuristic.Refinement;
using Espalier.Numerics;
using Espalier.Runs;

namespace Espalier.Heuristic.Sampling;

/// <summary>
/// Where every distance is given there is nothing to search for. Classical scaling places all points at once, in as
/// many dimensions as stand out of the rounding errors, and least squares do the rest.
/// </summary>
/// <param name="network">A distance for each pair, and no intervals.</param>
/// <param name="error">By how much each may be off.</param>
/// <param name="budget">Counts the work of the least squares.</param>
/// <param name="random">For moving points out of a flat.</param>
internal sealed class CompleteMatrix(Network network, double error, WorkBudget budget, SeededRandom random)
{
    public static bool Is(Instance instance) =>
        2L * instance.Edges.Length == (long)instance.VertexCount * (instance.VertexCount - 1);

    /// <summary>The points by scaling alone, which meet distances that are exact.</summary>
    public double[] Scale() => PointsOf(FindAxes(), network);

    /// <summary>The points by scaling and least squares.</summary>
    public double[] Fit(double tolerance, double aim)
    {
        List<double[]> axes = FindAxes();
        Network flat = network.InDimension(Math.Max(axes.Count, 1));
        double[] points = PointsOf(axes, flat);
        Penalty penalty = new LocalRefiner(flat, [], budget, random).Descend(points, tolerance, aim);
        points = network.Adopt(points, flat);
        if (penalty.MaxViolation > tolerance)
        {
            Thicken(points, flat.Dimension, tolerance);
            new LocalRefiner(network, [], budget, random).Spread(points, tolerance);
        }

        return points;
    }

    private static double[] PointsOf(List<double[]> axes, Network space)
    {
        double[] points = space.NewPoints();
        foreach ((int axis, double[] coordinates) in axes.Index())
        {
            for (int v = 0; v < coordinates.Length; v++)
            {
                points[v * space.Stride + axis] = coordinates[v];
            }
        }

        return points;
    }

    private List<double[]> FindAxes()
    {
        int n = network.VertexCount;
        double[][] squares = [.. Enumerable.Range(0, n).Select(_ => new double[n])];
        double sum = 0;
        foreach (ref readonly Edge edge in network.Instance.Edges)
        {
            budget.Stop.ThrowIfCancellationRequested();
            double square = edge.Lower * edge.Lower;
            squares[edge.U][edge.V] = square;
            squares[edge.V][edge.U] = square;
            sum += 2 * square;
        }

        // A scalar product is off by a distance times its error. A matrix of random errors has eigenvalues of up to
        // 2√n times their root mean square.
        double noise = 2 * error * Math.Sqrt(sum / n);
        return Mds.AxesAbove(noise, squares, network.Dimension, budget.Stop);
    }

    /// <summary>
    /// An extent too small for scaling to see can still part close points, which in a flat feel no pull out of it.
    /// </summary>
    private void Thicken(double[] points, int rank, double extent)
    {
        for (int v = 0; v < network.VertexCount; v++)
        {
            for (int axis = rank; axis < network.Dimension; axis++)
            {
                points[v * network.Stride + axis] = extent * random.NextUniform(-1, 1);
            }
        }
    }
}
