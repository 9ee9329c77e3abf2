using Espalier.Verification;

namespace Espalier.Tests.Soundness;

public class ContradictionTests
{
    private static readonly string[] Names = ["pump", "shed", "barn", "mill", "pond"];

    [Fact]
    public void APathShorterThanTheDistanceBetweenItsEndsIsNamed()
    {
        Edge[] ring = [new(0, 1, 2), new(1, 2, 1, 3), new(2, 3, 2), new(0, 3, 7.5), new(3, 4, 1)];

        SolveResult result = Solver.Solve(new Instance(3, 5, ring, Names));

        Assert.Equal(SolveStatus.Infeasible, result.Status);
        Assert.Equal(
            "The path from pump through shed and barn to mill is at most 7 long, but d(pump, mill) is 7.5.",
            result.Message);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(100)]
    public void APathShorterThanItsAnchorsAreApartIsNamed(int anchorCount)
    {
        // Of so many anchors, only a few get distances to the others.
        Anchor[] anchors = [.. Enumerable.Range(0, anchorCount).Select(i => new Anchor(2 + i, [10 * i, i % 7]))];
        int near = 2 + anchorCount / 2 - 1;
        var instance = new Instance(2, 2 + anchorCount, [new(near, 0, 3), new(0, 1, 3), new(1, near + 1, 3)]);

        SolveResult result = Solver.Solve(instance, new SolverOptions { Anchors = anchors });

        Assert.Equal(SolveStatus.Infeasible, result.Status);
        Assert.StartsWith($"The path from {near + 1} through 1 and 2 to {near + 2} is at most 9 long", result.Message);
    }

    [Theory]
    [InlineData(0.0999, false)]
    [InlineData(0.1001, true)]
    public void APathMayStretchByTheToleranceOfEachDistance(double tolerance, bool canClose)
    {
        var ring = new Instance(2, 4, [new(0, 1, 2), new(1, 2, 2), new(2, 3, 2), new(0, 3, 6.4)]);

        Assert.Equal(canClose, new Contradictions(ring, [], tolerance).Find(null, default) is null);
    }

    [Fact]
    public void ACliqueThatNeedsAnotherDimensionIsNamed()
    {
        Instance tetrahedron = new(2, 4, Planted.Pairs(4).Select(pair => new Edge(pair.U, pair.V, 3)));

        Assert.Equal(
            "The distances among 1, 2, 3 and 4 contradict each other: "
                + "d(1, 4) is 3, but the others make it 0 or 5.196152.",
            new Contradictions(tetrahedron, [], 1e-3).Find(3, default)?.Sentence);
    }
}
