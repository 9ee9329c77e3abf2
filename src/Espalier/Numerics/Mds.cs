using System.Numerics.Tensors;

namespace Espalier.Numerics;

/// <summary>
/// Multidimensional scaling: points, one after another, from a matrix of squared distances, which is overwritten.
/// Doubly centred and times −½, those are scalar products about the centroid, whose leading directions are the axes.
/// </summary>
internal static class Mds
{
    private const int StepsPerAxis = 30, StepsPerDeflation = 4;

    /// <summary>Classical scaling, from the squared distances between all points.</summary>
    public static double[] Classical(double[][] squares, int dimension, SeededRandom random, CancellationToken stop)
    {
        ToScalarProducts(squares, stop);
        var points = new double[squares.Length * dimension];
        var pairs = PowerIteration.Eigenpairs(squares, dimension, StepsPerAxis, random, stop);
        for (int axis = 0; axis < dimension; axis++)
        {
            SetAxis(points, axis, Math.Sqrt(pairs[axis].Value), pairs[axis].Vector);
        }

        return points;
    }

    /// <summary>
    /// Classical scaling that finds the rank: the coordinates along one axis after another, while the eigenvalue is
    /// above the noise. Each axis is taken out of the matrix G as c = Gq / √(qᵀGq), which lowers the rank by one for
    /// any q (Wedderburn's reduction). So exact distances come out exact, though q is only near an eigenvector.
    /// </summary>
    public static List<double[]> AxesAbove(double noise, double[][] squares, int maxAxes, CancellationToken stop)
    {
        ToScalarProducts(squares, stop);
        var axes = new List<double[]>();
        while (axes.Count < maxAxes && LeadingAxis(squares, noise, stop) is double[] axis)
        {
            foreach ((int i, double[] row) in squares.Index())
            {
                Lbfgs.AddScaled(row, -axis[i], axis, row);
            }

            axes.Add(axis);
        }

        return axes;
    }

    /// <summary>
    /// Pivot MDS (Brandes and Pich), from the squared distances of a few pivots, a row each, to all points. The result
    /// is right only up to its scale.
    /// </summary>
    public static double[] FromPivots(double[][] squares, int dimension, SeededRandom random, CancellationToken stop)
    {
        ToScalarProducts(squares, stop);
        int pivots = squares.Length, count = Math.Min(dimension, pivots);
        double[] axes = PowerIteration.PrincipalAxes(squares, count, random, stop);
        var points = new double[squares[0].Length * dimension];
        for (int axis = 0; axis < count; axis++)
        {
            var column = new double[squares[0].Length];
            for (int pivot = 0; pivot < pivots; pivot++)
            {
                stop.ThrowIfCancellationRequested();
                Vectors.AddScaled(column, -2 * axes[axis * pivots + pivot], squares[pivot]);
            }

            // A singular value goes with the square of the extent along its axis.
            double scale = Math.Pow(Vectors.Dot(column, column), -0.25);
            if (double.IsFinite(scale))
            {
                SetAxis(points, axis, scale, column);
            }
        }

        return points;
    }

    /// <summary>
    /// Landmark MDS (de Silva and Tenenbaum), from the squared distances of a few landmarks, a row each, to all points.
    /// The landmarks are scaled classically, and every point is trilaterated from them by linear least squares.
    /// </summary>
    public static double[] FromLandmarks(
        double[][] squares, int[] landmarks, int dimension, SeededRandom random, CancellationToken stop)
    {
        double[][] among = Array.ConvertAll(squares, row => Array.ConvertAll(landmarks, v => row[v]));
        ToScalarProducts(among, stop);
        ToScalarProducts(squares, stop);
        var points = new double[squares[0].Length * dimension];
        var pairs = PowerIteration.Eigenpairs(among, dimension, StepsPerAxis, random, stop);
        for (int axis = 0; axis < dimension && pairs[axis].Value > 0; axis++)
        {
            var column = new double[squares[0].Length];
            for (int i = 0; i < landmarks.Length; i++)
            {
                Lbfgs.AddScaled(column, pairs[axis].Vector[i], squares[i], column);
            }

            SetAxis(points, axis, 1 / Math.Sqrt(pairs[axis].Value), column);
        }

        return points;
    }

    /// <summary>A few steps of power iteration, from the point that lies farthest out.</summary>
    private static double[]? LeadingAxis(double[][] gram, double noise, CancellationToken stop)
    {
        double[] image = [.. gram[Enumerable.Range(0, gram.Length).MaxBy(i => gram[i][i])]];
        var direction = new double[gram.Length];
        for (int step = 0; step < StepsPerDeflation; step++)
        {
            TensorPrimitives.Divide(image, Math.Sqrt(Lbfgs.Dot(image, image)), direction);
            PowerIteration.Multiply(gram, direction, image, stop);
        }

        double eigenvalue = Lbfgs.Dot(direction, image);
        TensorPrimitives.Divide(image, Math.Sqrt(eigenvalue), image);
        return eigenvalue > noise ? image : null;
    }

    private static void ToScalarProducts(double[][] rows, CancellationToken stop)
    {
        var columnMeans = new double[rows[0].Length];
        foreach (double[] row in rows)
        {
            stop.ThrowIfCancellationRequested();
            TensorPrimitives.Multiply(row, -0.5, row);
            TensorPrimitives.Add(columnMeans, row, columnMeans);
        }

        TensorPrimitives.Divide(columnMeans, rows.Length, columnMeans);
        double mean = columnMeans.Average();
        foreach (double[] row in rows)
        {
            stop.ThrowIfCancellationRequested();
            double rowMean = row.Average();
            TensorPrimitives.Subtract(row, columnMeans, row);
            TensorPrimitives.Add(row, mean - rowMean, row);
        }
    }

    private static void SetAxis(double[] points, int axis, double scale, double[] column)
    {
        int dimension = points.Length / column.Length;
        for (int i = 0; i < column.Length; i++)
        {
            points[i * dimension + axis] = scale * column[i];
        }
    }
}
