using System.Runtime.Intrinsics;
using Espalier.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Espalier.Tests.Rounded;

public sealed class SparseCholeskyTests
{
    [Theory]
    [InlineData(1, 0.0)]
    [InlineData(12, 1.0)]
    [InlineData(40, 0.02)]
    [InlineData(40, 0.15)]
    public void SolvesAsADenseFactorDoes(int size, double density)
    {
        var random = new SeededRandom(size);
        (int, int)[] pairs = [.. Planted.Pairs(size).Where(_ => random.NextDouble() < density)];
        var sparse = new SparseCholesky(OrderOf(size, pairs));
        for (int reuse = 0; reuse < 2; reuse++)
        {
            Matrix<double> dense = Fill(sparse, size, pairs, random);
            Vector3D[] vector = [.. Enumerable.Range(0, size).Select(_ => Gaussian(random))];
            Vector<double> expected = dense.Solve(Dense(vector));

            Assert.True(sparse.TryFactor());
            sparse.Solve(vector);

            Assert.InRange((Dense(vector) - expected).InfinityNorm(), 0, 1e-10);
        }
    }

    [Fact]
    public void BackSolvedNoiseHasTheInverseAsItsCovariance()
    {
        const int size = 8, batches = 3 * size / WideVector.Lanes;
        var random = new SeededRandom(1);
        (int, int)[] pairs = [.. Planted.Pairs(size).Where(_ => random.NextDouble() < 0.4)];
        var sparse = new SparseCholesky(OrderOf(size, pairs));
        Matrix<double> dense = Fill(sparse, size, pairs, random);
        var vectors = new WideVector[size * batches];
        for (int i = 0; i < vectors.Length; i++)
        {
            int row = 3 * (i / batches), batch = i % batches;
            vectors[i] = new WideVector(Identity(row, batch), Identity(row + 1, batch), Identity(row + 2, batch));
        }

        Assert.True(sparse.TryFactor());
        sparse.BackSolve(vectors, batches);

        Matrix<double> root = Matrix<double>.Build.Dense(3 * size, 3 * size, (row, column) =>
        {
            WideVector wide = vectors[row / 3 * batches + column / WideVector.Lanes];
            return new[] { wide.X, wide.Y, wide.Z }[row % 3][column % WideVector.Lanes];
        });
        Assert.InRange((root.TransposeAndMultiply(root) - dense.Inverse()).InfinityNorm(), 0, 1e-5);

        static Vector256<float> Identity(int row, int batch) => row / WideVector.Lanes == batch
            ? Vector256<float>.Zero.WithElement(row % WideVector.Lanes, 1)
            : Vector256<float>.Zero;
    }

    [Fact]
    public void RefusesAMatrixThatIsNotPositiveDefinite()
    {
        var sparse = new SparseCholesky(OrderOf(2, [(0, 1)]));
        sparse.Add(0, Matrix3D.Identity);
        sparse.Add(1, Matrix3D.Identity);
        sparse.AddOuter(0, 2 * Vector3D.UnitX, 1, Vector3D.UnitZ);

        Assert.False(sparse.TryFactor());
    }

    [Fact]
    public void AStarFillsNothingIn() =>
        Assert.Equal(99, OrderOf(100, [.. Enumerable.Range(1, 99).Select(leaf => (0, leaf))]).Entries);

    [Fact]
    public void ADenseFactorIsDeclined() =>
        Assert.Null(EliminationOrder.Find(30, [.. Planted.Pairs(30)], maxProducts: 1000, CancellationToken.None));

    private static EliminationOrder OrderOf(int size, (int, int)[] pairs) =>
        EliminationOrder.Find(size, pairs, long.MaxValue, CancellationToken.None)!;

    private static Vector3D Gaussian(SeededRandom random) =>
        new(random.NextGaussian(), random.NextGaussian(), random.NextGaussian());

    private static Vector<double> Dense(Vector3D[] vector) =>
        Vector<double>.Build.Dense([.. vector.SelectMany(v => new[] { v.X, v.Y, v.Z })]);

    /// <summary>Fills in the identity and a random square for each pair, and returns the dense twin.</summary>
    private static Matrix<double> Fill(SparseCholesky sparse, int size, (int, int)[] pairs, SeededRandom random)
    {
        Matrix<double> dense = Matrix<double>.Build.DenseIdentity(3 * size);
        sparse.Clear();
        for (int node = 0; node < size; node++)
        {
            sparse.Add(node, Matrix3D.Identity);
        }

        foreach ((int i, int j) in pairs)
        {
            var row = new Vector3D[size];
            row[i] = Gaussian(random);
            row[j] = Gaussian(random);
            sparse.Add(i, Matrix3D.Outer(row[i], row[i]));
            sparse.Add(j, Matrix3D.Outer(row[j], row[j]));
            sparse.AddOuter(i, row[i], j, row[j]);
            dense += Dense(row).OuterProduct(Dense(row));
        }

        return dense;
    }
}
