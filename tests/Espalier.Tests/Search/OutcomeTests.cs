using Espalier.Numerics;

namespace Espalier.Tests.Search;

/// <summary>How searches end, and that they never claim more than they have shown.</summary>
public class OutcomeTests
{
    private static readonly Instance Endless = Planted.Dmdgp(Planted.Chain(80, new SeededRandom(1)));

    [Theory]
    [InlineData(SolverMethod.Auto)]
    [InlineData(SolverMethod.BranchAndPrune)]
    public void CancellingKeepsWhatWasDelivered(SolverMethod method)
    {
        using var cancellation = new CancellationTokenSource();
        int delivered = 0;

        SolveResult result = Solver.Solve(Endless, new SolverOptions { Limit = null, Method = method }, _ =>
        {
            delivered++;
            cancellation.Cancel();
        }, cancellation.Token);

        Assert.Equal((SolveStatus.Interrupted, false), (result.Status, result.IsComplete));
        Assert.Equal(delivered, result.SolutionCount);
        Assert.Contains("2^77", Assert.Single(result.Warnings));
    }

    [Fact]
    public void ATimeLimitIsUndecidedAndReportsProgress()
    {
        var progress = new Recorder();
        var options = new SolverOptions { CountOnly = true, Method = SolverMethod.BranchAndPrune, Progress = progress };

        SolveResult result = Solver.Solve(Endless, options with { TimeLimit = TimeSpan.FromSeconds(0.5) });

        Assert.Equal((SolveStatus.Undecided, false), (result.Status, result.IsComplete));
        Assert.Equal("Searching the tree", progress.Last.Stage);
    }

    [Fact]
    public void AFailureOfTheReceiverReachesTheCaller() => Assert.Throws<IOException>(() =>
        Solver.Solve(Endless, new SolverOptions { Limit = null, Threads = 3 }, _ => throw new IOException()));

    [Theory]
    [InlineData(SolverMethod.Auto)]
    [InlineData(SolverMethod.BranchAndPrune)]
    public void NeitherThreadsNorShardsNorALimitChangeTheSequence(SolverMethod method)
    {
        Instance instance = Planted.Dmdgp(Planted.Chain(21, new SeededRandom(2)), (1, 9));
        var options = new SolverOptions { Limit = null, Method = method, Threads = 1 };

        double[] Coordinates(SolverOptions changed) =>
            [.. Planted.Solve(instance, changed).Solutions.SelectMany(x => x.Coordinates.ToArray())];

        double[] whole = Coordinates(options);
        Assert.Equal(63 << 13, whole.Length);
        Assert.True(whole.SequenceEqual(Coordinates(options with { Threads = 4 })));
        Assert.True(
            whole.SequenceEqual(
                Enumerable.Range(0, 5).SelectMany(i => Coordinates(options with { Shard = new Shard(i, 5) }))));
        Assert.True(whole.AsSpan(0, 63 * 7).SequenceEqual(Coordinates(options with { Limit = 7 })));
    }

    [Theory]
    [InlineData(1e-10)]
    [InlineData(1)]
    [InlineData(1e9)]
    public void OneWrongDistanceIsAContradictionInAnyUnit(double unit)
    {
        var truth = new Embedding(
            3, [.. Planted.Chain(40, new SeededRandom(3)).Coordinates.ToArray().Select(value => value * unit)]);
        Instance instance = Planted.Dmdgp(truth, Planted.Pairs(40).Where(pair => pair.V - pair.U < 6));

        SolveResult wrong = Solver.Solve(instance.WithLength(20, 25, truth.Distance(20, 25) - 0.01 * unit));

        Assert.InRange(Solver.Solve(instance).MaxError / unit, 0, 1e-11);
        Assert.Equal(SolveStatus.Infeasible, wrong.Status);
        Assert.Contains("between 21 and 26", wrong.Message);
    }

    [Fact]
    public void ABrokenTriangleIsNamedWithItsNumbers()
    {
        SolveResult result = Solver.Solve(
            new Instance(2, 3, [new(0, 1, 3), new(1, 2, 4), new(0, 2, 9)], ["a", "b", "c"]));

        Assert.Equal(SolveStatus.Infeasible, result.Status);
        Assert.Contains("The triangle of a, b and c is broken: d(a, c) is 9", result.Message);
    }

    [Theory]
    [InlineData(SolverMethod.Auto)]
    [InlineData(SolverMethod.BranchAndPrune)]
    public void DataWithinTheToleranceOfATruthAreNeverCalledInfeasible(SolverMethod method)
    {
        for (int seed = 0; seed < 30; seed++)
        {
            var random = new SeededRandom(seed);
            Embedding truth = Planted.Chain(
                [.. Enumerable.Range(0, 9).Select(i => i % 3 == 0 ? 179.9 : random.NextUniform(-180, 180))], random);
            Instance exact = Planted.Dmdgp(truth, Planted.Pairs(12).Where(_ => random.Next(3) == 0));
            Instance noisy = exact.WithEdges([
                .. exact.Edges.ToArray().Select(e => new Edge(e.U, e.V, e.Lower + random.NextUniform(-1e-4, 1e-4))),
            ]);

            SolveResult result = Solver.Solve(noisy, new SolverOptions { Tolerance = 1e-4, Method = method });

            Assert.False(result.Status == SolveStatus.Infeasible, result.Message);
        }
    }

    [Fact]
    public void ATorsionTooFlatToMeasureIsCorrectedFromTheFarDistances()
    {
        var random = new SeededRandom(4);
        Embedding truth = Planted.Chain(
            [.. Enumerable.Range(0, 300).Select(i => i % 50 == 25 ? 180 - 1e-5 : random.NextUniform(30, 150))], random);

        SolveResult result = Solver.Solve(
            Planted.Dmdgp(truth, Planted.Pairs(303).Where(pair => pair.V - pair.U is < 7 or 120)));

        Assert.InRange(result.MaxError, 0, 1e-9);
    }

    [Fact]
    public void AnchorsThatBreakADistanceAreAContradiction()
    {
        var options = new SolverOptions { Anchors = [new(0, [0, 0]), new(1, [0, 5])] };

        SolveResult result = Solver.Solve(new Instance(2, 3, [new(0, 1, 3), new(1, 2, 4), new(0, 2, 5)]), options);

        Assert.Equal("The given positions put 1 and 2 5 apart, but their distance is 3.", result.Message);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void NoMoreVerticesThanDimensionsHaveOneSolution(int count)
    {
        foreach (SolverMethod method in Enum.GetValues<SolverMethod>())
        {
            Instance instance = Planted.Dmdgp(Planted.Cloud(count, 3, new SeededRandom(1)));

            Assert.Single(Planted.Solve(instance, new SolverOptions { Limit = null, Method = method }).Solutions);
        }
    }

    [Fact]
    public void ALongChainNeedsNoRecursion()
    {
        Instance instance = Planted.Dmdgp(
            Planted.Chain(60_000, new SeededRandom(1)), Enumerable.Range(4, 59_996).Select(v => (v - 4, v)));

        SolveResult result = Solver.Solve(
            instance, new SolverOptions { Method = SolverMethod.BranchAndPrune, CountOnly = true });

        Assert.Equal(2, result.SolutionCount);
        Assert.Equal(3 + 2 * 59_997, result.NodesPerLevel!.Sum());
    }

    private sealed class Recorder : IProgress<WorkProgress>
    {
        public WorkProgress Last { get; private set; }

        public void Report(WorkProgress value) => Last = value;
    }
}
