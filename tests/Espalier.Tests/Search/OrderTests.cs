using Espalier.Numerics;
using Espalier.Rigidity;

namespace Espalier.Tests.Search;

public class OrderTests
{
    [Theory]
    [InlineData(1, 60, 0.25)]
    [InlineData(2, 3000, 0.06)]
    [InlineData(3, 600, 0.3)]
    public void AnchorsPutANetworkInNoOrderWhereItWas(int k, int count, double radius)
    {
        var random = new SeededRandom(k);
        var truth = new Embedding(k, [.. Enumerable.Range(0, count * k).Select(_ => random.NextDouble())]);
        Anchor[] anchors = [.. Enumerable.Range(10, k + 3).Select(v => new Anchor(v, truth[v].ToArray()))];

        (SolveResult result, List<Embedding> solutions) = Planted.Solve(
            Planted.Of(truth, Planted.Within(truth, radius)), new SolverOptions { Anchors = anchors, Limit = null });

        Assert.Equal(VertexOrder.Reordered, result.Order);
        Assert.Equal(truth.Coordinates.ToArray(), Assert.Single(solutions).Coordinates.ToArray(), (a, b) =>
            Math.Abs(a - b) < 1e-9);
    }

    [Fact]
    public void RoundingDoesNotBuildUpAlongAStrip()
    {
        var random = new SeededRandom(1);
        var truth = new Embedding(
            2,
            [
                .. Enumerable
                    .Range(0, 20_000)
                    .SelectMany(v => (double[])[v / 5 + random.NextDouble(), v % 5 + random.NextDouble()]),
            ]);
        IEnumerable<(int, int)> pairs =
            from v in Enumerable.Range(0, truth.VertexCount)
            from back in Enumerable.Range(1, Math.Min(v, 14))
            where truth.Distance(v - back, v) < 2.9
            select (v - back, v);

        SolveResult result = Solver.Solve(Planted.Of(truth, pairs));

        Assert.Equal(SolveStatus.Solved, result.Status);
        Assert.InRange(result.MaxError, 0, 1e-7);
    }

    [Fact]
    public void AMissingDiscretizationDistanceIsNamed()
    {
        Embedding truth = Planted.Cloud(8, 3, new SeededRandom(1));

        SolveResult result = Solver.Solve(Planted.Of(truth, Planted.Pairs(8).Except([(4, 6)])));

        Assert.Equal((VertexOrder.Ddgp, "there is no distance between 5 and 7"), (result.Order, result.OrderDefect));
        Assert.InRange(Planted.Distortion(truth, result.First!), 0, 1e-10);
    }

    [Fact]
    public void ADegenerateSimplexIsNamedAndWorkedAround()
    {
        var truth = new Embedding(3, [0, 1, 5, 0, 0, 0, 1, 0, 0, 3, 0, 0, 1, 2, 3, -2, 1, 1]);

        SolveResult result = Solver.Solve(Planted.Of(truth, Planted.Pairs(6)));

        Assert.Equal("the simplex of 2, 3 and 4 is degenerate", result.OrderDefect);
        Assert.InRange(Planted.Distortion(truth, result.First!), 0, 1e-7);
    }

    [Fact]
    public void WithoutAnOrderTheVerticesThatLackDistancesAreNamed()
    {
        Instance instance = Planted.Of(
            Planted.Cloud(9, 3, new SeededRandom(1)), [.. Planted.Pairs(7), (0, 7), (1, 7), (7, 8), (2, 8)]);

        int[] sequence = OrderFinder.Find(instance, CancellationToken.None);

        Assert.Equal(
            "vertices 8 and 9 each have fewer than 3 distances to the rest",
            OrderFinder.DescribeStranded(instance, sequence));
    }

    [Fact]
    public void AnOrderIsFoundWheneverOneWasPlanted()
    {
        for (int seed = 0; seed < 100; seed++)
        {
            // With exactly K earlier neighbours each, few cliques can start an order.
            var random = new SeededRandom(seed);
            int[] ids = [.. Enumerable.Range(0, 30)];
            random.Shuffle(ids);
            (int, int)[] pairs =
            [
                .. ids.Index().SelectMany(v => random.Distinct(v.Index, 3).Select(u => (ids[(int)u], v.Item))),
            ];
            Instance instance = Planted.Of(Planted.Cloud(30, 3, random), pairs);

            int[] order = OrderFinder.Find(instance, CancellationToken.None);

            Assert.Equal(30, order.Distinct().Count());
            Assert.True(Axioms.IsDdgp(instance.Reordered(order)));
        }
    }
}
