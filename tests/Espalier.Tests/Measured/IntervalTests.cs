using Espalier.Geometry;
using Espalier.Heuristic;
using Espalier.Numerics;
using Espalier.Runs;
using Espalier.Verification;
using static Espalier.Tests.Measured.Measurements;

namespace Espalier.Tests.Measured;

public sealed class IntervalTests
{
    [Theory]
    [InlineData(1, 2)]
    [InlineData(2, 3.5)]
    [InlineData(3, 5)]
    [InlineData(5, 8)]
    public void MeetsIntervalsInAnyDimension(int dimension, double cutoff)
    {
        var random = new SeededRandom(dimension);
        Instance instance = Contacts(Box(40, dimension, random), cutoff).Widened(0.1, random);
        AssertSolved(instance, new SolverOptions(), within: 1e-3);
    }

    [Theory]
    [InlineData(SolverMethod.Auto, null)]
    [InlineData(SolverMethod.BranchAndPrune, null)]
    [InlineData(SolverMethod.BranchAndPrune, 0.05)]
    public void MeetsIntervalsOnAChain(SolverMethod method, double? resolution)
    {
        Instance instance = IntervalChain(seed: 1);
        SolveResult result =
            AssertSolved(instance, new SolverOptions { Method = method, Resolution = resolution }, within: 1e-3);
        int? levels = result.NodesPerLevel?.Count(count => count > 0);
        Assert.Equal(method == SolverMethod.BranchAndPrune ? instance.VertexCount : null, levels);
    }

    [Fact]
    public void MeetsBoundsThatHaveOneEnd()
    {
        Embedding truth = Planted.Chain(25, new SeededRandom(4));
        Instance instance = Planted.Of(truth, Planted.Pairs(25)).Map(edge =>
            edge.V - edge.U < 3 ? edge
            : edge.Lower < 5 ? edge with { Lower = 0, Upper = edge.Upper + 0.2 }
            : edge with { Lower = 5, Upper = double.PositiveInfinity });
        AssertSolved(instance, new SolverOptions(), within: 1e-3);
    }

    [Theory]
    [InlineData(3)]
    [InlineData(4)]
    [InlineData(6)]
    public void RecoversAShapeFromRoundedDistances(int decimals)
    {
        Embedding truth = Box(150, 3, new SeededRandom(decimals));
        Instance instance = Contacts(truth, 3.5).Rounded(decimals);
        SolveResult result = AssertSolved(instance, new SolverOptions(), within: 2 * instance.Rounding);
        Assert.InRange(Planted.Distortion(truth, result.First!), 0, 100 * instance.Rounding);
    }

    [Fact]
    public void SolvesASparseRoundedChainWhoseForksAreDecidedLate()
    {
        var random = new SeededRandom(5);
        Embedding truth = Planted.Chain(200, random);
        Instance instance = Planted.Dmdgp(
            truth, Enumerable.Range(0, 20).SelectMany(i => new[] { (9 * i, 9 * i + 9), (9 * i + 1, 9 * i + 9) }));
        AssertSolved(instance.Rounded(4), new SolverOptions { MinRmsd = 0 }, within: 2e-4);
    }

    [Fact]
    public void SolvesExactLookingDataWithFaintNoise()
    {
        var random = new SeededRandom(6);
        Instance instance = Contacts(Planted.Chain(150, random), 6)
            .Map(edge => new Edge(edge.U, edge.V, edge.Lower + 1e-7 * random.NextGaussian()));
        AssertSolved(instance, new SolverOptions(), within: 1e-6);
    }

    [Fact]
    public void ListsAllSolutionsOfRoundedDistances()
    {
        // The clique fixes its ten vertices up to a mirror image, and each of the last two has two sides.
        Instance instance = Planted.Dmdgp(Planted.Chain(12, new SeededRandom(7)), Planted.Pairs(10)).Rounded(3);
        (SolveResult result, List<Embedding> solutions) = Planted.Solve(instance, new SolverOptions { Limit = null });
        Assert.Equal((SolveStatus.Solved, true, 2e-3), (result.Status, result.IsComplete, result.Tolerance));
        Assert.Equal(8, solutions.DistinctBy(Planted.Key).Count());
        Assert.All(solutions, x => Assert.InRange(MaxViolation(instance, x), 0, 2e-3));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void ReflectsAHeuristicSolutionButDoesNotCallThatComplete(int shards)
    {
        Instance instance = Planted.Dmdgp(Planted.Chain(12, new SeededRandom(7)), Planted.Pairs(10)).Rounded(3);
        var solutions = new List<Embedding>();
        for (int index = 0; index < shards; index++)
        {
            var options = new SolverOptions { Limit = null, Shard = new Shard(index, shards) };
            var context = new SearchContext(instance, options, solutions.Add);
            SearchReport report = HeuristicSearch.Run(
                context, new(Ending.Declined), merging: null, _ => throw new InvalidOperationException());
            Assert.Equal(Ending.Reflected, report.Ending);
        }

        Assert.Equal((8, 8), (solutions.Count, solutions.DistinctBy(Planted.Key).Count()));
        Assert.All(solutions, x => Assert.InRange(MaxViolation(instance, x), 0, 2e-3));
    }

    [Fact]
    public void KeepsAnchorsInPlace()
    {
        var random = new SeededRandom(8);
        Embedding truth = Box(60, 2, random);
        SolveResult result = AssertSolved(
            Contacts(truth, 3.5).Widened(0.05, random), new SolverOptions { Anchors = Anchors(truth, 4) }, 1e-3);
        Assert.Equal(truth.Coordinates[..8], result.First!.Coordinates[..8]);
        Assert.InRange(Displacement(truth, result.First), 0, 0.1);
    }

    [Fact]
    public void AnEnsembleDiffersByTheRmsdAndDependsOnTheSeedAlone()
    {
        var options = new SolverOptions { Limit = 6, MinRmsd = 0.1, Threads = 1 };
        Instance instance = IntervalChain(seed: 2);
        List<Embedding> members = Planted.Solve(instance, options).Solutions;
        Assert.Equal(6, members.Count);
        Assert.All(Planted.Pairs(6), pair =>
            Assert.True(Superposition.Rmsd(3, members[pair.U].Coordinates, members[pair.V].Coordinates) >= 0.1));
        Assert.Equal(members.Select(Planted.Key), KeysOf(options with { Threads = 3 }));

        // Counting the union shows both that the two differ and that neither is empty.
        Assert.Equal(12, members.Select(Planted.Key).Union(KeysOf(options with { Seed = 2 })).Count());
        Assert.Equal(
            12, KeysOf(options with { Shard = new(0, 2) }).Union(KeysOf(options with { Shard = new(1, 2) })).Count());

        IEnumerable<string> KeysOf(SolverOptions asked) => Planted.Solve(instance, asked).Solutions.Select(Planted.Key);
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(-1, 1)]
    [InlineData(1, 3)]
    [InlineData(-1, 3)]
    public void TorsionSignsFixTheHand(int hand, int spacing)
    {
        // With a range for every vertex the search runs on the torsion tree, and with fewer in Cartesian coordinates.
        var random = new SeededRandom(9);
        double[] angles =
            [.. Enumerable.Range(0, 27).Select(i => hand * (i % 5 == 0 ? -1 : 1) * random.NextUniform(40, 150))];
        Embedding truth = Planted.Chain(angles, random);
        TorsionRange[] ranges =
        [
            .. angles.Index().Where(entry => entry.Index % spacing == 0).Select(entry =>
                new TorsionRange(entry.Index + 3, entry.Index + 2, entry.Index + 1, entry.Index, entry.Item + 8, 15)
                {
                    EitherSign = entry.Index % 4 == 1,
                }),
        ];
        var options = new SolverOptions { Torsions = ranges, Hand = _ => -1 };
        Embedding found = AssertSolved(Contacts(truth, 5).Widened(0.4, random), options, within: 1e-3).First!;
        Assert.InRange(TorsionVerifier.MaxError(ranges, found), 0, 0.1);
        Assert.All(ranges.Where(range => !range.EitherSign), range =>
            Assert.Equal(Math.Sign(range.Angle), Chirality.Of(found)[range.A]));
    }

    [Fact]
    public void ATorsionThatTheDistancesForbidIsNeverPassed()
    {
        Embedding truth = Planted.Chain([60], new SeededRandom(10));
        SolveResult result =
            Solver.Solve(Planted.Dmdgp(truth), new SolverOptions { Torsions = [new(0, 1, 2, 3, 150, 10)] });
        Assert.Equal((SolveStatus.Undecided, null), (result.Status, result.First));
        Assert.NotNull(result.BestAttempt);
    }

    [Fact]
    public void StopsWhenCancelled()
    {
        using var interruption = new CancellationTokenSource();
        SolveResult result = Solver.Solve(
            IntervalChain(seed: 3), new SolverOptions { Limit = 1_000_000, MinRmsd = 0 }, _ =>
                interruption.Cancel(), interruption.Token);
        Assert.Equal(SolveStatus.Interrupted, result.Status);
        Assert.InRange((long)result.SolutionCount, 1, 1000);
    }

    private static Instance IntervalChain(int seed)
    {
        var random = new SeededRandom(seed);
        return Contacts(Planted.Chain(40, random), 4.5).Widened(0.3, random);
    }

    private static SolveResult AssertSolved(Instance instance, SolverOptions options, double within)
    {
        SolveResult result = Solver.Solve(instance, options);
        Assert.True(result.Status == SolveStatus.Solved, result.Message);
        Assert.True(MaxViolation(instance, result.First!) <= within);
        return result;
    }
}
