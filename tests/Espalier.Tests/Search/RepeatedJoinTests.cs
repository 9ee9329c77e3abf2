using Espalier.Numerics;

namespace Espalier.Tests.Search;

/// <summary>A search comes to a large join again after each other choice of an earlier step.</summary>
public sealed class RepeatedJoinTests
{
    private const int Last = 38;

    private static readonly SolverOptions All = new() { Limit = null, Tolerance = 1e-11, Threads = 1 };

    [Theory]
    [InlineData(1, 0)]
    [InlineData(2, 0)]
    [InlineData(1, 1500)]
    public void ShardsLoseNothingWhenAnEarlierChoiceMovesTheJoin(int seed, int memoryInKilobytes)
    {
        Embedding truth = TiedChain(seed);
        Instance instance = Planted.Dmdgp(truth, (0, 4), (4, Last));
        SolverOptions options = memoryInKilobytes > 0 ? All with { MemoryLimit = memoryInKilobytes << 10 } : All;
        List<Embedding> whole = Planted.Solve(instance, options).Solutions;

        IEnumerable<Embedding> parts = Enumerable.Range(0, 5)
            .SelectMany(index => Planted.Solve(instance, options with { Shard = new Shard(index, 5) }).Solutions);

        Assert.Contains(whole, solution => Planted.Distortion(solution, truth) < 1e-6);
        Assert.Equal(whole.Select(Planted.Key).Order(), parts.Select(Planted.Key).Order());
    }

    /// <summary>A chain in the plane. Its first four steps end as far away if their turns are made in reverse.</summary>
    private static Embedding TiedChain(int seed)
    {
        var random = new SeededRandom(seed);
        double[] firstTurns = [0, 0.7, 1.1, -0.7];
        List<double> points = [0, 0];
        double heading = 0;
        for (int step = 0; step < Last; step++)
        {
            bool isTied = step < firstTurns.Length;
            heading += isTied ? firstTurns[step] : random.NextUniform(0.5, 1.5) * (2 * random.Next(2) - 1);
            double length = isTied ? 1 : random.NextUniform(0.8, 1.2);
            points.AddRange(points[^2] + length * Math.Cos(heading), points[^1] + length * Math.Sin(heading));
        }

        return new Embedding(2, [.. points]);
    }
}
