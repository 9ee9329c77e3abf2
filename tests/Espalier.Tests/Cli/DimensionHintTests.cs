using Espalier.Numerics;

namespace Espalier.Tests.Cli;

public sealed class DimensionHintTests : IDisposable
{
    private readonly Sandbox sandbox = new();
    private readonly SeededRandom random = new(11);

    public void Dispose() => sandbox.Dispose();

    [Theory]
    [InlineData(4, 3, 2, "R")]
    [InlineData(12, 3, 2, "F3")]
    [InlineData(12, 2, 1, "R")]
    [InlineData(15, 4, 3, "F2")]
    [InlineData(20, 7, 2, "R")]
    [InlineData(7, 6, 2, "R")]
    [InlineData(100, 3, 2, "F3")]
    public void AMatrixNamesTheDimensionThatWouldDo(int count, int truth, int asked, string format)
    {
        Write(Complete(count, truth), format);

        Run run = sandbox.Run($"solve @in.txt --dim {asked} --json");

        Assert.Equal(1, run.Code);
        Assert.Contains($"--dim {truth}.", MessageOf(run));
        Assert.Equal(0, sandbox.Run($"solve @in.txt --dim {truth} --json").Code);
    }

    [Fact]
    public void SoDoesASparseChain()
    {
        Embedding chain = Planted.Chain(60, random);
        Write(Planted.Dmdgp(chain, Planted.Within(chain, 6)), "R");

        Assert.Contains("--dim 3.", sandbox.Run("solve @in.txt --dim 2").Error);
    }

    [Theory]
    [InlineData(1.05)]
    [InlineData(10)]
    public void ABlunderThatNoDimensionMendsNamesNone(double factor)
    {
        Instance instance = Complete(12, 2);
        Write(instance.WithLength(0, 1, factor * instance.Edges[0].Lower), "R");

        Run run = sandbox.Run("solve @in.txt --dim 2 --json");

        Assert.Equal(1, run.Code);
        Assert.DoesNotContain("dim", MessageOf(run));
    }

    [Fact]
    public void TheLibraryNamesTheDimensionAndNoOption()
    {
        string message = Solver.Solve(Complete(6, 3).InDimension(2)).Message;

        Assert.EndsWith("can be met in 3 dimensions.", message);
        Assert.DoesNotContain("--", message);
    }

    [Theory]
    [InlineData(4, 2, "R", "in a plane")]
    [InlineData(4, 2, "F2", "in a plane")]
    [InlineData(9, 2, "F2", "in a plane")]
    [InlineData(200, 2, "F3", "in a plane")]
    [InlineData(3, 1, "R", "on a line")]
    [InlineData(8, 1, "F2", "on a line")]
    public void AFlatResultSuggestsAMapUnlessTheDimensionWasGiven(int count, int truth, string format, string words)
    {
        Write(Complete(count, truth), format);

        Assert.Matches($"{words}.*--dim 2", MessageOf(sandbox.Run("solve @in.txt --json")));
        Assert.Contains("--dim 2", sandbox.Run("solve @in.txt --seed 2").Error);
        Assert.DoesNotContain("--dim", MessageOf(sandbox.Run("solve @in.txt --dim 3 --json")));
    }

    [Theory]
    [InlineData(3, 2, "R")]
    [InlineData(4, 3, "R")]
    [InlineData(30, 3, "F1")]
    public void ATriangleOrASolidSuggestsNothing(int count, int truth, string format)
    {
        Write(Complete(count, truth), format);

        Assert.Equal("Found 1 solution.", MessageOf(sandbox.Run("solve @in.txt --json")));
    }

    [Theory]
    [InlineData(0, true)]
    [InlineData(0.15, false)]
    public void ABestFitIsFlatWithinItsNoise(double thickness, bool isFlat)
    {
        double[] points = [.. Enumerable.Range(0, 60).Select(i => (i % 3 == 2 ? thickness : 1) * Coordinate())];
        Instance exact = Planted.Of(new Embedding(3, points), Planted.Pairs(20));
        Instance noisy = exact.WithEdges(
            exact.Edges.ToArray().Select(edge => new Edge(edge.U, edge.V, edge.Lower + 0.05 * random.NextGaussian())));
        Write(noisy.WithLength(0, 1, exact.Edges[0].Lower + 3), "F3");

        Assert.Equal(isFlat, MessageOf(sandbox.Run("solve @in.txt --best-fit --json")).Contains("--dim 2"));
    }

    private static string MessageOf(Run run) => run.Json.GetProperty("message").GetString()!;

    private double Coordinate() => random.NextUniform(0, 40);

    private Instance Complete(int count, int dimension) => Planted.Of(
        new Embedding(dimension, [.. Enumerable.Range(0, count * dimension).Select(_ => Coordinate())]),
        Planted.Pairs(count));

    private void Write(Instance instance, string format) => sandbox.Write(
        "in.txt",
        "i j distance\n" + string.Concat(
            instance.Edges.ToArray().Select(edge => $"{edge.U} {edge.V} {edge.Lower.ToString(format, null)}\n")));
}
