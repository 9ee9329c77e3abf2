using Espalier.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Espalier.Tests.Numerics;

public sealed class SharedKernelTests
{
    [Theory]
    [InlineData(1, 0.05)]
    [InlineData(2, 0.3)]
    [InlineData(3, 1)]
    [InlineData(6, 2)]
    public void TheCellListFindsWhatBruteForceDoes(int k, double radius)
    {
        // Rounding puts points on the walls of cells, on each other, and exactly one radius apart.
        Embedding cloud = Planted.Cloud(150, k, new SeededRandom(k));
        var x = new Embedding(k, [.. cloud.Coordinates.ToArray().Select(value => Math.Round(value * 4) / 4)]);

        NearPair[] pairs = [.. CellList.PairsWithin([.. x.Coordinates], k, radius)];

        Assert.NotEmpty(pairs);
        Assert.Equal(Planted.Within(x, radius).Order(), pairs.Select(pair => (pair.First, pair.Second)).Order());
        Assert.Equal(pairs.Select(pair => pair.Second).Order(), pairs.Select(pair => pair.Second));
        Assert.All(pairs, pair => Assert.Equal(x.Distance(pair.First, pair.Second), pair.Distance));
    }

    [Theory]
    [InlineData(1e-20)]
    [InlineData(1)]
    [InlineData(1e20)]
    public void PrincipalAxesAreTheSingularVectorsInAnyUnit(double unit)
    {
        var random = new SeededRandom(1);
        Matrix<double> turn = Gaussian(5, 5, random).QR().Q;
        Matrix<double> stretch = CreateMatrix.Diagonal<double>([16, 8, 4, 2, 1]);
        Matrix<double> points = unit * turn * stretch * Gaussian(5, 200, random);

        double[] axes = PowerIteration.PrincipalAxes(points.ToRowArrays(), 3, random, CancellationToken.None);

        Matrix<double> expected = (points / unit).Svd().U;
        for (int axis = 0; axis < 3; axis++)
        {
            Assert.Equal(1, Math.Abs(Vectors.Dot(expected.Column(axis).ToArray(), axes.AsSpan(5 * axis))), 1e-10);
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    public void PrincipalAxesAreOrthonormalWhateverTheRank(int rank)
    {
        var random = new SeededRandom(rank);
        Matrix<double> points =
            rank == 0 ? CreateMatrix.Dense<double>(4, 9) : Gaussian(4, rank, random) * Gaussian(rank, 9, random);

        double[] axes = PowerIteration.PrincipalAxes(points.ToRowArrays(), 4, random, CancellationToken.None);

        Matrix<double> columns = CreateMatrix.Dense(4, 4, axes);
        Assert.InRange((columns.Transpose() * columns - CreateMatrix.DenseIdentity<double>(4)).L1Norm(), 0, 1e-14);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void BothScalingsRecoverPointsFromAllTheirDistances(int k)
    {
        var random = new SeededRandom(k);
        var truth =
            new Embedding(k, [.. Enumerable.Range(0, 40 * k).Select(i => random.NextGaussian() * (1 << i % k))]);

        var classical = new Embedding(k, Mds.Classical(Squares(), k, random, CancellationToken.None));
        var pivoted = new Embedding(k, Mds.FromPivots(Squares(), k, random, CancellationToken.None));

        double scale = truth.Distance(0, 1) / pivoted.Distance(0, 1);
        Assert.InRange(Planted.Distortion(truth, classical), 0, 1e-8);
        Assert.All(Planted.Pairs(40), pair =>
            Assert.Equal(truth.Distance(pair.U, pair.V), scale * pivoted.Distance(pair.U, pair.V), 1e-8));

        double[][] Squares() => [.. Enumerable.Range(0, 40).Select(u =>
            Enumerable.Range(0, 40).Select(v => Math.Pow(truth.Distance(u, v), 2)).ToArray())];
    }

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(6)]
    public void EachPivotSpansTheGreatestVolume(int k)
    {
        var random = new SeededRandom(k);
        var basis = new PivotedGramSchmidt(k);
        foreach (int count in (int[])[k + 1, 30, k + 3])
        {
            double[][] vectors = Gaussian(count, k, random).ToRowArrays();
            basis.Reset(count);
            for (int i = 0; i < count; i++)
            {
                vectors[i].CopyTo(basis.Residual(i));
            }

            List<double[]> chosen = [];
            while (chosen.Count < k - 1)
            {
                (int pivot, double height) = basis.Longest();
                Assert.Same(vectors.MaxBy(vector => SquaredVolume([.. chosen, vector])), vectors[pivot]);
                Assert.Equal(SquaredVolume([.. chosen, vectors[pivot]]) / SquaredVolume(chosen), height * height, 1e-9);
                double[] axis = [.. basis.AddAxis(pivot)];
                Assert.All(vectors, (vector, i) => Assert.Equal(Vectors.Dot(vector, axis), basis.Components[i], 1e-12));
                chosen.Add(vectors[pivot]);
            }

            basis.FindNormal();
            Assert.Equal(1, Vectors.Dot(basis.Normal, basis.Normal), 1e-14);
            Assert.All(chosen, vector => Assert.Equal(0, Vectors.Dot(vector, basis.Normal), 1e-14));
        }

        static double SquaredVolume(List<double[]> rows) => rows.Count == 0
            ? 1
            : (CreateMatrix.DenseOfRowArrays(rows) * CreateMatrix.DenseOfColumnArrays(rows)).Determinant();
    }

    [Theory]
    [InlineData(-179)]
    [InlineData(-60)]
    [InlineData(0)]
    [InlineData(110)]
    public void ADihedralHasThePlantedAngleAndItsFiniteDifferences(double degrees)
    {
        Embedding x = Planted.Chain([degrees], new SeededRandom(1));
        Vector3D[] points = [.. Enumerable.Range(0, 4).Select(v => new Vector3D(x[v][0], x[v][1], x[v][2]))];
        var gradient = new Vector3D[4];

        Of(points).AddGradient(slope: 2, (0, 1, 2, 3), gradient);

        Assert.Equal(degrees, double.RadiansToDegrees(Of(points).Angle), 1e-9);
        foreach (Vector3D axis in (Vector3D[])[Vector3D.UnitX, Vector3D.UnitY, Vector3D.UnitZ])
        {
            Assert.All(gradient, (force, v) =>
                Assert.Equal((Moved(v, 1e-6 * axis) - Moved(v, -1e-6 * axis)) / 1e-6, force.Dot(axis), 1e-7));
        }

        double Moved(int v, Vector3D by) => Of([.. points[..v], points[v] + by, .. points[(v + 1)..]]).Angle;

        static Dihedral Of(Vector3D[] p) => new(p[0], p[1], p[2], p[3]);
    }

    [Fact]
    public void ADihedralWithThreePointsInLineExertsNoForce()
    {
        var gradient = new Vector3D[4];

        new Dihedral(-Vector3D.UnitX, default, Vector3D.UnitX, Vector3D.UnitY)
            .AddGradient(slope: 1, (0, 1, 2, 3), gradient);

        Assert.All(gradient, force => Assert.Equal(0, force.Length));
    }

    private static Matrix<double> Gaussian(int rows, int columns, SeededRandom random) =>
        CreateMatrix.Dense(rows, columns, [.. Planted.Cloud(rows, columns, random).Coordinates]);
}
