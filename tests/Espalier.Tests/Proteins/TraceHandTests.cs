using Espalier.Numerics;
using Espalier.Proteins;
using Espalier.Runs;

namespace Espalier.Tests.Proteins;

public sealed class TraceHandTests
{
    private readonly SeededRandom random = new(5);

    /// <summary>Each letter is a residue: H in a helix, E in a strand, and a space for a gap.</summary>
    [Theory]
    [InlineData("HHHHHHHHHH", 1)]
    [InlineData("HHHHHHHHHH", 0.1)]
    [InlineData("EEEEEEEEEEEEEEEE", 1)]
    [InlineData("EEEEEEE EEEEEEE EEEEEEE EEEEEEE", 1)]
    [InlineData("HHHHHHEEEEEE HHHHH EEEEEE", 100)]
    public void ATraceIsToldFromItsMirrorImageFromEitherEnd(string shape, double scale)
    {
        Vector3D[] trace = [.. Trace(shape).Select(point => scale * point)];

        foreach (Embedding x in (Embedding[])[Of(trace), Of(Enumerable.Reverse(trace))])
        {
            Func<Embedding, int> hand = HandOf(x, _ => new VertexLabel("CA", "ALA"))!;
            Assert.Equal(1, hand(x));
            Assert.Equal(-1, hand(Mirrored(x)));
        }
    }

    [Fact]
    public void TheSolverGivesItThatHand()
    {
        Embedding truth = Of(Trace("HHHHHHHHEEEEEE"));
        Edge[] edges = [.. Planted.Of(truth, Planted.Pairs(14)).Edges];
        var instance = new Instance(3, 14, edges, labels: Enumerable.Repeat(new VertexLabel("CA"), 14));

        SolveResult result = Solver.Solve(instance, new SolverOptions { Hand = NaturalHand.For(instance) });

        Assert.True(result.HasPreferredHand);
        Assert.Equal(Chirality.Of(truth), Chirality.Of(result.First!));
    }

    [Fact]
    public void ResidueNumbersGiveTheOrderAndNamesTheHand()
    {
        Vector3D[] trace = Trace("HHHHHHHHHHH");
        Embedding x = Of(trace), shuffled = Of(Enumerable.Range(0, 11).Select(v => trace[4 * v % 11]));

        Assert.Equal(1, HandOf(shuffled, v => new VertexLabel("CA", "ALA", $"{4 * v % 11}"))!(shuffled));
        Assert.Equal(-1, HandOf(x, _ => new VertexLabel("CA", "DAL"))!(x));
    }

    [Fact]
    public void WeakEvidenceClaimsNothing()
    {
        Vector3D[] helix = Trace(new string('H', 30));
        Embedding[] traces =
        [
            Of(helix[..5]),
            Of(helix.Where((_, i) => i % 2 == 0)),
            Of(Trace("HHH HHH HHH HHH HHH HHH")),
            Of([.. helix, .. helix.Select(point => new Vector3D(100 - point.X, point.Y, point.Z))]),
        ];

        Assert.All(traces, x => Assert.Equal(0, HandOf(x, _ => new VertexLabel("CA", "ALA"))!(x)));
    }

    [Fact]
    public void ContactsBetweenBetaCarbonsAreNoTrace()
    {
        Embedding x = Of(Trace(new string('H', 30)));

        Assert.Null(HandOf(x, v => v < 20 ? new VertexLabel("CA", "GLY") : new VertexLabel("CB", "ALA")));
        Assert.Null(HandOf(x, v => new VertexLabel(v < 8 ? "CA" : "CB")));
    }

    private static Func<Embedding, int>? HandOf(Embedding x, Func<int, VertexLabel> labelOf) =>
        NaturalHand.For(new Instance(3, x.VertexCount, [], labels: Enumerable.Range(0, x.VertexCount).Select(labelOf)));

    private static Embedding Of(IEnumerable<Vector3D> points) =>
        new(3, [.. points.SelectMany(point => (double[])[point.X, point.Y, point.Z])]);

    private static Embedding Mirrored(Embedding x) => new(3, SolutionSink.Mirror([.. x.Coordinates], 3));

    /// <summary>Grows a trace by the angles and torsions of its shape, with some scatter.</summary>
    private Vector3D[] Trace(string shape)
    {
        List<Vector3D> points = [new(0, 0, 0), new(3.8, 0, 0), new(3.8, 3.8, 0)];
        foreach (char kind in shape[3..])
        {
            (double sinAngle, double cosAngle) = Scattered(kind == 'H' ? 91 : 122, 3);
            (double sin, double cos) = Scattered(kind == 'H' ? 50 : -160, 6);
            Vector3D axis = Unit(points[^1] - points[^2]), normal = Unit((points[^2] - points[^3]).Cross(axis));
            points.Add(points[^1] + 3.8 * (sinAngle * (cos * normal.Cross(axis) + sin * normal) - cosAngle * axis));
        }

        return [.. points.Where((_, i) => shape[i] != ' ')];

        (double Sin, double Cos) Scattered(double degrees, double deviation) =>
            double.SinCosPi((degrees + deviation * random.NextGaussian()) / 180);

        static Vector3D Unit(Vector3D v) => 1 / Math.Sqrt(v.Dot(v)) * v;
    }
}
