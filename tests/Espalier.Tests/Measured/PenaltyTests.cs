using Espalier.Heuristic.Refinement;
using Espalier.Numerics;
using Espalier.Verification;

namespace Espalier.Tests.Measured;

public sealed class PenaltyTests
{
    private const int Points = 9;

    [Theory]
    [InlineData(4, double.PositiveInfinity, 0)]
    [InlineData(4, 0.3, 0.1)]
    [InlineData(6, 0.3, 0)]
    public void DistanceGradientMatchesFiniteDifferences(int stride, double delta, double allowance)
    {
        var random = new SeededRandom(stride);
        Edge[] edges = RandomEdges(random);
        var loss = new DistanceLoss(delta, allowance);
        AssertGradient(Planted.Cloud(Points, stride, random), (x, gradient) => loss.Add(edges, stride, x, gradient));
    }

    [Fact]
    public void TorsionGradientMatchesFiniteDifferences()
    {
        TorsionRange[] ranges =
            [new(0, 1, 2, 3, 60, 5), new(4, 2, 7, 1, 170, 0, EitherSign: true), new(8, 6, 5, 3, -100, 10)];
        Embedding at = Planted.Cloud(Points, 4, new SeededRandom(1));
        AssertGradient(at, (x, gradient) => new TorsionLoss(1.5).Add(ranges, x, gradient));
    }

    [Fact]
    public void WideKernelAgreesWithItsScalarTwin()
    {
        var random = new SeededRandom(2);
        Edge[] edges = RandomEdges(random);
        Embedding x = Planted.Cloud(Points, 4, random);
        double[] wide = new double[4 * Points], scalar = new double[4 * Points];
        var loss = new DistanceLoss(HuberDelta: 0.5, Allowance: 0.05);
        Penalty fast = loss.Add(edges, 4, x.Coordinates, wide);
        Penalty plain = loss.AddOneByOne(edges, 4, x.Coordinates, scalar);
        Assert.Equal(plain.Value, fast.Value, 1e-12);
        Assert.Equal(plain.MaxViolation, fast.MaxViolation, 1e-12);
        Assert.All(wide.Zip(scalar), pair => Assert.Equal(pair.Second, pair.First, 1e-12));
    }

    [Theory]
    [InlineData(-70, -70, false, 0)]
    [InlineData(-70, 70, false, 130)]
    [InlineData(-70, 70, true, 0)]
    [InlineData(175, -170, false, 5)]
    public void VerifierMeasuresPlantedTorsions(double planted, double middle, bool eitherSign, double error)
    {
        Embedding x = Planted.Chain([planted], new SeededRandom(3));
        Assert.Equal(error, TorsionVerifier.MaxError([new TorsionRange(0, 1, 2, 3, middle, 10, eitherSign)], x), 1e-9);
    }

    private static Edge[] RandomEdges(SeededRandom random) =>
    [
        .. from pair in Planted.Pairs(Points).Skip(1)
           let lower = random.NextUniform(0, 4)
           select new Edge(
               pair.U, pair.V, lower, lower + (random.Next(3) switch { 0 => 0, 1 => 1, _ => double.PositiveInfinity })),
    ];

    private static void AssertGradient(Embedding at, Func<double[], double[], Penalty> loss)
    {
        const double step = 1e-6;
        double[] x = [.. at.Coordinates], gradient = new double[x.Length];
        Assert.True(loss(x, gradient).Value > 0.1);
        Assert.All(Enumerable.Range(0, x.Length), i =>
            Assert.Equal((Moved(i, step) - Moved(i, -step)) / (2 * step), gradient[i], 1e-5));

        double Moved(int i, double by) => loss([.. x[..i], x[i] + by, .. x[(i + 1)..]], new double[x.Length]).Value;
    }
}
