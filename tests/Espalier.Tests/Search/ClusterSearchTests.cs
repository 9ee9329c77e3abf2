using System.Numerics;
using Espalier.Numerics;
using Espalier.Rigidity;
using Espalier.Tests.Measured;
using Espalier.Theory;

namespace Espalier.Tests.Search;

/// <summary>The default method on orders that are branched or shuffled.</summary>
public sealed class ClusterSearchTests
{
    private static readonly SolverOptions All = new() { Limit = null, Tolerance = 1e-9 };

    [Fact]
    public void TheListIsThatOfBruteForce() => Branched.UpTo(10).Holds(150, recipe =>
    {
        (Embedding truth, Instance instance, int log2Solutions) = recipe.Plant();
        List<Embedding> expected = BruteForce.Solve(instance, truth);

        (SolveResult result, List<Embedding> solutions) = Planted.Solve(instance, All);

        Assert.True(result.IsComplete, result.Message);
        Assert.Equal(1 << log2Solutions, expected.Count);
        Assert.Equal(expected.Count, solutions.DistinctBy(Planted.Key).Count());
        Assert.Equal(expected.Select(Shape).Order(), solutions.Select(Shape).Order(), (a, b) => Math.Abs(a - b) < 1e-5);
    });

    [Fact]
    public void CountAndAnalysisAgreeWithTheRankInAnyOrder() => Branched.UpTo(200).Holds(100, recipe =>
    {
        (_, Instance given, int log2Solutions) = recipe.Plant();
        foreach (Instance instance in new[] { given, recipe.Shuffle(given) })
        {
            SolveResult result = Solver.Solve(instance, All with { CountOnly = true });

            Assert.Equal(log2Solutions, Analysis.Of(instance).Log2Solutions);
            Assert.Equal(BigInteger.One << log2Solutions, result.SolutionCount);
            Assert.True(result.IsComplete, result.Message);
        }
    });

    [Fact]
    public void ShardsAddUpToTheList() => Branched.UpTo(11).Holds(40, recipe =>
    {
        Instance instance = recipe.Shuffle(recipe.Plant().Instance);

        IEnumerable<Embedding> parts = Enumerable.Range(0, 3)
            .SelectMany(index => Planted.Solve(instance, All with { Shard = new Shard(index, 3) }).Solutions);

        Assert.Equal(Planted.Solve(instance, All).Solutions.Select(Planted.Key), parts.Select(Planted.Key));
    });

    [Fact]
    public void ASampleIsDrawnWithoutListing()
    {
        var recipe = new Branched(3, 400, 40, Seed: 1);
        (_, Instance instance, int log2Solutions) = recipe.Plant();

        (SolveResult result, List<Embedding> sample) = Planted.Solve(recipe.Shuffle(instance), new() { Sample = 50 });

        Assert.InRange(log2Solutions, 100, 400);
        Assert.True(result.Status == SolveStatus.Solved, result.Message);
        Assert.Equal(50, sample.Select(Shape).Distinct().Count());
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void AShuffledChainIsNoHarderThanInItsOwnOrder(int seed)
    {
        var random = new SeededRandom(seed);
        Embedding truth = Planted.Chain(80, random);
        Instance chain = Planted.Dmdgp(truth, (0, 25), (20, 50), (45, 79));
        int[] order = [.. Enumerable.Range(0, 80)];
        random.Shuffle(order);
        Instance shuffled = chain.Reordered(order);

        Assert.NotNull(ChainTracer.Trace(shuffled, default));
        Assert.InRange(Analysis.Of(shuffled).HardestStep!.Value.Size, 20, 31);
        var expected = new Embedding(3, [.. order.SelectMany(v => truth[v].ToArray())]);
        Assert.InRange(Planted.Distortion(expected, Solver.Solve(shuffled).First!), 0, 1e-6);
    }

    [Fact]
    public void ALongDistanceBetweenTwoBranchesIsJoined()
    {
        // Three chains leave one tetrahedron by different faces, and one distance joins the ends of two.
        Embedding truth = Planted.Cloud(40, 3, new SeededRandom(4));
        int[][] chains = [[0, 1, 2, .. Arm(0)], [1, 2, 3, .. Arm(1)], [0, 2, 3, .. Arm(2)]];
        IEnumerable<(int, int)> pairs =
            from chain in chains
            from pair in Planted.Pairs(chain.Length)
            where pair.V - pair.U <= 3
            select (chain[pair.U], chain[pair.V]);
        Instance instance = Planted.Of(truth, [.. pairs, (Arm(0)[^1], Arm(1)[^1])]);

        SolveResult result = Solver.Solve(instance, new SolverOptions { CountOnly = true, Tolerance = 1e-11 });

        Assert.Equal(24, Analysis.Of(instance).HardestStep!.Value.Size);
        Assert.Equal(1 << 13, (int)result.SolutionCount);

        static int[] Arm(int index) => [.. Enumerable.Range(4 + 12 * index, 12)];
    }

    [Fact]
    public void TwoChainsAreJoinedByTheirContactsAlone()
    {
        // Each chain has a rigid domain and a loose tail of about 50. No simplex of one shares a face with the other.
        Embedding truth = Planted.Chain(140, new SeededRandom(5));
        IEnumerable<(int U, int V)> domains = Planted.Pairs(140).Where(pair => pair.V < 20 || pair.U >= 120);
        IEnumerable<(int U, int V)> contacts =
            from u in Enumerable.Range(0, 4) from v in Enumerable.Range(136, 4) select (u, v);
        Instance whole = Planted.Dmdgp(truth, domains.Concat(contacts));
        Instance instance = whole.Reordered([.. Enumerable.Range(0, 70), .. Enumerable.Range(73, 67)]);

        Assert.InRange(Analysis.Of(instance).HardestStep!.Value.Size, 1, 2);
        Assert.Equal(SolveStatus.Solved, Solver.Solve(instance).Status);
    }

    [Fact]
    public void TagsUnderCoplanarStationsAreCountedAndNotListed()
    {
        double[] stations = [0, 0, 3, 9, 0, 3, 0, 7, 3, 8, 8, 3];
        var truth = new Embedding(3, [.. stations, .. Planted.Cloud(300, 3, new SeededRandom(6)).Coordinates]);
        Instance instance = Planted.Of(truth, Planted.Pairs(304).Where(pair => pair.U < 4));

        SolveResult result = Solver.Solve(instance, All with { CountOnly = true, TimeLimit = TimeSpan.FromMinutes(1) });

        Assert.Equal(BigInteger.One << 300, result.SolutionCount);
    }

    [Theory]
    [InlineData(3)]
    [InlineData(6)]
    public void AShuffledChainIsSolvedWhenRoundedToo(int decimals)
    {
        var random = new SeededRandom(7);
        Embedding truth = Planted.Chain(200, random);
        int[] order = [.. Enumerable.Range(0, 200)];
        random.Shuffle(order);
        IEnumerable<(int, int)> braces = Enumerable.Range(9, 191).Where(v => v % 4 == 0).Select(v => (v - 9, v));

        SolveResult result = Solver.Solve(Planted.Dmdgp(truth, braces).Reordered(order).Rounded(decimals));

        Assert.Equal(SolveStatus.Solved, result.Status);
    }

    [Fact]
    public void ANearlyFlatVertexDoesNotSwingItsBranch()
    {
        // That vertex's height has half its digits. A leaf near the start makes the chain no path.
        var random = new SeededRandom(8);
        double[] torsions =
            [.. Enumerable.Range(0, 300).Select(i => i == 150 ? 180 - 4e-6 : random.NextUniform(40, 140))];
        var truth = new Embedding(3, [.. Planted.Chain(torsions, random).Coordinates, 1, 1, 1]);
        IEnumerable<(int U, int V)> chain =
            Planted.Pairs(303).Where(pair => pair.V - pair.U <= (pair.V is 153 ? 3 : 4));
        Instance instance = Planted.Of(truth, [.. chain, (10, 290), (20, 280), (5, 303), (6, 303), (7, 303)]);

        SolveResult result = Solver.Solve(instance);

        Assert.InRange(result.MaxError, 0, 5e-9);
        Assert.Equal(SolveStatus.Solved, result.Status);
    }

    [Theory]
    [InlineData(1.5)]
    [InlineData(1.8)]
    [InlineData(2.1)]
    public void AShuffledLatticeIsSolvedDespiteItsLinesAndPlanes(double range)
    {
        int[] cells = [.. Enumerable.Range(0, 1000)];
        new SeededRandom(9).Shuffle(cells);
        var truth =
            new Embedding(3, [.. cells.SelectMany(cell => new double[] { cell % 10, cell / 10 % 10, cell / 100 })]);

        SolveResult result = Solver.Solve(Planted.Of(truth, Planted.Within(truth, range)));

        Assert.Equal(SolveStatus.Solved, result.Status);
    }

    [Fact]
    public void ALoopTooLongToSearchIsClosedByChance()
    {
        // A wheel: each spoke is a hinge, and only the last piece of the rim spans them.
        Embedding truth = Planted.Cloud(100, 2, new SeededRandom(10));
        Instance wheel = Planted.Of(truth, Enumerable.Range(1, 99).SelectMany(v => new[] { (0, v), (v, v % 99 + 1) }));

        Assert.InRange(Analysis.Of(wheel).HardestStep!.Value.Size, Schedule.MaxStep + 1, 100);
        Assert.Equal(SolveStatus.Solved, Solver.Solve(wheel).Status);
    }

    [Fact]
    public void AWrongDistanceInABranchIsProvenWrong()
    {
        for (int seed = 0; seed < 20; seed++)
        {
            var recipe = new Branched(3, 120, 0, seed);
            (Embedding truth, Instance tree, _) = recipe.Plant();
            int u = Enumerable.Range(0, 119).Last(u => !tree.TryGetEdge(u, 119, out _));

            Instance wrong = tree.WithLength(u, 119, 1.01 * truth.Distance(u, 119));

            Assert.Equal(SolveStatus.Infeasible, Solver.Solve(recipe.Shuffle(wrong)).Status);
        }
    }

    /// <summary>The sum of all distances, which tells generic shapes apart in any frame.</summary>
    private static double Shape(Embedding x) => Planted.Pairs(x.VertexCount).Sum(pair => x.Distance(pair.U, pair.V));
}
