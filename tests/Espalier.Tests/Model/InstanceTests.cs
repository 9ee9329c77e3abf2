using Espalier.Numerics;

namespace Espalier.Tests.Model;

public class InstanceTests
{
    [Fact]
    public void EdgesInAnyOrderAndDirectionAreSortedOnce()
    {
        Edge[] sorted = [.. Planted.Pairs(12).Select(pair => new Edge(pair.U, pair.V, pair.U + 0.5 * pair.V))];
        Edge[] given = [.. sorted, .. sorted.Select(edge => edge with { U = edge.V, V = edge.U }), .. sorted[..9]];
        new SeededRandom(1).Shuffle(given);

        Assert.Equal(sorted, new Instance(3, 12, given).Edges.ToArray());
    }

    [Theory]
    [InlineData(1, 1, 1, 1)]
    [InlineData(0, 3, 1, 1)]
    [InlineData(0, 2, -1, 1)]
    [InlineData(0, 2, 2, 1)]
    [InlineData(0, 2, 1, double.NaN)]
    [InlineData(1, 0, 5, 5)]
    public void AnUnsoundOrConflictingEdgeIsRefused(int u, int v, double lower, double upper) =>
        Assert.Throws<ArgumentException>(() => new Instance(2, 3, [new Edge(0, 1, 1), new Edge(u, v, lower, upper)]));

    [Theory]
    [InlineData(3.5, 3.5, 0, 1e-6, 1e-6)]
    [InlineData(3.5e-10, 3.5e-10, 0, 1e-16, 1e-16)]
    [InlineData(3.5, 4.5, 0, 1e-3, 1e-3)]
    [InlineData(3.512, 3.512, 1e-3, 1e-6, 2e-3)]
    [InlineData(35e8, 35e8, 0, 1e-3, 1e-3)]
    public void TheDefaultToleranceFollowsTheData(
        double lower, double upper, double rounding, double strict, double relaxed)
    {
        var tolerances = Tolerances.Of(new Instance(1, 2, [new Edge(0, 1, lower, upper)], rounding: rounding));

        Assert.Equal(1, tolerances.Strict / strict, 1e-12);
        Assert.Equal(1, tolerances.Relaxed / relaxed, 1e-12);
    }
}
