using Espalier.Numerics;
using static Espalier.Tests.Fitting.Surveys;
using static Espalier.Tests.Measured.Measurements;

namespace Espalier.Tests.Fitting;

public sealed class BlunderTests
{
    [Theory]
    [InlineData(8, 2, 0, 0, 99)]
    [InlineData(8, 2, 1, 0.1, 97)]
    [InlineData(8, 2, 1, 1, 98)]
    [InlineData(8, 2, 1, 20, 98)]
    [InlineData(8, 2, 2, 1, 95)]
    [InlineData(6, 2, 0, 0, 99)]
    [InlineData(6, 2, 1, 2, 93)]
    [InlineData(9, 3, 1, 1, 96)]
    [InlineData(14, 2, 0, 0, 98)]
    [InlineData(14, 2, 8, 1, 96)]
    public void ExactlyTheBlundersOfASmallNetworkAreNamed(int count, int k, int blunders, double size, int minRight)
    {
        int right = 0;
        for (int seed = 0; seed < 100; seed++)
        {
            var random = new SeededRandom(seed, count);
            Embedding truth = Box(count, k, random);
            List<Measurement> readings = Measure(truth, Planted.Pairs(count), random, 0.005);
            int[] spoilt = [.. Enumerable.Range(0, readings.Count).OrderBy(_ => random.NextDouble()).Take(blunders)];
            Array.ForEach(spoilt, index => readings.Spoil(index, size * random.NextUniform(1, 1.5)));

            SolveResult result = Solver.Solve(Of(truth, readings), Fit);

            right += PairsOf(result).SetEquals(spoilt.Select(i => (readings[i].U, readings[i].V))) ? 1 : 0;
        }

        Assert.InRange(right, minRight, 100);
    }

    [Fact]
    public void OnlyTheWrongReadingOfAPairIsLeftOut()
    {
        var random = new SeededRandom(1);
        Embedding truth = Box(6, 2, random);
        List<Measurement> readings = Measure(truth, [.. Planted.Pairs(6), .. Planted.Pairs(6)], random, 0.005);
        readings.Spoil(4, 0.8);

        SolveResult result = Solver.Solve(Of(truth, readings), Fit);

        Assert.Equal(readings[4].Length, Assert.Single(result.Fit!.Outliers).Edge.Lower);
        Assert.InRange(Planted.Distortion(truth, result.First!), 0, 0.02);
    }

    [Fact]
    public void AKeptOutlierIsListedAndStaysInTheFit()
    {
        var random = new SeededRandom(2);
        Embedding truth = Box(8, 2, random);
        List<Measurement> readings = Measure(truth, Planted.Pairs(8), random, 0.005);
        readings.Spoil(9, 0.5);

        SolveResult left = Solver.Solve(Of(truth, readings), Fit);
        SolveResult kept = Solver.Solve(Of(truth, readings), Fit with { KeepsOutliers = true });

        Assert.Equal([(readings[9].U, readings[9].V)], PairsOf(kept));
        Assert.Equal(left.Fit!.Redundancy + 1, kept.Fit!.Redundancy);
        Assert.InRange(kept.Fit.RmsError, 0, 0.95 * left.Fit.RmsError);
    }

    [Fact]
    public void WhereTwoDistancesCouldBeTheWrongOneBothAreNamed()
    {
        var random = new SeededRandom(3);
        Embedding truth = Box(8, 2, random);
        List<Measurement> readings = Measure(truth, [.. Planted.Pairs(7), (0, 7), (1, 7), (2, 7)], random, 0.005);
        readings.Spoil(readings.Count - 1, 0.5);

        SolveResult result = Solver.Solve(Of(truth, readings), Fit);

        Assert.Equal(7, Assert.Single(result.Fit!.Outliers).Edge.V);
        Assert.Contains(result.Warnings, warning => warning.Contains("may as well be the wrong one"));
    }

    [Fact]
    public void TagsLoseTheirSpikesAndLittleElse()
    {
        const int radios = 6, tags = 400;
        var random = new SeededRandom(4);
        Embedding truth = Box(radios + tags, 3, random);
        IEnumerable<(int, int)> pairs =
            from tag in Enumerable.Range(radios, tags) from radio in Enumerable.Range(0, radios) select (radio, tag);
        List<Measurement> readings = Measure(truth, pairs, random, 0.02);
        int[] spoilt = [.. Enumerable.Range(0, 80).Select(i => 29 * i)];
        Array.ForEach(spoilt, index => readings.Spoil(index, random.NextUniform(1, 8)));

        SolveResult result = Solver.Solve(Of(truth, readings), Fit);

        HashSet<(int, int)> named = PairsOf(result);
        Assert.InRange(spoilt.Count(i => named.Contains((readings[i].U, readings[i].V))), 72, 80);
        Assert.InRange(named.Count, 72, 82);
        Assert.InRange(result.Fit!.Noise, 0.018, 0.023);
        Assert.DoesNotContain(result.Warnings, warning => warning.Contains("move"));
    }

    [Fact]
    public void NoiseThatGrowsWithTheDistanceIsNoBlunder()
    {
        var random = new SeededRandom(5);
        Embedding truth = Box(80, 2, random);
        Instance instance = Planted.Of(truth, Planted.Pairs(80))
            .Map(edge => new Edge(edge.U, edge.V, edge.Lower * (1 + 0.01 * random.NextGaussian())));

        Assert.Empty(Solver.Solve(instance, Fit).Fit!.Outliers);
    }

    private static HashSet<(int, int)> PairsOf(SolveResult result) =>
        [.. result.Fit!.Outliers.Select(outlier => (outlier.Edge.U, outlier.Edge.V))];
}
