using Espalier.Numerics;

namespace Espalier.Tests.Search;

/// <summary>A search comes to a join again after each other choice of an earlier step.</summary>
public sealed class RepeatedJoinTests
{
    private static readonly SolverOptions All = new() { Limit = null, Tolerance = 1e-11, Threads = 1 };

    [Theory]
    [InlineData(3)]
    [InlineData(7)]
    public void ShardsLoseNothingWhenAnEarlierChoiceMovesTheJoin(int seed)
    {
        // The tie within the join changes its shape, so that it is made anew each time.
        Embedding truth = TiedChain(41, seed);
        Instance instance = Planted.Dmdgp(truth, (0, 4), (4, 8), (4, 40));
        List<Embedding> whole = Planted.Solve(instance, All).Solutions;

        IEnumerable<Embedding> parts = Enumerable.Range(0, 5)
            .SelectMany(index => Planted.Solve(instance, All with { Shard = new Shard(index, 5) }).Solutions);

        Assert.Contains(whole, solution => Planted.Distortion(solution, truth) < 1e-6);
        Assert.Equal(whole.Select(Planted.Key).Order(), parts.Select(Planted.Key).Order());
    }

    [Theory]
    [InlineData(0)]
    [InlineData(2)]
    [InlineData(4)]
    [InlineData(8)]
    public void TheListIsThatOfTheTreeWhereverTheTiesAre(int start)
    {
        Instance instance = Planted.Dmdgp(TiedChain(25, seed: start), (0, 4), (4, 8), (start, 24));

        List<Embedding> joined = Planted.Solve(instance, All).Solutions;
        List<Embedding> walked = Planted.Solve(instance, All with { Method = SolverMethod.BranchAndPrune }).Solutions;

        Assert.NotEmpty(walked);
        Assert.Equal(walked.Select(Planted.Key).Order(), joined.Select(Planted.Key).Order());
    }

    [Fact]
    public void TiesElsewhereCostNoMoreJoins()
    {
        Embedding truth = TiedChain(30, seed: 1);
        int alone = PassesOf(Planted.Dmdgp(truth, (8, 29)));

        Assert.NotEqual(0, alone);
        Assert.Equal(alone, PassesOf(Planted.Dmdgp(truth, (0, 4), (4, 8), (8, 29))));
    }

    private static int PassesOf(Instance instance)
    {
        var counter = new PassCounter();
        Planted.Solve(instance, All with { Progress = counter });
        return counter.Passes;
    }

    /// <summary>
    /// A chain in the plane. Its first four steps, and the next four, end as far away with their turns in reverse.
    /// </summary>
    private static Embedding TiedChain(int count, int seed)
    {
        var random = new SeededRandom(seed);
        double[] tiedTurns = [0, 0.7, 1.1, -0.7, 0.5, 0.9, -1.3, -0.9];
        List<double> points = [0, 0];
        double heading = 0;
        for (int step = 0; step < count - 1; step++)
        {
            bool isTied = step < tiedTurns.Length;
            heading += isTied ? tiedTurns[step] : random.NextUniform(0.5, 1.5) * (2 * random.Next(2) - 1);
            double length = isTied ? 1 : random.NextUniform(0.8, 1.2);
            points.AddRange(points[^2] + length * Math.Cos(heading), points[^1] + length * Math.Sin(heading));
        }

        return new Embedding(2, [.. points]);
    }

    private sealed class PassCounter : IProgress<WorkProgress>
    {
        public int Passes { get; private set; }

        public void Report(WorkProgress value) =>
            Passes += value.Fraction is null && value.Stage.StartsWith("Joining", StringComparison.Ordinal) ? 1 : 0;
    }
}
