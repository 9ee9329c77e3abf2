using Espalier.Heuristic.Refinement;
using Espalier.Heuristic.Sampling;
using Espalier.Numerics;
using Espalier.Rigidity;

namespace Espalier.Tests.Search;

public sealed class GraphWalkTests
{
    private const int Count = 40;

    [Fact]
    public void ABallTakesTheNearestVerticesThatMayJoin()
    {
        Instance graph = RandomGraph(seed: 1, density: 0.1);
        var ball = new Ball(graph);
        for (int centre = 0; centre < Count; centre++)
        {
            int[] steps = StepsFrom(centre, graph, MayJoin);
            int reachable = steps.Count(step => step < Count);
            ball.Clear();
            ball.Add(centre);
            foreach (int size in (int[])[3, 12, Count])
            {
                ball.Grow(size, MayJoin);

                Assert.InRange(ball.Vertices.Count, Math.Min(size, reachable), reachable);
                Assert.Equal(steps.Order().Take(ball.Vertices.Count), ball.Vertices.Select(v => steps[v]));
                Assert.Equal(Enumerable.Range(0, Count).Select(v => ball.Vertices.IndexOf(v) + 1), ball.Slots);
            }
        }

        static bool MayJoin(int v) => v % 5 != 0;
    }

    [Fact]
    public void ATrilaterationOrderTakesTheBestHeldUntilNoneHasK()
    {
        for (int seed = 0; seed < 20; seed++)
        {
            Instance graph = RandomGraph(seed, density: 0.12);
            var order = new TrilaterationOrder(graph, CancellationToken.None);
            order.GrowFrom(7, 8, 9, 10);
            order.Clear();

            order.GrowFrom(0, 1, 2, 3);

            List<int> sequence = order.Sequence;
            Assert.Equal([0, 1, 2, 3], sequence[..4]);
            Assert.Distinct(sequence);
            Assert.InRange(MaxPlacedNeighbours(graph, sequence), 0, 1);
            for (int place = 4; place < sequence.Count; place++)
            {
                // Neighbours beyond the last queue count no more.
                int wanted = Math.Clamp(MaxPlacedNeighbours(graph, sequence[..place]), 2, 8);
                Assert.InRange(NeighboursAmong(graph, sequence[place], sequence[..place]), wanted, Count);
            }
        }
    }

    [Fact]
    public void AGrowthOrderTakesEveryVertexAndIsNotHeldByLowerBounds()
    {
        for (int seed = 0; seed < 20; seed++)
        {
            Instance held = RandomGraph(seed, density: 0.03 + 0.01 * seed);
            Instance all = held.WithEdges(Planted.Pairs(Count).Select(pair =>
                held.TryGetEdge(pair.U, pair.V, out Edge edge)
                    ? edge
                    : new Edge(pair.U, pair.V, 0.1, double.PositiveInfinity)));
            var network = new Network(all, []);

            int[] order = GrowthOrder.Find(network, start: 5, new SeededRandom(seed), CancellationToken.None);

            int[] counts = [.. order.Select((v, place) => NeighboursAmong(held, v, [.. order[..place]]))];
            Assert.Equal(5, order[0]);
            Assert.Equal(Enumerable.Range(0, Count), order.Order());
            Assert.All(counts, (count, place) =>
                Assert.InRange(count, Math.Min(MaxPlacedNeighbours(held, [.. order[..place]]), 3), Count));
            Assert.Equal(
                counts.Index().All(entry => entry.Item >= Math.Min(entry.Index, 2)),
                GrowthOrder.IsDiscretizable(network, order));
        }
    }

    private static Instance RandomGraph(int seed, double density)
    {
        var random = new SeededRandom(seed);
        Embedding points = Planted.Cloud(Count, 2, random);
        return Planted.Of(points, Planted.Pairs(Count).Where(_ => random.NextDouble() < density));
    }

    private static int NeighboursAmong(Instance graph, int v, List<int> placed) =>
        placed.Count(w => graph.TryGetEdge(v, w, out _));

    private static int MaxPlacedNeighbours(Instance graph, List<int> placed) =>
        Enumerable.Range(0, Count).Except(placed).Select(v => NeighboursAmong(graph, v, placed)).DefaultIfEmpty().Max();

    /// <summary>Bellman and Ford. A vertex out of reach gets <see cref="Count"/>.</summary>
    private static int[] StepsFrom(int centre, Instance graph, Predicate<int> mayJoin)
    {
        int[] steps = [.. Enumerable.Range(0, Count).Select(v => v == centre ? 0 : Count)];
        for (int round = 0; round < Count; round++)
        {
            foreach (Edge edge in graph.Edges)
            {
                Step(edge.U, edge.V);
                Step(edge.V, edge.U);
            }
        }

        return steps;

        void Step(int from, int to)
        {
            if (mayJoin(to))
            {
                steps[to] = Math.Min(steps[to], steps[from] + 1);
            }
        }
    }
}
