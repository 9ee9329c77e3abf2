using System.Numerics.Tensors;
using Espalier.Geometry;
using Espalier.Numerics;
using Espalier.Theory;

namespace Espalier.Exact.Reflections;

/// <summary>
/// Corrects a branched tree at its few nearly flat vertices. Their heights are known to only half the digits, and the
/// errors swing all that hangs on them. Moving single points undoes that only after thousands of iterations; with those
/// heights as the unknowns, one least-squares step does. Each slope is found by placing the tree again.
/// </summary>
internal static class HeightPolisher
{
    /// <summary>The trial lift, as a share of a distance: far above rounding, and far below curvature.</summary>
    private const double TrialLift = 1e-8;

    /// <summary>Keeps still a height on which no distance depends.</summary>
    private const double Damping = 1e-6;

    private const int MaxSlopes = 10_000_000;

    /// <summary>The coordinates of a conformation with the best heights. It is left as it was.</summary>
    public static double[] Polish<TGeometry>(
        SimplexTree simplices, Conformation<TGeometry> conformation, CancellationToken stop)
        where TGeometry : struct, IGeometry
    {
        Instance instance = simplices.Instance;
        int[] loose = [.. simplices.RoundingErrors.LoosestJoints().Take(MaxSlopes / instance.Edges.Length)];
        double[] residuals = ResidualsOf(instance, conformation.ToCoordinates());
        double[][] slopes = Array.ConvertAll(loose, SlopesOf);
        double[] lifts = LeastSquares(slopes, residuals);
        foreach ((int v, double lift) in loose.Zip(lifts))
        {
            conformation.Lift(v, -lift);
        }

        double[] polished = conformation.ToCoordinates();
        Array.ForEach(loose, v => conformation.Lift(v, 0));
        return polished;

        double[] SlopesOf(int v)
        {
            stop.ThrowIfCancellationRequested();
            double lift = TrialLift * simplices.LongestEdgeOf(v);
            conformation.Lift(v, lift);
            double[] changes = ResidualsOf(instance, conformation.ToCoordinates());
            conformation.Lift(v, 0);
            TensorPrimitives.Subtract(changes, residuals, changes);
            TensorPrimitives.Divide(changes, lift, changes);
            return changes;
        }
    }

    private static double[] ResidualsOf(Instance instance, double[] points)
    {
        var embedding = Embedding.Adopt(instance.Dimension, points);
        var residuals = new double[instance.Edges.Length];
        for (int i = 0; i < residuals.Length; i++)
        {
            residuals[i] = embedding.Distance(instance.Edges[i].U, instance.Edges[i].V) - instance.Edges[i].Lower;
        }

        return residuals;
    }

    private static double[] LeastSquares(double[][] columns, double[] target)
    {
        var matrix = new EnvelopeMatrix(new int[columns.Length]);
        double[] solution = Array.ConvertAll(columns, column => Lbfgs.Dot(column, target));
        for (int i = 0; i < columns.Length; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                matrix[i, j] = Lbfgs.Dot(columns[i], columns[j]) + (i == j ? Damping : 0);
            }
        }

        if (!matrix.TryFactor())
        {
            return new double[columns.Length];
        }

        matrix.Solve(solution);
        return solution;
    }
}
