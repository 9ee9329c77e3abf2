using System.Numerics.Tensors;

namespace Espalier.Numerics;

/// <summary>
/// The leading eigenvectors of a symmetric matrix, one after another, each kept at right angles to those before it.
/// The number of steps is fixed: eigenvalues that it does not separate are so alike that any axes between them serve.
/// </summary>
internal static class PowerIteration
{
    /// <summary>Keeps a vector that the matrix annihilates finite. Eigenvalues must be far above it to count.</summary>
    private const double Floor = 1e-12;

    /// <summary>Added to a Gram matrix of unit scale, so that axes along which nothing extends are found too.</summary>
    private const double Shift = 1e-9;

    private const int StepsPerAxis = 40;

    /// <summary>The eigenvalues of greatest magnitude, without their signs, and their unit eigenvectors.</summary>
    public static List<(double Value, double[] Vector)> Eigenpairs(
        double[][] matrix, int count, int steps, SeededRandom random, CancellationToken stop)
    {
        var pairs = new List<(double Value, double[] Vector)>();
        var image = new double[matrix.Length];
        while (pairs.Count < count)
        {
            double[] vector = Array.ConvertAll(matrix, _ => random.NextGaussian());
            double length = 0;
            for (int step = 0; step < steps; step++)
            {
                Multiply(matrix, vector, image, stop);
                foreach ((_, double[] earlier) in pairs)
                {
                    Lbfgs.AddScaled(image, -Lbfgs.Dot(image, earlier), earlier, image);
                }

                length = Math.Sqrt(Lbfgs.Dot(image, image));
                TensorPrimitives.Divide(image, length + Floor, vector);
            }

            pairs.Add((length, vector));
        }

        return pairs;
    }

    public static void Multiply(double[][] matrix, double[] vector, double[] image, CancellationToken stop)
    {
        for (int i = 0; i < matrix.Length; i++)
        {
            stop.ThrowIfCancellationRequested();
            image[i] = Lbfgs.Dot(matrix[i], vector);
        }
    }

    /// <summary>
    /// The leading left singular vectors of a matrix of any scale and rank, as orthonormal rows laid end to end. For
    /// centred points in its columns, they are the principal axes.
    /// </summary>
    public static double[] PrincipalAxes(double[][] rows, int count, SeededRandom random, CancellationToken stop)
    {
        int size = rows.Length;
        double largest = rows.Max(row => Lbfgs.Dot(row, row)), unit = largest > 0 ? largest : 1;
        double[][] gram = Array.ConvertAll(rows, _ => new double[size]);
        for (int i = 0; i < size; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                stop.ThrowIfCancellationRequested();
                gram[i][j] = gram[j][i] = Lbfgs.Dot(rows[i], rows[j]) / unit;
            }

            gram[i][i] += Shift;
        }

        double[] axes = [.. Eigenpairs(gram, count, StepsPerAxis, random, stop).SelectMany(pair => pair.Vector)];
        for (int at = 0; at < axes.Length; at += size)
        {
            Vectors.Orthonormalize(axes.AsSpan(at, size), axes.AsSpan(0, at));
        }

        return axes;
    }
}
