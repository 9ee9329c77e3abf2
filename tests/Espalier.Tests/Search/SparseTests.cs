using Espalier.Numerics;
using Espalier.Rigidity;

namespace Espalier.Tests.Search;

public class SparseTests
{
    [Theory]
    [InlineData(1, 24, 512)]
    [InlineData(2, 24, 512)]
    [InlineData(3, 32, 512)]
    [InlineData(3, 31, 1)]
    [InlineData(5, 20, 512)]
    public void ALongSpanGivesThePlantedSolution(int k, int reflections, long megabytes)
    {
        var random = new SeededRandom(reflections, k);
        int last = k + reflections;
        Embedding truth = k == 3 ? Planted.Chain(last + 2, random) : Planted.Cloud(last + 2, k, random);
        Instance instance = Planted.Dmdgp(truth, (0, last), (0, last + 1));

        SolveResult result = Solver.Solve(instance, new SolverOptions { MemoryLimit = megabytes << 20 });

        Assert.Equal(reflections, Schedule.HardestStep(instance).Size);
        Assert.InRange(Planted.Distortion(truth, result.First!), 0, 1e-8);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    public void TheJoinFindsAllThatTheTreeHas(int k)
    {
        // On a lattice dozens of choices fit, so that a pair lost in the sieve would show.
        var random = new SeededRandom(k);
        var x = new List<double>(new double[k]);
        for (int v = 1; v < k + 16; v++)
        {
            x.AddRange(x[^k..]);
            x[v * k + v % k] += random.Next(1, 9) * (2 * random.Next(2) - 1);
        }

        Instance instance = Planted.Dmdgp(new Embedding(k, [.. x]), (0, k + 15));
        var options = new SolverOptions { Limit = null };

        string[] byTree =
        [
            .. Planted
                .Solve(instance, options with { Method = SolverMethod.BranchAndPrune })
                .Solutions.Select(x => $"{Chirality.Of(x)}")
                .Order(),
        ];

        Assert.True(byTree.Length > 10);
        Assert.Equal(byTree, Planted.Solve(instance, options).Solutions.Select(x => $"{Chirality.Of(x)}").Order());
    }

    [Fact]
    public void CountsStayCompleteWhenTooManyChoicesFitToHold()
    {
        Instance steps = Planted.Dmdgp(
            new Embedding(1, [.. Enumerable.Range(0, 21).Select(v => (double)(v % 2))]), (0, 20));

        SolveResult result = Solver.Solve(steps, new SolverOptions { CountOnly = true, MemoryLimit = 1 << 20 });

        Assert.Equal(184_756, result.SolutionCount); // 20 choose 10
    }

    [Fact]
    public void AStepLargerThanAMaskIsStillSearched()
    {
        Instance steps = Planted.Dmdgp(
            new Embedding(1, [.. Enumerable.Range(0, 71).Select(v => (double)Math.Min(v, 60) - Math.Max(v - 60, 0))]),
            (0, 70));

        Assert.Equal(50, Solver.Solve(steps, new SolverOptions { MemoryLimit = 1 << 20 }).First!.Distance(0, 70), 1e-9);
    }

    [Fact]
    public void ALongSpanThatCannotCloseIsInfeasibleAndNamesTheNearestLength()
    {
        Instance odd = Planted
            .Dmdgp(new Embedding(1, [.. Enumerable.Range(0, 22).Select(v => (double)v)]))
            .WithLength(0, 21, 0.25);

        SolveResult result = Solver.Solve(odd);

        Assert.Equal(SolveStatus.Infeasible, result.Status);
        Assert.Contains("between 1 and 22 is 0.25, and the nearest length reached was 1.", result.Message);
    }

    [Fact]
    public void AnEarlyAmbiguityIsRevisitedAcrossIndependentOnes()
    {
        // Every block of four unit steps closes in six ways. Only the last edge, over the first block, tells them
        // apart.
        double[] x =
        [
            0,
            1,
            0,
            -1,
            0,
            100,
            .. Enumerable.Range(0, 120).Select(v => 1000.0 + 1000 * (v / 6) + Math.Min(v % 6, 4 - v % 6)),
        ];
        IEnumerable<(int, int)> blocks = Enumerable.Range(1, 20).Select(block => (6 * block, 6 * block + 4));
        Instance instance = Planted.Dmdgp(new Embedding(1, x), [(0, 4), (1, 3), (2, 5), .. blocks]);

        Assert.Equal(SolveStatus.Solved, Solver.Solve(instance).Status);
        Assert.Equal(SolveStatus.Infeasible, Solver.Solve(instance.WithLength(120, 124, 1)).Status);
    }

    [Fact]
    public void TheHardestStepIsThatOfAlwaysTakingTheCheapestEdge()
    {
        for (int seed = 0; seed < 50; seed++)
        {
            var random = new SeededRandom(seed);
            (int U, int V)[] pruning =
            [
                .. Planted.Pairs(90).Where(pair => pair.V - pair.U > 2 && random.Next(120) == 0),
            ];
            List<int[]> spans =
            [
                .. pruning.Select(pair => Enumerable.Range(pair.U + 3, pair.V - pair.U - 2).ToArray()),
            ];
            int hardest = 0;
            while (spans.MinBy(span => span.Length) is int[] cheapest)
            {
                hardest = Math.Max(hardest, cheapest.Length);
                spans = [.. spans.Select(span => span.Except(cheapest).ToArray()).Where(span => span.Length > 0)];
            }

            Assert.Equal(hardest, Schedule.HardestStep(Planted.Dmdgp(Planted.Cloud(90, 2, random), pruning)).Size);
        }
    }
}
