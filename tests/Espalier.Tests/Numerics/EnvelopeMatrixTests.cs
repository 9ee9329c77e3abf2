using Espalier.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Espalier.Tests.Numerics;

public class EnvelopeMatrixTests
{
    [Fact]
    public void SolvesAsADenseMatrixDoes()
    {
        const int size = 30;
        var random = new SeededRandom(1);
        int[] firstColumns = [.. Enumerable.Range(0, size).Select(row => random.Next(row + 1))];
        var envelope = new EnvelopeMatrix(firstColumns);
        Matrix<double> dense = Matrix<double>.Build.Dense(size, size);
        for (int row = 0; row < size; row++)
        {
            for (int column = firstColumns[row]; column <= row; column++)
            {
                double entry = column == row ? size : random.NextUniform(-1, 1);
                envelope[row, column] = dense[row, column] = dense[column, row] = entry;
            }
        }

        double[] vector = [.. Enumerable.Range(0, size).Select(_ => random.NextGaussian())];
        double[] expected = [.. dense.Solve(Vector<double>.Build.DenseOfArray(vector))];

        Assert.True(envelope.TryFactor());
        envelope.Solve(vector);

        Assert.Equal(expected, vector, (a, b) => Math.Abs(a - b) < 1e-13);
    }

    [Fact]
    public void RefusesAnIndefiniteMatrix()
    {
        var matrix = new EnvelopeMatrix([0, 0]);
        matrix[0, 0] = matrix[1, 1] = 1;
        matrix[1, 0] = 2;

        Assert.False(matrix.TryFactor());
    }
}
