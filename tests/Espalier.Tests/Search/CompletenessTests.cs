using System.Numerics;
using Espalier.Numerics;
using Espalier.Rigidity;

namespace Espalier.Tests.Search;

/// <summary>Both methods must find exactly the solutions that brute force finds.</summary>
public class CompletenessTests
{
    public static TheoryData<int, SolverMethod> Cases { get; } =
        new(from k in Enumerable.Range(1, 5) from method in Enum.GetValues<SolverMethod>() select (k, method));

    [Theory]
    [MemberData(nameof(Cases))]
    public void GenericInstancesMatchBruteForce(int k, SolverMethod method)
    {
        for (int seed = 0; seed < 15; seed++)
        {
            var random = new SeededRandom(seed, k);
            Embedding truth = Planted.Cloud(k + random.Next(1, 8), k, random);
            AssertMatchesBruteForce(
                Planted.Dmdgp(truth, Planted.Pairs(truth.VertexCount).Where(_ => random.Next(9) == 0)), truth, method);
        }
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void LatticeWalksMatchBruteForce(int k, SolverMethod method)
    {
        // Steps along the axes in turn, with an occasional diagonal, are full of coincidences and of flat vertices.
        for (int seed = 0; seed < 25; seed++)
        {
            var random = new SeededRandom(seed, k);
            var x = new List<double>(new double[k]);
            for (int v = 1; v < k + 8; v++)
            {
                x.AddRange(x[^k..]);
                x[v * k + (k > 2 && random.Next(4) == 0 ? v % (k - 1) : v % k)] +=
                    random.Next(1, 3) * (2 * random.Next(2) - 1);
            }

            var truth = new Embedding(k, [.. x]);
            Instance instance = Planted.Dmdgp(truth, Planted.Pairs(truth.VertexCount).Where(_ => random.Next(12) == 0));
            if (Axioms.FindDefect(instance) is null)
            {
                AssertMatchesBruteForce(instance, truth, method);
            }
        }
    }

    [Theory]
    [InlineData(SolverMethod.Auto)]
    [InlineData(SolverMethod.BranchAndPrune)]
    public void FlatTorsionsMatchBruteForce(SolverMethod method)
    {
        for (int seed = 0; seed < 60; seed++)
        {
            var random = new SeededRandom(seed);
            double[] torsions =
            [
                .. Enumerable
                    .Range(0, 8)
                    .Select(_ => random.Next(3) == 0 ? 180 * random.Next(2) : random.NextUniform(20, 160)),
            ];
            Embedding truth = Planted.Chain(torsions, random);
            AssertMatchesBruteForce(
                Planted.Dmdgp(truth, Planted.Pairs(11).Where(_ => random.Next(14) == 0)), truth, method);
        }
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void OtherOrdersMatchBruteForce(int k, SolverMethod method)
    {
        for (int seed = 0; seed < 15; seed++)
        {
            var random = new SeededRandom(seed, k);
            Embedding truth = Planted.Cloud(k + 6, k, random);
            Instance instance = Planted.Of(truth, Planted.Pairs(k).Concat(Enumerable.Range(k, 6).SelectMany(v =>
                random.Distinct(v, k + random.Next(3) / 2).Select(u => ((int)u, v)).ToArray())));
            AssertMatchesBruteForce(instance, truth, method);
        }
    }

    [Theory]
    [InlineData(SolverMethod.Auto)]
    [InlineData(SolverMethod.BranchAndPrune)]
    public void BothSidesOfANearlyFlatTorsionAreKept(SolverMethod method)
    {
        Instance instance = Planted.Dmdgp(Planted.Chain([60, 179.999, -70, 179.9999, 100, 0.001], new SeededRandom(1)));

        Assert.Equal(
            64,
            Planted
                .Solve(instance, new SolverOptions { Limit = null, Method = method })
                .Solutions.DistinctBy(Chirality.Of)
                .Count());
    }

    [Fact]
    public void ACountNeedsNoListing()
    {
        Instance instance = Planted.Dmdgp(Planted.Cloud(210, 3, new SeededRandom(1)), (5, 15));

        Assert.Equal(
            BigInteger.One << 200, Solver.Solve(instance, new SolverOptions { CountOnly = true }).SolutionCount);
    }

    [Theory]
    [InlineData(SolverMethod.Auto)]
    [InlineData(SolverMethod.BranchAndPrune)]
    public void SamplesAreDistinctAndUniformWhereTheCountIsNoPowerOfTwo(SolverMethod method)
    {
        // Four unit steps on a line return in six ways, and one more step is free.
        Instance instance = Planted.Dmdgp(new Embedding(1, [0, 1, 2, 1, 0, 7]), (0, 4));
        var draws = new List<string>();
        for (int seed = 0; seed < 600; seed++)
        {
            List<Embedding> sample = Planted
                .Solve(
                    instance,
                    new SolverOptions
                    {
                        Sample = 3,
                        Limit = 3,
                        Seed = seed,
                        Method = method,
                    })
                .Solutions;
            Assert.Equal(3, sample.DistinctBy(Planted.Key).Count());
            draws.AddRange(sample.Select(Planted.Key));
        }

        Assert.Equal(12, draws.Distinct().Count());
        Assert.All(draws.CountBy(key => key), entry => Assert.InRange(entry.Value, 110, 190));
    }

    private static void AssertMatchesBruteForce(Instance instance, Embedding truth, SolverMethod method)
    {
        Anchor[] start = [.. Enumerable.Range(0, instance.Dimension).Select(v => new Anchor(v, truth[v].ToArray()))];
        var options = new SolverOptions
        {
            Limit = null,
            Method = method,
            Anchors = start,
            Tolerance = 1e-7,
            Threads = 1,
        };
        string[] expected = [.. BruteForce.Solve(instance, truth).Select(Planted.Key).Order()];

        (SolveResult result, List<Embedding> solutions) = Planted.Solve(instance, options);

        Assert.Contains(Planted.Key(truth), expected);
        Assert.Equal(expected, solutions.Select(Planted.Key).Order());
        Assert.True(result.IsComplete);
        Assert.Equal(expected.Length, Solver.Solve(instance, options with { CountOnly = true }).SolutionCount);
    }
}
