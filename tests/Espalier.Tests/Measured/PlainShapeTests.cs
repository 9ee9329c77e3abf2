using Espalier.Heuristic;
using Espalier.Heuristic.Refinement;
using Espalier.Numerics;
using Espalier.Rigidity;
using Espalier.Runs;

namespace Espalier.Tests.Measured;

/// <summary>Plain shapes are solved by the heuristic's first attempt, with work in proportion to their size.</summary>
public sealed class PlainShapeTests
{
    [Theory]
    [InlineData(3, 3, 1.0)]
    [InlineData(10, 10, 1.0)]
    [InlineData(2, 3, 1.0)]
    [InlineData(5, 50, 1.0)]
    [InlineData(3, 3, 0.1)]
    [InlineData(8, 12, 0.4)]
    public void ACompleteRoundedMatrixNeedsNoSearch(int rank, int dimension, double shrinkPerAxis)
    {
        double[] cloud = [.. Measurements.Box(200, rank, new SeededRandom(1)).Coordinates];
        var truth = new Embedding(rank, [.. cloud.Select((x, at) => x * Math.Pow(shrinkPerAxis, at % rank))]);
        Instance instance = Planted.Of(truth, Planted.Pairs(200)).Rounded(3).InDimension(dimension);

        Assert.Null(AssertSolvedAtOnce(instance, workPerDistance: 200).Nodes);
    }

    [Fact]
    public void ACompleteMatrixOfCoincidentPointsHasRankZero()
    {
        var instance = new Instance(3, 6, Planted.Pairs(6).Select(pair => new Edge(pair.U, pair.V, 0)));

        AssertSolvedAtOnce(instance, workPerDistance: 200);
    }

    [Fact]
    public void ACompleteMatrixIsMovedOntoItsAnchors()
    {
        Embedding truth = Measurements.Box(150, 3, new SeededRandom(2));
        Instance instance = Planted.Of(truth, Planted.Pairs(150)).Rounded(3);

        Attempt attempt = FirstAttempt(instance, new SolverOptions { Anchors = Measurements.Anchors(truth, 5) });

        Assert.InRange(Measurements.Displacement(truth, new Embedding(3, attempt.Points!)), 0, 1e-3);
    }

    [Fact]
    public void TheRoundingOfManyDistancesIsNotTakenForAMisfit()
    {
        var random = new SeededRandom(3);
        Embedding truth = Measurements.Box(700, 3, random);
        Instance instance = Planted.Of(truth, Planted.Pairs(700).Where(_ => random.Next(20) > 0)).Rounded(3);

        AssertSolvedAtOnce(instance, workPerDistance: 100);
    }

    [Theory]
    [InlineData(1, 3, 0.1, 3)]
    [InlineData(2, 3, 1.2, 3)]
    [InlineData(2, 3, 1.2, 15)]
    [InlineData(3, 20, 3.5, 15)]
    public void PointsThatFillFewerDimensionsAreSolvedInThose(int rank, int dimension, double range, int decimals)
    {
        Embedding truth = Measurements.Box(600, rank, new SeededRandom(4));
        Instance instance = Planted.Of(truth, Planted.Within(truth, range)).Rounded(decimals).InDimension(dimension);

        Attempt attempt = AssertSolvedAtOnce(instance, workPerDistance: 3000);

        Assert.All(attempt.Points!.Where((_, at) => at % dimension >= rank), x => Assert.Equal(0, x));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(3)]
    public void AnExactMapInSpaceIsSearchedInItsPlane(int anchors)
    {
        Embedding map = Measurements.Box(300, 2, new SeededRandom(10));
        var truth = new Embedding(3, [.. Enumerable.Range(0, 300).SelectMany(v => new[] { map[v][0], 1, map[v][1] })]);
        var options = new SolverOptions { Anchors = Measurements.Anchors(truth, anchors) };
        var context = new SearchContext(Planted.Of(truth, Planted.Within(truth, 2)), options, onSolution: null);

        SearchReport report = FlatSearch.Run(context, new SearchReport(Ending.Declined));

        Assert.False(report.IsExhaustive);
        Assert.NotNull(context.Sink.First);
        Assert.InRange(Planted.Distortion(truth, context.Sink.First), 0, 1e-8);
        Assert.True(anchors == 0 || Measurements.Displacement(truth, context.Sink.First) < 1e-8);
    }

    [Fact]
    public void AFlatPartDoesNotKeepTheRestFlat()
    {
        // The rank is judged from cliques. The only ones here lie in a plane, but the last vertex stands over it.
        Embedding plane = Measurements.Box(40, 2, new SeededRandom(5));
        var truth = new Embedding(
            3, [.. Enumerable.Range(0, 40).SelectMany(v => new[] { plane[v][0], plane[v][1], 0 }), 5, 5, 4]);
        IEnumerable<(int, int)> flat = Planted.Pairs(40).Where(pair => pair.V >= 4);
        Instance instance = Planted.Of(truth, flat.Concat(Enumerable.Range(0, 4).Select(u => (u, 40))));
        Assert.Equal(2, ApparentRank.Of(instance, 1e-10, CancellationToken.None));

        AssertSolvedAtOnce(instance.Rounded(3), workPerDistance: 20_000);
    }

    [Fact]
    public void ATreeIsNotTakenToLieOnALine()
    {
        Instance path = Planted.Of(Measurements.Box(50, 3, new SeededRandom(6)), PairsOf("path", 50));

        Assert.Equal(3, ApparentRank.Of(path, 1e-10, CancellationToken.None));
    }

    [Theory]
    [InlineData("star")]
    [InlineData("path")]
    [InlineData("strip")]
    [InlineData("fan")]
    [InlineData("parts")]
    public void AVertexWithTooFewDistancesIsPlacedExactly(string shape)
    {
        Instance instance = Planted.Of(Measurements.Box(2000, 3, new SeededRandom(7)), PairsOf(shape, 2000));

        AssertSolvedAtOnce(instance, workPerDistance: 250);
    }

    [Fact]
    public void ANetworkWithoutCliquesIsDrawnAsAWhole()
    {
        var random = new SeededRandom(8);
        Embedding truth = Measurements.Box(600, 3, random);
        Instance instance = Planted.Of(truth, Planted.Pairs(600).Where(_ => random.Next(30) == 0));

        AssertSolvedAtOnce(instance, workPerDistance: 5000);
    }

    [Fact]
    public void CliquesThatLeadNowhereDoNotUseUpTheSearchForAnOrder()
    {
        // From a small clique the links reach a dense block, which is tried first, but they do not lead back.
        const int block = 200, count = block + 6;
        IEnumerable<(int, int)> small = Planted.Pairs(6).Select(pair => (block + pair.U, block + pair.V));
        IEnumerable<(int, int)> links = ((int[])[0, 0, 0, 1, 1, 2]).Select((u, i) => (u, block + i));
        Instance instance = Planted.Of(
            Measurements.Box(count, 3, new SeededRandom(9)), Planted.Pairs(block).Concat(small).Concat(links));

        Assert.Equal(count, OrderFinder.Find(instance, CancellationToken.None).Length);
    }

    private static IEnumerable<(int U, int V)> PairsOf(string shape, int count) =>
        Enumerable.Range(1, count - 1).SelectMany(v => EarlierNeighbours(shape, v).Select(u => (u, v)));

    private static IEnumerable<int> EarlierNeighbours(string shape, int v) => shape switch
    {
        "star" => [0],
        "path" => [v - 1],
        "strip" => [v - 1, Math.Max(v - 2, 0)],
        "fan" => [v - 1, 0],
        _ => Enumerable.Range(v - v % 4, v % 4),
    };

    private static Attempt AssertSolvedAtOnce(Instance instance, long workPerDistance)
    {
        Attempt attempt = FirstAttempt(instance, new SolverOptions());

        Assert.NotNull(attempt.Points);
        double violation = Measurements.MaxViolation(instance, new Embedding(instance.Dimension, attempt.Points));
        Assert.InRange(violation, 0, Tolerances.Of(instance).Relaxed);
        Assert.InRange(attempt.Work, 0, workPerDistance * instance.Edges.Length);
        return attempt;
    }

    private static Attempt FirstAttempt(Instance instance, SolverOptions options)
    {
        var context = new SearchContext(instance, options, onSolution: null);
        var network = new Network(context.Instance, []);
        var attempts = new Attempts(context, network, Survey.Of(network, context, knownDefect: null), shard: default)
        {
            Tolerance = context.Tolerances.Relaxed,
        };
        return attempts.Round(level: 0, count: 1, work: 100_000_000).Single();
    }
}
