using Espalier.Exact.Polishing;
using Espalier.Geometry;
using Espalier.Heuristic.Refinement;
using Espalier.Heuristic.Sampling;
using Espalier.Numerics;
using Espalier.Rigidity;
using Espalier.Runs;

namespace Espalier.Tests.Measured;

/// <summary>By counted work and by a token that is cancelled already, so that no clock is involved.</summary>
public sealed class WorkAndStopTests
{
    [Fact]
    public void EveryLongStepLooksAtTheToken()
    {
        var stop = new CancellationToken(canceled: true);
        var random = new SeededRandom(1);
        Embedding truth = Planted.Chain(8, random);
        Instance instance = Planted.Of(truth, Planted.Pairs(8));
        var network = new Network(instance, []);
        var budget = new WorkBudget(long.MaxValue, stop);
        Action[] steps =
        [
            () => OrderFinder.Find(instance, stop),
            () => GrowthOrder.Find(network, start: null, random, stop),
            () => TorsionChain.Build(instance, [new(3, 2, 1, 0, 60, 10)], stop),
            () => new Trilateration(3, null, stop).TryIntersect(instance.EdgesEndingAt(7), truth.Coordinates, out _),
            () => new DriftControl(instance, Tolerances.Of(instance, null), stop).Relax(7, new double[24], 1),
            () => new PivotMds(network, budget, random).Draw(),
            () => new Beam(network, new BeamSettings(1, 0.1, 0.1, 2), budget, random).Grow([0, 1, 2, 3, 4, 5, 6, 7]),
            () => new PatchCutter(network, stop).CutWhole(new Patch()),
            () => Mds.Classical([[0, 1], [1, 0]], 1, random, stop),
            () => PowerIteration.Eigenpairs([[1]], 1, 1, random, stop),
        ];

        Assert.All(steps, step => Assert.Throws<OperationCanceledException>(step));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    public void TheBeamsWorkAboutHubsGrowsInProportion(int hubs)
    {
        Assert.InRange(WorkFor(16_000), 1, 5 * WorkFor(4000));

        long WorkFor(int count)
        {
            var random = new SeededRandom(1);
            Embedding truth = Planted.Cloud(count, 3, random);
            IEnumerable<(int, int)> pairs =
                from v in Enumerable.Range(0, count) from u in Enumerable.Range(0, Math.Min(v, hubs)) select (u, v);
            var network = new Network(Planted.Of(truth, pairs).Rounded(3), []);
            var budget = new WorkBudget(long.MaxValue, CancellationToken.None);
            var settings = new BeamSettings(Width: 1, Tolerance: 6e-3, Resolution: 0.1, Samples: 2);
            Assert.NotNull(new Beam(network, settings, budget, random).Grow([.. Enumerable.Range(0, count)]));
            return budget.Spent;
        }
    }

    [Fact]
    public void AHubMovesWithItsBallOnlyWhileFewNeighboursHoldIt()
    {
        const int count = 2000;
        Embedding truth = Planted.Cloud(count, 1, new SeededRandom(1));
        Instance star = Planted.Of(truth, Enumerable.Range(2, count - 2).Select(v => (1, v)));
        var cutter = new PatchCutter(new Network(star, []), CancellationToken.None);

        Assert.Equal(1, cutter.CutBall([2], 12, new Patch()).Moving);
        Array.Fill(cutter.IsAbsent, true, 100, count - 100);
        Assert.Equal(12, cutter.CutBall([2], 12, new Patch()).Moving);

        Assert.NotEqual(truth[1][0], HubAfterDriftAt(2));
        Assert.Equal(truth[1][0], HubAfterDriftAt(count - 1));

        double HubAfterDriftAt(int v)
        {
            double[] points = [.. truth.Coordinates];
            points[v] += 1e-7;
            new DriftControl(star, Tolerances.Of(star, null), CancellationToken.None).Relax(v, points, 1e-7);
            Assert.Equal(truth.Distance(1, v), Math.Abs(points[v] - points[1]), 1e-12);
            return points[1];
        }
    }
}
