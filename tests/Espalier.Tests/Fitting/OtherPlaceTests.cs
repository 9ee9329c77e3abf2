using Espalier.Numerics;
using static Espalier.Tests.Fitting.Surveys;
using static Espalier.Tests.Measured.Measurements;

namespace Espalier.Tests.Fitting;

/// <summary>Points that fit in another place too, and the bounds and heights that settle them.</summary>
public sealed class OtherPlaceTests
{
    private const int Radios = 4, Tags = 12;

    [Theory]
    [InlineData(0, false, true)]
    [InlineData(0.005, false, true)]
    [InlineData(0.005, true, true)]
    [InlineData(1.5, false, false)]
    public void TagsUnderACeilingAreAmbiguousIfItIsFlatWithinTheNoise(double slope, bool areLinked, bool isAmbiguous)
    {
        (Embedding truth, Instance instance) = Room(slope, areLinked);

        SolveResult result = Solver.Solve(instance, Fit with { Anchors = Anchors(truth, Radios) });

        int[] named = [.. result.Ambiguous.SelectMany(group => group.Vertices).Distinct().Order()];
        Assert.Equal(Enumerable.Range(Radios, isAmbiguous ? Tags : 0), named);
        Assert.Equal(isAmbiguous, result.Message.Contains("ambiguous"));
    }

    [Theory]
    [InlineData(false, false)]
    [InlineData(true, false)]
    [InlineData(false, true)]
    [InlineData(true, true)]
    public void ABoundOrAHeightSettlesThem(bool areLinked, bool holdsHeights)
    {
        (Embedding truth, Instance instance) = Room(slope: 0, areLinked);
        SolverOptions options = Fit with { Anchors = Anchors(truth, Radios) };
        options = holdsHeights
            ? options with { HeldCoordinates = [.. Enumerable.Range(Radios, Tags).Select(v => Height(truth, v))] }
            : options with { Bounds = [new(2, double.NegativeInfinity, 3)] };

        for (int seed = 1; seed <= 4; seed++)
        {
            SolveResult result = Solver.Solve(instance, options with { Seed = seed });

            Assert.Empty(result.Ambiguous);
            Assert.Empty(result.Fit!.Outliers);
            Assert.All(
                Enumerable.Range(0, Radios + Tags),
                v => Assert.InRange(Displacement(truth, result.First!, v), 0, 0.15));
        }
    }

    [Fact]
    public void APointThatPressesOnABoundSlidesAlongIt()
    {
        var truth = new Embedding(2, [0, 0, 8, 0, 4, 10, 4, 3]);
        Instance instance = Planted.Of(truth, [(0, 3), (1, 3), (2, 3)]);
        SolverOptions options =
            Fit with { Anchors = Anchors(truth, 3), Bounds = [new(1, 0, 2.5)], KeepsOutliers = true };

        Embedding x = Solver.Solve(instance, options).First!;

        Assert.Equal(4, x[3][0], 1e-6);
        Assert.Equal(2.5, x[3][1]);
    }

    [Fact]
    public void DepthsAloneTurnAFreeNetworkUpright()
    {
        for (int seed = 0; seed < 10; seed++)
        {
            var random = new SeededRandom(seed);
            Embedding truth = Box(10, 3, random);
            Instance instance = Of(truth, Measure(truth, Planted.Pairs(10), random, 0.005));

            SolveResult result = Solver.Solve(
                instance, Fit with { HeldCoordinates = [.. Enumerable.Range(0, 5).Select(v => Height(truth, v))] });

            Assert.All(Enumerable.Range(0, 10), v => Assert.Equal(truth[v][2], result.First![v][2], 0.15));
        }
    }

    /// <summary>Two rigid parts share K points, and the smaller can fold over them.</summary>
    [Theory]
    [InlineData(2, 7, 4, 0)]
    [InlineData(2, 4, 7, 3)]
    [InlineData(3, 9, 5, 0)]
    [InlineData(2, 150, 60, 0)]
    public void APartBeyondAHingeIsNamed(int k, int near, int far, int anchors)
    {
        for (int seed = 0; seed < 6; seed++)
        {
            var random = new SeededRandom(seed, near);
            Embedding truth = Box(near + k + far, k, random);
            IEnumerable<(int U, int V)> pairs = Planted.Pairs(truth.VertexCount);
            pairs = pairs.Where(pair => Math.Min(pair.U, pair.V) >= near || Math.Max(pair.U, pair.V) < near + k);
            Instance instance = Of(truth, Measure(truth, pairs, random, 0.001));

            SolveResult result = Solver.Solve(instance, Fit with { Anchors = Anchors(truth, anchors) });

            AmbiguousGroup group = Assert.Single(result.Ambiguous);
            Assert.All(group.Vertices, v => Assert.InRange(v, near + k, near + k + far - 1));
            Assert.InRange(group.Count, 0.9 * far, far);
        }
    }

    [Theory]
    [InlineData(3, 2)]
    [InlineData(10, 2)]
    [InlineData(12, 3)]
    public void ARigidNetworkIsNeitherAmbiguousNorLoose(int count, int k)
    {
        for (int seed = 0; seed < 20; seed++)
        {
            var random = new SeededRandom(seed, count);
            Embedding truth = Box(count, k, random);

            SolveResult result = Solver.Solve(Of(truth, Measure(truth, Planted.Pairs(count), random, 0.005)), Fit);

            Assert.Empty(result.Ambiguous);
            Assert.Empty(result.Warnings);
        }
    }

    [Theory]
    [InlineData(3, 5, true)]
    [InlineData(4, 5, true)]
    [InlineData(4, 6, false)]
    public void ABipartiteGraphIsLooseOnlyBelowItsRank(int radios, int tags, bool isLoose)
    {
        // In space the least rigid ones are K(4, 6) and K(5, 5).
        Embedding truth = Box(radios + tags, 3, new SeededRandom(1));
        IEnumerable<(int, int)> pairs =
            from radio in Enumerable.Range(0, radios) from tag in Enumerable.Range(radios, tags) select (radio, tag);

        SolveResult result = Solver.Solve(Planted.Of(truth, pairs), Fit);

        Assert.Equal(isLoose, result.Warnings.Any(warning => warning.Contains("move")));
    }

    private static HeldCoordinate Height(Embedding truth, int v) => new(v, 2, truth[v][2]);

    /// <summary>Radios in the corners of a ceiling, one of them lower by the slope, and tags well below.</summary>
    private static (Embedding Truth, Instance Instance) Room(double slope, bool areLinked)
    {
        var random = new SeededRandom(7);
        List<double> points = [0, 0, 3, 6, 0, 3, 6, 8, 3, 0, 8, 3 - slope];
        for (int tag = 0; tag < Tags; tag++)
        {
            points.AddRange([random.NextUniform(1, 5), random.NextUniform(1, 7), random.NextUniform(0, 1)]);
        }

        var truth = new Embedding(3, [.. points]);
        IEnumerable<(int U, int V)> pairs = Planted.Pairs(Radios + Tags);
        pairs = pairs.Where(pair =>
            Math.Max(pair.U, pair.V) >= Radios && (areLinked || Math.Min(pair.U, pair.V) < Radios));
        return (truth, Of(truth, Measure(truth, pairs, random, 0.01)));
    }
}
