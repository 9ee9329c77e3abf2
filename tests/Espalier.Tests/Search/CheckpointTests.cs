using Espalier.Numerics;
using Espalier.Runs;
using Espalier.Theory;

namespace Espalier.Tests.Search;

/// <summary>A run is stopped after so many signs of life, so it can end only if each run keeps its progress.</summary>
public sealed class CheckpointTests
{
    private const int MaxRuns = 200;

    [Theory]
    [InlineData(SolverMethod.Auto, null)]
    [InlineData(SolverMethod.BranchAndPrune, null)]
    [InlineData(SolverMethod.Auto, 9000L)]
    [InlineData(SolverMethod.BranchAndPrune, 3000L)]
    public void AListingGoesOnWithNoGapAndNoRepeat(SolverMethod method, long? limit)
    {
        Instance chain = Planted.Dmdgp(Planted.Chain(21, new SeededRandom(1)), (1, 8));
        var options = new SolverOptions { Method = method, Limit = limit, Shard = new Shard(1, 2), Hand = _ => -1 };

        AssertSameInPieces(chain, options, solutionsPerRun: 700, reportsPerRun: int.MaxValue);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void ATreeIsCountedInPieces(int shard)
    {
        Instance chain = Planted.Dmdgp(Planted.Chain(28, new SeededRandom(2)), (23, 27));
        var options = new SolverOptions
        {
            Method = SolverMethod.BranchAndPrune,
            Limit = null,
            CountOnly = true,
            Threads = 1,
            Shard = new Shard(shard, 2),
        };

        AssertSameInPieces(chain, options, solutionsPerRun: int.MaxValue, reportsPerRun: 25);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void AJoinGoesOnAfterItsLastWave(bool countsOnly)
    {
        Instance loop = Planted.Dmdgp(Planted.Chain(36, new SeededRandom(3)), (0, 35));
        var options = new SolverOptions
        {
            Limit = null,
            CountOnly = countsOnly,
            Tolerance = 1e-9,
            MemoryLimit = 1 << 20,
            Threads = 1,
            Shard = new Shard(2, 6),
        };

        AssertSameInPieces(loop, options, solutionsPerRun: int.MaxValue, reportsPerRun: 12);
    }

    [Fact]
    public void TheShardsOfACrowdedJoinAddUpToTheTruth()
    {
        // The sums are equal wherever four of the ones join the large number.
        long[] numbers = [.. Enumerable.Repeat(1L, 32), 24];
        var options = new SolverOptions { Limit = null, CountOnly = true, MemoryLimit = 1 << 20 };
        Instance instance = new SubsetSum(numbers, 1).Instance;

        long[] counts =
        [
            .. Enumerable.Range(0, 5)
                .Select(i => (long)Solver.Solve(instance, options with { Shard = new Shard(i, 5) }).SolutionCount),
        ];

        const long waysToChooseFourOf32 = 35960;
        Assert.Equal(2 * waysToChooseFourOf32, counts.Sum());
        Assert.DoesNotContain(0, counts);
    }

    private static void AssertSameInPieces(
        Instance instance, SolverOptions options, int solutionsPerRun, int reportsPerRun)
    {
        List<Embedding> expected = [], found = [];
        SolveResult whole = Solver.Solve(instance, options, expected.Add), last;
        var checkpoint = new Checkpoint();
        int runs = 0;
        do
        {
            Assert.InRange(++runs, 1, MaxRuns);
            using var stop = new CancellationTokenSource();
            int solutions = 0, reports = 0;
            var progress = new Callback(() => StopAt(++reports, reportsPerRun));
            SolverOptions goingOn = options with { Checkpoint = checkpoint, Progress = progress };
            last = Solver.Solve(instance, goingOn, Keep, stop.Token);
            checkpoint = Checkpoint.Restore(Checkpoint.ReaderOf(Checkpoint.NotesOf(checkpoint.Save)));

            void Keep(Embedding solution)
            {
                found.Add(solution);
                StopAt(++solutions, solutionsPerRun);
            }

            void StopAt(int count, int most)
            {
                if (count >= most)
                {
                    stop.Cancel();
                }
            }
        }
        while (last.Status == SolveStatus.Interrupted);

        Assert.InRange(runs, 3, MaxRuns);
        Assert.NotEqual(0, whole.SolutionCount);
        Assert.Equal((whole.Message, whole.IsComplete, whole.MaxError), (last.Message, last.IsComplete, last.MaxError));
        Assert.True(expected.SelectMany(Values).SequenceEqual(found.SelectMany(Values)));
        if (options.Limit is null)
        {
            Assert.Equal(whole.NodesPerLevel, last.NodesPerLevel);
        }

        static double[] Values(Embedding solution) => [.. solution.Coordinates];
    }

    private sealed class Callback(Action call) : IProgress<WorkProgress>
    {
        public void Report(WorkProgress value) => call();
    }
}
