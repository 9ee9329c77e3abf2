using Espalier.Generation;
using Espalier.Tests.Theory;
using Espalier.Theory;

namespace Espalier.Tests.Generation;

public sealed class RecipeTests
{
    [Theory]
    [InlineData(1, ChainPruning.Constant, null, null, 2, 2)]
    [InlineData(3, ChainPruning.Constant, 6, 9, 8, 8)]
    [InlineData(7, ChainPruning.Constant, null, null, 2, 2)]
    [InlineData(2, ChainPruning.Runs, null, null, 2, 8)]
    [InlineData(3, ChainPruning.Runs, null, 8, 2, 32)]
    [InlineData(3, ChainPruning.Linear, null, 7, 8, 8)]
    [InlineData(12, ChainPruning.None, null, null, 256, 256)]
    public void AChainHasTheTreeOfItsCase(int k, ChainPruning pruning, int? v0, int? span, int solutions, int width)
    {
        GeneratedInstance chain =
            new ChainRecipe(20) { Dimension = k, Pruning = pruning, V0 = v0, Span = span }.Generate();
        (List<Embedding> found, SolveResult result) = Specimen.Search(chain.Instance);
        Assert.Equal((solutions, width), (found.Count, result.NodesPerLevel!.Max()));
        Assert.Contains(found, x => Specimen.AreSame(x, chain.Truth));
    }

    [Fact]
    public void ALongChainIsWellConditioned()
    {
        GeneratedInstance chain = new ChainRecipe(20_000).Generate();
        Embedding rebuilt = Discretization.Embed(chain.Instance, Chirality.Of(chain.Truth));
        Assert.InRange(Verifier.Check(chain.Instance, rebuilt).MaxError, 0, 1e-11);
    }

    [Theory]
    [InlineData(1, 0.01)]
    [InlineData(2, 0.05)]
    [InlineData(3, 0.2)]
    [InlineData(5, 0.5)]
    public void SensorsHaveExactlyThePairsWithinTheRadius(int k, double radius)
    {
        GeneratedInstance network = new SensorRecipe(200) { Dimension = k, Radius = radius }.Generate();
        Embedding x = network.Truth;
        Edge[] expected =
        [
            .. from v in Enumerable.Range(0, x.VertexCount)
            from u in Enumerable.Range(0, v)
            where x.Distance(u, v) < radius
            select new Edge(u, v, x.Distance(u, v)),
        ];
        Assert.Equal(expected, network.Instance.Edges.ToArray());
        Assert.Equal(x.VertexCount, expected.SelectMany(edge => new[] { edge.U, edge.V }).Distinct().Count());
        Assert.Equal(x.VertexCount < 200, network.Warnings.Count > 0);
    }

    [Fact]
    public void NoisyIntervalsHoldTheTruth()
    {
        GeneratedInstance network = new SensorRecipe(100) { Noise = 0.1 }.Generate();
        Assert.InRange(Verifier.Check(network.Instance, network.Truth).MaxError, 0, 1e-15);
        Assert.All(network.Instance.Edges.ToArray(), edge => Assert.Equal(1.1 / 0.9, edge.Upper / edge.Lower, 9));
    }

    [Fact]
    public void AnchoredSensorsAreSolvedInPlace()
    {
        using var box = new Sandbox();
        string file = box.PathOf("s.txt"), start = box.PathOf("a.csv");
        string truth = box.PathOf("t.csv"), found = box.PathOf("f.csv");
        Sandbox.Espalier("generate", "sensors", 80, "--dim", 2, "--start", start, "--truth", truth, "-o", file);
        Assert.Equal(0, Sandbox.Espalier("solve", file, "--dim", 2, "--start", start, "-o", found).Code);
        Assert.Equal(81, File.ReadLines(found).Count());
        Assert.Equal(Numbers(truth), Numbers(found), (a, b) => Math.Abs(a - b) < 1e-9);

        static IEnumerable<double> Numbers(string path) =>
            File.ReadLines(path).Skip(1).SelectMany(row => row.Split(',')).Select(text => double.Parse(text, null));
    }

    [Theory]
    [InlineData("chain")]
    [InlineData("sensors")]
    public void TheSeedDecidesTheOutput(string kind)
    {
        Assert.Equal(Output(7), Output(7));
        Assert.NotEqual(Output(7), Output(8));

        string Output(int seed) => Sandbox.Espalier("generate", kind, 30, "--seed", seed).Output;
    }

    [Theory]
    [InlineData("chain 3", "more than K")]
    [InlineData("chain 9 --span 3", "span")]
    [InlineData("chain 2.5", "whole number")]
    [InlineData("chain 9 --truth OUT", "would replace the output")]
    [InlineData("sensors 9 --radius 1e-9", "No two points")]
    [InlineData("sensors 9 --anchors 3", "--start")]
    [InlineData("subset-sum 1,x", "'x'")]
    [InlineData("subset-sum 1,0", "positive")]
    [InlineData("subset-sum 1,2000000", "times another")]
    public void BadRequestsAreRefusedAndLoseNothing(string request, string cause)
    {
        using var box = new Sandbox();
        string kept = box.Write("kept.csv", "earlier");
        Run run = Sandbox.Espalier(
            [.. $"generate {request} -o OUT".Split(' ').Select(word => word == "OUT" ? kept : word)]);
        Assert.Equal((2, "earlier"), (run.Code, File.ReadAllText(kept)));
        Assert.Contains(cause, run.Error);
    }
}
