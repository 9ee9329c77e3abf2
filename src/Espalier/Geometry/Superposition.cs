using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace Espalier.Geometry;

/// <summary>
/// The rigid motion that brings one set of points closest to another, in any dimension (Kabsch). With the
/// covariance of the centred sets factored as U·S·Vᵀ, the best orthogonal map is U·Vᵀ; the best rotation turns the
/// weakest axis round if that map mirrors.
/// </summary>
internal sealed class Superposition
{
    private readonly int dimension;
    private readonly double[] rotation;
    private readonly double[] movingCentre;
    private readonly double[] fixedCentre;

    /// <summary>Fits points, given vertex by vertex, to as many others.</summary>
    public Superposition(
        int dimension, ReadOnlySpan<double> moving, ReadOnlySpan<double> target, bool mayMirror = false)
    {
        this.dimension = dimension;
        movingCentre = Centre(moving);
        fixedCentre = Centre(target);
        var covariance = new double[dimension * dimension];
        for (int point = 0; point < moving.Length; point += dimension)
        {
            for (int column = 0; column < dimension; column++)
            {
                for (int row = 0; row < dimension; row++)
                {
                    covariance[column * dimension + row] +=
                        (target[point + row] - fixedCentre[row]) * (moving[point + column] - movingCentre[column]);
                }
            }
        }

        Svd<double> factors = new DenseMatrix(dimension, dimension, covariance).Svd();
        Matrix<double> left = factors.U.Clone();
        if (!mayMirror && (left * factors.VT).Determinant() < 0)
        {
            left.SetColumn(dimension - 1, -left.Column(dimension - 1));
        }

        rotation = (left * factors.VT).ToRowMajorArray();
    }

    /// <summary>The root-mean-square distance between two sets of points after the best fit.</summary>
    public static double Rmsd(
        int dimension, ReadOnlySpan<double> moving, ReadOnlySpan<double> target, bool mayMirror = false)
    {
        double[] moved = moving.ToArray();
        new Superposition(dimension, moving, target, mayMirror).Apply(moved);
        double sum = 0;
        for (int i = 0; i < moved.Length; i++)
        {
            sum += (moved[i] - target[i]) * (moved[i] - target[i]);
        }

        return Math.Sqrt(sum * dimension / moved.Length);
    }

    /// <summary>Moves any points in place.</summary>
    public void Apply(Span<double> points)
    {
        Span<double> centred = stackalloc double[dimension];
        for (int point = 0; point < points.Length; point += dimension)
        {
            for (int axis = 0; axis < dimension; axis++)
            {
                centred[axis] = points[point + axis] - movingCentre[axis];
            }

            for (int row = 0; row < dimension; row++)
            {
                double sum = 0;
                for (int column = 0; column < dimension; column++)
                {
                    sum += rotation[row * dimension + column] * centred[column];
                }

                points[point + row] = fixedCentre[row] + sum;
            }
        }
    }

    private double[] Centre(ReadOnlySpan<double> points)
    {
        var centre = new double[dimension];
        for (int i = 0; i < points.Length; i++)
        {
            centre[i % dimension] += points[i];
        }

        int count = points.Length / dimension;
        return Array.ConvertAll(centre, sum => sum / count);
    }
}
