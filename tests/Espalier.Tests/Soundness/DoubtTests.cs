using Espalier.Exact;
using Espalier.Numerics;
using Espalier.Runs;
using Espalier.Tests.Measured;

namespace Espalier.Tests.Soundness;

/// <summary>Branches in doubt have a budget, and using it up costs nothing but the claim.</summary>
public class DoubtTests
{
    [Fact]
    public void DoubtsDoNotCrowdOutTheTruth()
    {
        // Every other torsion is so nearly flat that both its sides almost fit, and the chain is too long to enclose.
        var random = new SeededRandom(1);
        double NextTorsion(int i) => i % 2 == 1 ? 180 + 0.02 * random.NextGaussian() : random.NextUniform(40, 140);
        Embedding truth = Planted.Chain([.. Enumerable.Range(0, 120).Select(NextTorsion)], random);
        int[] order = [.. Enumerable.Range(0, truth.VertexCount)];
        random.Shuffle(order);
        Instance instance = Planted.Dmdgp(truth, Planted.Pairs(order.Length).Where(pair => pair.V - pair.U == 5));
        var solutions = new List<Embedding>();

        var options = new SolverOptions { Limit = null, Method = SolverMethod.BranchAndPrune };
        SolveResult result = Solver.Solve(instance.Reordered(order), options, solutions.Add);

        var shuffled = new Embedding(3, [.. order.SelectMany(v => truth[v].ToArray())]);
        Assert.Contains("there may be more", result.Message);
        Assert.Contains(solutions, solution => Planted.Distortion(solution, shuffled) < 1e-3);
    }

    [Fact]
    public void NearFitsOfALongJoinThatTheNextDistanceRulesOutLeaveNoDoubt()
    {
        Instance instance = Planted.Dmdgp(Planted.Chain(30, new SeededRandom(1)), (0, 28), (0, 29));

        SolveResult result = Solver.Solve(instance, new SolverOptions { CountOnly = true, Tolerance = 1e-7 });

        Assert.Equal((2, true), ((int)result.SolutionCount, result.IsComplete));
    }

    [Fact]
    public void ANoThatTakesMoreThanAHastySearchIsStillProven()
    {
        // The long distance is so little off that only an enclosure of the whole chain rules it out.
        Embedding truth = Planted.Chain(40, new SeededRandom(1));
        Instance instance = Planted.Dmdgp(truth, Enumerable.Range(0, 36).Select(v => (v, v + 4)))
            .WithLength(0, 39, truth.Distance(0, 39) + 0.003)
            .Rounded(6);

        Assert.False(ExactSearch.Run(new SearchContext(instance, new SolverOptions(), null)).IsExhaustive);
        Assert.Equal(SolveStatus.Infeasible, Solver.Solve(instance).Status);
    }
}
