using System.Numerics;
using CsCheck;
using Espalier.Exact;
using Espalier.Geometry;
using Espalier.Numerics;
using Espalier.Runs;
using Espalier.Tests.Measured;
using Espalier.Verification;

namespace Espalier.Tests.Soundness;

/// <summary>What the exact searches claim of instances with a planted solution, and of those that have none.</summary>
public class ClaimTests
{
    private static readonly SolverMethod[] Methods = Enum.GetValues<SolverMethod>();

    [Fact]
    public void TheTruthIsKeptAtEveryVertex() => Awkward.Any.Holds(400, recipe =>
    {
        // Taking the vertices in one at a time, the first failure is at the prune that loses the truth.
        for (int count = recipe.Dimension; count <= recipe.Points.Length; count++)
        {
            (Embedding truth, Instance instance) = recipe.PlantFirst(count + 1);
            double extent = Planted.Pairs(count + 1).Max(pair => truth.Distance(pair.U, pair.V));
            foreach (SolverMethod method in Methods)
            {
                var solutions = new List<Embedding>();
                Verdict verdict = Search(instance, recipe.Options with { Method = method }, solutions.Add).Verdict;
                double gap = solutions.Select(x => Planted.Distortion(x, truth)).DefaultIfEmpty(double.NaN).Min();
                Assert.True(
                    !verdict.IsComplete || gap <= SimplexErrors.MaxDisplacement * extent + 10 * recipe.Tolerance,
                    $"{method} loses the truth at vertex {count + 1}: {verdict.Message}");
            }
        }
    });

    [Fact]
    public void ALatticeWithGapsIsNeverCalledInfeasible() => Gen.Int[0, 1_000_000].Holds(150, seed =>
    {
        // Its many flat vertices meet hinges that are no faces, which a few points seldom do.
        var random = new SeededRandom(seed);
        int[] cells = [.. Enumerable.Range(0, 64)];
        random.Shuffle(cells);
        var truth = new Embedding(3, [.. cells.SelectMany(cell => new double[] { cell % 4, cell / 4 % 4, cell / 16 })]);
        Instance instance = Planted.Of(truth, [.. Planted.Within(truth, 2.1).Where(_ => random.Next(4) > 0)]);

        Verdict verdict = Search(instance, new SolverOptions { Threads = 1 }).Verdict;

        Assert.True(verdict.Status != SolveStatus.Infeasible, verdict.Message);
    });

    [Fact]
    public void AllCompleteAnswersHaveOneNumber() => Awkward.Any.Holds(120, recipe =>
    {
        Instance instance = recipe.Plant().Instance;
        var counts = new HashSet<BigInteger>();
        foreach (SolverOptions all in Methods.Select(method => recipe.Options with { Method = method }))
        {
            SolverOptions[] questions =
            [
                all,
                all with { CountOnly = true },
                all with { Limit = 9999 },
                all with { Sample = 9999, Limit = 9999 },
            ];
            SearchReport shards = Enumerable.Range(0, 3)
                .Select(index => Search(instance, all with { Shard = new Shard(index, 3) }).Report)
                .Aggregate((sum, report) => sum + report);
            counts.UnionWith(questions
                .Select(question => Search(instance, question))
                .Append((Verdict: Verdict.Of(all, shards), Report: shards))
                .Where(answer => answer.Verdict.IsComplete)
                .Select(answer => answer.Report.Solutions));
        }

        Assert.True(counts.Count <= 1, $"Complete with {string.Join(" and ", counts)} solutions.");
    });

    [Fact]
    public void APointTwoTolerancesFromItsNeighbourHasBothSidesOrCostsTheClaim()
    {
        // Point 1 lies on either side of 0, and so does 2. Either side of 2 then leaves 3 two places.
        var instance = new Instance(1, 4, [new(0, 1, 5), new(0, 2, 0.0018), new(0, 3, 4), new(2, 3, 4.0009)]);
        var count = new SolverOptions { CountOnly = true, Tolerance = 1e-3 };

        SolveResult inGivenOrder = Solver.Solve(instance, count with { Method = SolverMethod.BranchAndPrune });
        SolveResult inAnother = Solver.Solve(instance, count);

        Assert.Equal(8, (int)inGivenOrder.SolutionCount);
        Assert.True(inAnother.SolutionCount == 8 || !inAnother.IsComplete);
    }

    [Theory]
    [InlineData(9, 300)]
    [InlineData(6, 285)]
    public void GenericInstancesStayComplete(int decimals, int minComplete)
    {
        int complete = 0;
        Awkward.Of(Gen.Const(PointKind.Generic)).Holds(300, drawn =>
        {
            Awkward recipe = drawn with { Decimals = decimals, Noise = Noise.Rounded };
            complete += Search(recipe.Plant().Instance, recipe.Options).Verdict.IsComplete ? 1 : 0;
        });

        Assert.InRange(complete, minComplete, 300);
    }

    [Theory]
    [InlineData(SolverMethod.Auto, false)]
    [InlineData(SolverMethod.Auto, true)]
    [InlineData(SolverMethod.BranchAndPrune, false)]
    public void APlainNoIsProvenAtSixDecimals(SolverMethod method, bool isShuffled)
    {
        for (int seed = 0; seed < 60; seed++)
        {
            var random = new SeededRandom(seed);
            Embedding truth = Planted.Cloud(9, 3, random);
            int[] order = [.. Enumerable.Range(0, 9)];
            random.Shuffle(order.AsSpan(0, isShuffled ? 9 : 0));
            Instance wrong = Planted.Dmdgp(truth, (0, 4), (2, 6), (3, 8)).WithLength(3, 8, 1.02 * truth.Distance(3, 8));

            SolveResult result = Solver.Solve(wrong.Reordered(order).Rounded(6), new SolverOptions { Method = method });

            Assert.True(result.Status == SolveStatus.Infeasible, $"{seed}: {result.Message}");
        }
    }

    [Theory]
    [InlineData(SolverMethod.Auto)]
    [InlineData(SolverMethod.BranchAndPrune)]
    public void ABranchThatOnlyTheToleranceSavesIsListedOrRefutedByAHair(SolverMethod method)
    {
        // On a line, 1 + 1.001 − 2 can be made zero by moving each of four distances by a quarter of 0.001.
        var instance = new Instance(1, 4, [new(0, 1, 1), new(1, 2, 1.001), new(2, 3, 7), new(0, 3, 5)]);

        SolveResult Count(double tolerance) =>
            Solver.Solve(instance, new SolverOptions { CountOnly = true, Method = method, Tolerance = tolerance });

        Assert.Equal((2, true), ((int)Count(0.000251).SolutionCount, Count(0.000251).IsComplete));
        Assert.Equal(SolveStatus.Infeasible, Count(0.000249).Status);
    }

    [Theory]
    [InlineData(SolverMethod.Auto)]
    [InlineData(SolverMethod.BranchAndPrune)]
    public void NearlyFlatTorsionsDoNotCostAChainItsCount(SolverMethod method)
    {
        // As in a protein, every third torsion is within a degree of flat, and some are flat to the tolerance.
        var random = new SeededRandom(1);
        double NextTorsion(int i) => i % 3 == 1 ? 180 + 0.3 * random.NextGaussian() : random.NextUniform(40, 140);
        Embedding truth = Planted.Chain([.. Enumerable.Range(0, 300).Select(NextTorsion)], random);
        Instance instance = Planted.Dmdgp(truth, Planted.Pairs(303).Where(pair => pair.V - pair.U < 7));

        SolveResult result =
            Solver.Solve(instance, new SolverOptions { CountOnly = true, Method = method, Tolerance = 1e-6 });

        Assert.Equal((2, true), ((int)result.SolutionCount, result.IsComplete));
    }

    [Fact]
    public void ExactDataAreListedAtAFinerToleranceUnlessTheyCannotMeetIt()
    {
        Embedding truth = Planted.Chain(10, new SeededRandom(1));
        Instance exact = Planted.Dmdgp(truth, (0, 6));
        var all = new SolverOptions { Limit = null };

        SolveResult fine = Solver.Solve(exact, all);
        SolveResult usual = Solver.Solve(exact.WithLength(0, 6, truth.Distance(0, 6) + 2e-6), all);

        Assert.Equal((16, true, 1e-10), ((int)fine.SolutionCount, fine.IsComplete, fine.Tolerance));
        Assert.Equal((16, true, 1e-6), ((int)usual.SolutionCount, usual.IsComplete, usual.Tolerance));
    }

    [Fact]
    public void AnchorsTooFlatToTellTheHandCostTheClaim()
    {
        // The last point fits on either side of the anchors, whose middle one is a ten-thousandth out of line.
        var truth = new Embedding(2, [0, 0, 5, 1e-4, 10, 0, 4, 3]);
        Anchor[] anchors = [.. Enumerable.Range(0, 3).Select(v => new Anchor(v, truth[v].ToArray()))];

        SolveResult result = Solver.Solve(
            Planted.Of(truth, [(0, 3), (1, 3), (2, 3)]),
            new SolverOptions { Anchors = anchors, Limit = null, Tolerance = 1e-3 });

        Assert.True(result.SolutionCount == 2 || result.Message.Contains("there may be more"), result.Message);
        Assert.False(result.IsComplete && result.SolutionCount != 2);
    }

    [Theory]
    [InlineData(1e-100)]
    [InlineData(1e-170)]
    [InlineData(1e55)]
    public void LengthsAtTheEdgeOfTheArithmeticAreNeverCalledInfeasible(double unit)
    {
        Instance instance = Planted.Dmdgp(Planted.Chain(8, new SeededRandom(1)), (0, 5), (1, 7))
            .Map(edge => new Edge(edge.U, edge.V, edge.Lower * unit));

        Assert.All(Methods, method =>
            Assert.NotEqual(
                SolveStatus.Infeasible, Search(instance, new SolverOptions { Method = method }).Verdict.Status));
        Assert.Null(new Contradictions(instance, [], 1e-6 * unit).Find(5, default));
    }

    /// <summary>The exact search alone, as the heuristic claims nothing and may take long to fail.</summary>
    private static (Verdict Verdict, SearchReport Report) Search(
        Instance instance, SolverOptions options, Action<Embedding>? onSolution = null)
    {
        var context = new SearchContext(instance, options, onSolution);
        SearchReport report = ExactSearch.Run(context) with { Solutions = context.Sink.Count };
        return (Verdict.Of(options, report), report);
    }
}
