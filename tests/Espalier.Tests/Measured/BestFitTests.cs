using Espalier.Numerics;
using static Espalier.Tests.Measured.Measurements;

namespace Espalier.Tests.Measured;

public sealed class BestFitTests
{
    private const double Noise = 0.01;

    [Theory]
    [InlineData(2, 1.6)]
    [InlineData(3, 3.2)]
    public void LocatesNoisySensorsAndNamesTheOutliers(int dimension, double range)
    {
        var random = new SeededRandom(dimension);
        Embedding truth = Box(300, dimension, random);
        Instance exact = Planted.Of(truth, Planted.Within(truth, range));
        HashSet<(int, int)> spoilt =
            [.. exact.Edges.ToArray().Where((_, i) => i % 150 == 75).Select(edge => (edge.U, edge.V))];
        Instance instance = exact.Map(edge =>
        {
            double blunder = spoilt.Contains((edge.U, edge.V)) ? 0.7 : 0;
            return new Edge(edge.U, edge.V, Math.Abs(edge.Lower + Noise * random.NextGaussian()) + blunder);
        });
        var options = new SolverOptions { BestFit = true, Anchors = Anchors(truth, 8), Threads = 1 };

        SolveResult result = Solver.Solve(instance, options);

        Assert.Equal(SolveStatus.Fitted, result.Status);
        Assert.Equal(truth.Coordinates[..(8 * dimension)], result.First!.Coordinates[..(8 * dimension)]);
        Assert.InRange(Displacement(truth, result.First), 0, 2 * Noise);
        Assert.InRange(result.Fit!.Noise, 0.9 * Noise, 1.1 * Noise);
        Assert.Equal(spoilt.Order(), result.Fit.Outliers.Select(outlier => (outlier.Edge.U, outlier.Edge.V)).Order());
        Assert.Equal(result.First.Coordinates, Solver.Solve(instance, options with { Threads = 3 }).First!.Coordinates);
    }

    [Fact]
    public void OneWrongDistanceLeavesTheRestExact()
    {
        Embedding truth = Box(12, 3, new SeededRandom(1));
        Instance instance = Planted.Of(truth, Planted.Pairs(12)).WithLength(2, 7, truth.Distance(2, 7) + 3);
        SolveResult result = Solver.Solve(instance, new SolverOptions { BestFit = true });
        Assert.InRange(Planted.Distortion(truth, result.First!), 0, 1e-5);
        Assert.Equal(3, Assert.Single(result.Fit!.Outliers).Error, 1e-5);
    }

    [Fact]
    public void ABrokenTriangleSharesItsErrorEqually()
    {
        SolveResult result = Solver.Solve(
            new Instance(2, 3, [new(0, 1, 1), new(1, 2, 1), new(0, 2, 2.3)]), new SolverOptions { BestFit = true });
        Assert.Equal(0.1, result.Fit!.RmsError, 1e-3);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    public void AnySmallGraphIsSolvedAndFitted(int dimension)
    {
        // Points on a small grid coincide and line up, and so few distances leave parts loose or apart.
        for (int seed = 0; seed < 25; seed++)
        {
            var random = new SeededRandom(seed, dimension);
            int count = 1 + seed % 8;
            var truth = new Embedding(
                dimension, [.. Enumerable.Range(0, count * dimension).Select(_ => (double)random.Next(4))]);
            Instance instance = Planted.Of(truth, Planted.Pairs(count).Where(_ => random.Next(5) < 3));
            SolveResult solved =
                Solver.Solve(instance), fitted = Solver.Solve(instance, new SolverOptions { BestFit = true });
            Assert.True(solved.Status == SolveStatus.Solved, $"seed {seed}: {solved.Message}");
            Assert.Equal(SolveStatus.Fitted, fitted.Status);
            Assert.All(instance.Edges.ToArray(), edge =>
            {
                Assert.Equal(edge.Lower, solved.First!.Distance(edge.U, edge.V), 1e-5);
                Assert.Equal(edge.Lower, fitted.First!.Distance(edge.U, edge.V), 1e-3);
            });
        }
    }
}
