using Espalier.Fitting;
using Espalier.Geometry;
using Espalier.Heuristic.Refinement;
using Espalier.Numerics;
using Espalier.Runs;
using static Espalier.Tests.Measured.Measurements;

namespace Espalier.Tests.Fitting;

/// <summary>The search must end near the planted points, for the most part before any adjustment.</summary>
public sealed class FitSearchTests
{
    [Theory]
    [InlineData(3, 1.0, 1)]
    [InlineData(3, 0.85, 1e-9)]
    [InlineData(5, 1.0, 1e9)]
    public void ANearlyCompleteMatrixSurvivesGrossBlunders(int dimension, double density, double unit)
    {
        var random = new SeededRandom(1);
        Embedding truth = Box(120, dimension, random);
        Instance instance = Planted.Of(truth, Planted.Pairs(120).Where(_ => random.NextDouble() < density))
            .Map(edge => new Edge(edge.U, edge.V, unit * random.Next(300) switch
            {
                0 => 9999,
                1 => 0,
                _ => Math.Abs(edge.Lower + 0.05 * random.NextGaussian()),
            }));

        double[] found = [.. Solver.Solve(instance, new SolverOptions { BestFit = true }).First!.Coordinates];

        Vectors.Scale(found, 1 / unit);
        Assert.InRange(Deviation(truth, found), 0, 0.05);
    }

    [Fact]
    public void AMatrixSurvivesAFifthOfItsCellsBeingWrong()
    {
        var random = new SeededRandom(8);
        Embedding truth = Box(150, 2, random);
        Instance instance = Noisy(Planted.Of(truth, Planted.Pairs(150)), 0.05, random)
            .Map(edge => random.Next(5) == 0 ? new Edge(edge.U, edge.V, random.NextUniform(0, 30)) : edge);

        SolveResult result = Solver.Solve(instance, new SolverOptions { BestFit = true });

        Assert.InRange(Deviation(truth, [.. result.First!.Coordinates]), 0, 0.05);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(4)]
    public void AWideNetworkWithBlundersIsStraightened(int anchors)
    {
        var random = new SeededRandom(2);
        Embedding truth = Box(1500, 2, random);
        Instance instance = Noisy(Planted.Of(truth, Planted.Within(truth, 0.75)), 0.005, random)
            .Map(edge => random.Next(50) == 0 ? new Edge(edge.U, edge.V, 2 * edge.Lower) : edge);
        Assert.InRange(Deviation(truth, Find(instance, new() { Anchors = Anchors(truth, anchors) })), 0, 0.03);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(3)]
    [InlineData(8)]
    public void TagsFollowTheirRadios(int anchors)
    {
        var random = new SeededRandom(3);
        Embedding truth = Box(400, 3, random);
        Instance ranges = Planted.Of(truth, Planted.Pairs(400).Where(pair => pair.U < 8 && pair.V >= 8));
        double[] found = Find(Noisy(ranges, 0.02, random), new() { Anchors = Anchors(truth, anchors) });
        Assert.InRange(Deviation(truth, found), 0, 0.06);
    }

    [Fact]
    public void TagsUnderCoplanarAnchorsAllTakeOneSide()
    {
        var random = new SeededRandom(4);
        double[] coordinates = [.. Box(200, 3, random).Coordinates];
        for (int v = 0; v < 5; v++)
        {
            coordinates[3 * v + 2] = 13;
        }

        var truth = new Embedding(3, coordinates);
        Instance ranges = Planted.Of(truth, Planted.Pairs(200).Where(pair => pair.U < 5 && pair.V >= 5));
        double[] found = Find(Noisy(ranges, 0.01, random), new() { Anchors = Anchors(truth, 5) });
        Assert.InRange(Deviation(truth, found), 0, 0.15);
    }

    [Fact]
    public void WideIntervalsAreAnnealedToAPointThatMeetsThem()
    {
        var random = new SeededRandom(5);
        Embedding truth = Box(300, 3, random);
        Instance instance = Planted.Of(truth, Planted.Within(truth, 3.3).Where(_ => random.Next(2) == 0))
            .Map(edge => edge with
            {
                Lower = edge.Lower * random.NextUniform(0.6, 1),
                Upper = edge.Lower * random.NextUniform(1, 1.4),
            });

        double[] found = Find(instance, new SolverOptions());

        Assert.InRange(MaxViolation(instance, new Embedding(3, found)), -1, 0.01);
        Assert.InRange(Deviation(truth, found), 0, 0.6);
    }

    [Fact]
    public void IntervalsThatCanBeMetAreMetNearTheirMiddles()
    {
        var random = new SeededRandom(6);
        Embedding truth = Box(20, 2, random);
        Instance instance = Planted.Of(truth, Planted.Pairs(20))
            .Map(edge => edge.U == 0 ? edge : new Edge(edge.U, edge.V, 0.85 * edge.Lower, 1.15 * edge.Lower));

        SolveResult result = Solver.Solve(instance, new SolverOptions { BestFit = true });

        Assert.Empty(result.Fit!.Outliers);
        Assert.InRange(MaxViolation(instance, result.First!), -1, 1e-3);
        Assert.InRange(Deviation(truth, [.. result.First!.Coordinates]), 0, 0.02);
    }

    [Fact]
    public void ALargeMatrixIsFittedAlikeOnAnyNumberOfThreads()
    {
        var random = new SeededRandom(7);
        Embedding truth = Box(560, 3, random);
        Instance instance = Noisy(Planted.Of(truth, Planted.Pairs(560)), 0.05, random);

        SolveResult one = Solver.Solve(instance, new SolverOptions { BestFit = true, Threads = 1 });
        SolveResult two = Solver.Solve(instance, new SolverOptions { BestFit = true, Threads = 2 });

        Assert.Equal(one.First!.Coordinates, two.First!.Coordinates);
        Assert.Equal(0.05, one.Fit!.Noise, 0.001);
        Assert.Empty(one.Fit.Outliers);
    }

    [Fact]
    public void NoPointOfASmallNetworkEndsMirrored()
    {
        for (int seed = 0; seed < 30; seed++)
        {
            var random = new SeededRandom(seed);
            Embedding truth = Box(6 + seed % 20, 2, random);
            Instance exact = Planted.Of(truth, Planted.Pairs(truth.VertexCount).Where(pair => pair.V - pair.U <= 4));
            Assert.InRange(Deviation(truth, Find(Noisy(exact, 0.001, random), new SolverOptions())), 0, 0.05);
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void CentringHasTheGradientOfItsLossInBothKernels(int seed)
    {
        var random = new SeededRandom(seed);
        double[] x = [.. Planted.Cloud(9, 4, random).Coordinates], gradient = new double[x.Length];
        Edge[] edges =
        [
            .. from pair in Planted.Pairs(9)
               let lower = Math.Max(random.NextUniform(-1, 4), 0)
               select new Edge(pair.U, pair.V, lower, random.Next(4) == 0 ? double.PositiveInfinity : lower + 2),
        ];
        var loss = new DistanceLoss(HuberDelta: 0.5) { Centring = 1 };

        loss.Add(edges, 4, x, gradient);

        for (int i = 0; i < x.Length; i++)
        {
            double[] below = [.. x], above = [.. x], unused = new double[x.Length];
            below[i] -= 1e-6;
            above[i] += 1e-6;
            double rise = loss.AddOneByOne(edges, 4, above, unused).Value - loss.Add(edges, 4, below, unused).Value;
            Assert.Equal(rise / 2e-6, gradient[i], 1e-5);
        }
    }

    private static Instance Noisy(Instance exact, double sigma, SeededRandom random) =>
        exact.Map(edge => new Edge(edge.U, edge.V, Math.Abs(edge.Lower + sigma * random.NextGaussian())));

    /// <summary>The coordinates, which must be the same on any number of threads.</summary>
    private static double[] Find(Instance instance, SolverOptions options)
    {
        double[] found = On(threads: 1);
        Assert.Equal(found, On(threads: 3));
        return found;

        double[] On(int threads)
        {
            var context = new SearchContext(instance, options with { BestFit = true, Threads = threads }, null);
            var network = new Network(context.Instance, []);
            return network.Narrow(new FitSearch(context, network, instance).Find());
        }
    }

    private static double Deviation(Embedding truth, double[] found)
    {
        new Superposition(truth.Dimension, found, truth.Coordinates, mayMirror: true).Apply(found);
        return Displacement(truth, new Embedding(truth.Dimension, found));
    }
}
