using Espalier.Numerics;
using MathNet.Numerics.LinearAlgebra;
using static Espalier.Tests.Fitting.Surveys;
using static Espalier.Tests.Measured.Measurements;

namespace Espalier.Tests.Fitting;

public sealed class UncertaintyTests
{
    private static readonly SolverOptions Adjust = Fit with { KeepsOutliers = true, WantsUncertainty = true };

    /// <summary>The pseudo-inverse of the dense normal matrix is the covariance under inner constraints.</summary>
    [Theory]
    [InlineData(1, 0, false)]
    [InlineData(2, 0, false)]
    [InlineData(2, 1, false)]
    [InlineData(2, 3, false)]
    [InlineData(3, 0, false)]
    [InlineData(3, 0, true)]
    [InlineData(3, 2, false)]
    [InlineData(3, 4, true)]
    [InlineData(4, 0, false)]
    [InlineData(5, 6, false)]
    public void TheFitIsStationaryAndItsCovariancesAreThoseOfADenseInverse(int k, int anchors, bool holdsHeights)
    {
        const int count = 24;
        var random = new SeededRandom(k, anchors);
        Embedding truth = Box(count, k, random);
        IEnumerable<(int U, int V)> pairs = Planted.Pairs(count);
        List<Measurement> readings =
            Measure(truth, pairs.Where(pair => Math.Abs(pair.U - pair.V) <= k + 4), random, 0.002, 0.01, 0.03);
        readings.AddRange(Measure(truth, [(7, 8), (7, 8), (10, 12)], random, 0.01));
        HeldCoordinate[] held = holdsHeights ? [.. Enumerable.Range(12, 8).Select(v => At(v, k - 1))] : [];

        SolveResult result = Solver.Solve(
            Of(truth, readings, hasSigmas: true),
            Adjust with { Anchors = Anchors(truth, anchors), HeldCoordinates = held });

        Embedding x = result.First!;
        Matrix<double> jacobian = Matrix<double>.Build.Dense(readings.Count, count * k, (row, column) =>
        {
            (int u, int v, _, double sigma) = readings[row];
            (int vertex, int axis) = Math.DivRem(column, k);
            bool isGiven = vertex < anchors || held.Contains(At(vertex, axis));
            int sign = isGiven ? 0 : vertex == v ? 1 : vertex == u ? -1 : 0;
            return sign * (x[v][axis] - x[u][axis]) / x.Distance(u, v) / sigma;
        });
        Vector<double> residuals =
            Vector<double>.Build.Dense([.. readings.Select(r => (x.Distance(r.U, r.V) - r.Length) / r.Sigma)]);
        int redundancy = readings.Count - jacobian.Rank();
        Matrix<double> inverse = jacobian.PseudoInverse();
        double variance = residuals * residuals / redundancy;
        Matrix<double> expected = variance * inverse.TransposeAndMultiply(inverse);
        Assert.InRange((inverse * residuals).InfinityNorm(), 0, 1e-6);
        Assert.All(held, one => Assert.Equal(one.Value, x[one.Vertex][one.Axis]));
        Assert.Equal(redundancy, result.Fit!.Redundancy);
        Assert.Equal(Math.Sqrt(variance), result.Fit.SigmaRatio!.Value, 1e-6);
        Assert.InRange(variance, 0.4, 2);
        foreach ((int at, double found) in result.Fit.Covariances!.Index())
        {
            int v = at / (k * k);
            Assert.Equal(expected[v * k + at / k % k, v * k + at % k], found, 1e-4 * expected.Diagonal().Maximum());
        }

        HeldCoordinate At(int v, int axis) => new(v, axis, truth[v][axis]);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(3)]
    public void ALoosePointIsUnboundedAndLeavesTheOthersAlone(int anchors)
    {
        var random = new SeededRandom(5);
        Embedding truth = Box(9, 2, random);
        List<Measurement> readings = Measure(truth, [.. Planted.Pairs(8), (3, 8)], random, 0.01);

        double[] covariances = Solver.Solve(Of(truth, readings), Adjust with { Anchors = Anchors(truth, anchors) })
            .Fit!.Covariances!;

        Assert.Contains(double.PositiveInfinity, covariances[^4..]);
        Assert.All(covariances[..^4], entry => Assert.InRange(Math.Abs(entry), 0, 1e-2));
    }

    [Fact]
    public void ErrorsFallWithinTheirDeviationsAsOftenAsTheyShould()
    {
        var random = new SeededRandom(6);
        Embedding truth = Box(600, 2, random);
        Instance instance = Of(truth, Measure(truth, Planted.Within(truth, 1.2), random, 0.002, 0.01), hasSigmas: true);

        SolveResult result =
            Solver.Solve(instance, Fit with { Anchors = Anchors(truth, 60), WantsUncertainty = true });

        int within = Enumerable.Range(120, 1080).Count(at =>
            Math.Pow(result.First!.Coordinates[at] - truth.Coordinates[at], 2)
                < result.Fit!.Covariances![at / 2 * 4 + at % 2 * 3]);
        Assert.InRange(within / 1080.0, 0.6, 0.76);
    }

    [Fact]
    public void WithNoRedundancyTheGivenDeviationsStand()
    {
        var truth = new Embedding(2, [0, 0, 6, 8, 6, 0]);
        Instance instance = Of(truth, [new(0, 2, 6, 0.02), new(1, 2, 8, 0.05)], hasSigmas: true);
        SolverOptions options = Adjust with { Anchors = Anchors(truth, 2), Bounds = [new(0, 5, 7)] };

        double[] covariances = Solver.Solve(instance, options).Fit!.Covariances!;

        Assert.Equal([0.02, 0.05], new[] { covariances[8], covariances[11] }.Select(x => Math.Round(Math.Sqrt(x), 6)));
    }

    [Theory]
    [InlineData(0.05, 1)]
    [InlineData(0.01, 4)]
    [InlineData(1e-4, 15)]
    [InlineData(1e-8, 300)]
    public void StudentsCriticalValuesAreRight(double chance, int freedom) => Assert.Equal(
        1,
        StudentT.Critical(chance, freedom)
            / MathNet.Numerics.Distributions.StudentT.InvCDF(0, 1, freedom, 1 - chance / 2),
        1e-4);
}
