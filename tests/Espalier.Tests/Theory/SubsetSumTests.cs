using Espalier.Numerics;
using Espalier.Theory;

namespace Espalier.Tests.Theory;

public sealed class SubsetSumTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    public void TheSolutionsAreThePartitionsOnEachAxis(int k)
    {
        for (int seed = 0; seed < 12; seed++)
        {
            var random = new SeededRandom(seed);
            long[] numbers = [.. Enumerable.Range(0, k == 4 ? 3 : 4).Select(_ => random.NextInt64(1, 5))];
            var reduction = new SubsetSum(numbers, k);
            (List<Embedding> solutions, SolveResult result) = Specimen.Search(reduction.Instance, reduction.Tolerance);
            int zeros = ZeroSums(numbers);
            Assert.Equal((int)Math.Pow(zeros, k) >> (k - 1), solutions.Count);
            Assert.Equal(zeros > 0 ? SolveStatus.Solved : SolveStatus.Infeasible, result.Status);
            Assert.All(solutions, x => Assert.Equal(0, Balance(reduction, x)));
        }
    }

    [Fact]
    public void ItIsPartitionAndEachNumberCounts()
    {
        // A subset of 1, 2, 4 has any sum up to 7, but no split is even; with the last number left out, 2, 2 would do.
        Assert.Empty(Specimen.Search(new SubsetSum([1, 2, 4], 2).Instance).Solutions);
        Assert.Empty(Specimen.Search(new SubsetSum([2, 2, 1], 2).Instance).Solutions);
        Assert.Empty(Specimen.Search(new SubsetSum([1, 2, 2], 2).Instance).Solutions);
    }

    [Theory]
    [InlineData(1, 10_000_000_000)]
    [InlineData(2, 10_000)]
    [InlineData(2, 100_000_000)]
    [InlineData(3, 1_000_000)]
    public void TheToleranceTellsLargeNumbersThatMissByOne(int k, long size)
    {
        foreach (int miss in (int[])[0, 1])
        {
            var reduction =
                new SubsetSum([3 * size + 17, size + 5, 2 * size + 3, 5 * size + 1, 5 * size + 10 + miss], k);
            SolveResult result =
                Solver.Solve(reduction.Instance, new SolverOptions { Tolerance = reduction.Tolerance });
            Assert.Equal(miss == 0 ? SolveStatus.Solved : SolveStatus.Infeasible, result.Status);
            Assert.Equal(0, result.First is null ? 0 : Balance(reduction, result.First));
        }
    }

    [Fact]
    public void TheCommandLineReadsThePartitionBack()
    {
        using var box = new Sandbox();
        string sum = box.PathOf("sum.txt"), truth = box.PathOf("truth.csv"), found = box.PathOf("found.csv");
        Assert.Equal(0, Sandbox.Espalier("generate", "subset-sum", "7,1,2,10", "-o", sum, "--truth", truth).Code);
        Assert.Equal(0, Sandbox.Espalier("solve", sum, "-o", found).Code);
        Assert.Contains("partition: 7 + 1 + 2 = 10", Sandbox.Espalier("verify", sum, found).Output);
        Assert.Equal(
            "[[7,1,2],[10]]", $"{Sandbox.Espalier("verify", sum, truth, "--json").Json.GetProperty("partition")}");
    }

    [Fact]
    public void OnlyTheReductionIsRecognized()
    {
        Instance instance = new SubsetSum([3, 1, 2], 2).Instance;
        Edge[] bent = instance.Edges.ToArray();
        bent[1] = new Edge(bent[1].U, bent[1].V, 4);
        Assert.Equal([3, 1, 2], SubsetSum.Recognize(instance)!.Numbers);
        Assert.Null(SubsetSum.Recognize(new Instance(2, 7, bent)));
    }

    private static long Balance(SubsetSum reduction, Embedding x) =>
        reduction.Partition(x).Zip(reduction.Numbers).Sum(pair => pair.First * pair.Second);

    private static int ZeroSums(long[] numbers) => Enumerable.Range(0, 1 << numbers.Length)
        .Count(signs => numbers.Select((number, i) => (signs >> i & 1) == 0 ? number : -number).Sum() == 0);
}
