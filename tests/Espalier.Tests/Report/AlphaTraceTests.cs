using Espalier.Numerics;
using Espalier.Reports.Pages;

namespace Espalier.Tests.Report;

public sealed class AlphaTraceTests
{
    [Theory]
    [InlineData("1 2 3 4 5 6", 1, "0 1 2 3 4 5")]
    [InlineData("1 2 3 4 5 6", 0.1, "0 1 2 3 4 5")]
    [InlineData("1 2 3 1 2 3", 1, "0 1 2|3 4 5")]
    [InlineData("1 2 5 6 7 9", 1, "0 1|2 3 4")]
    [InlineData("6 5 4 3 2 1", 1, "5 4 3 2 1 0")]
    [InlineData("1 2 3 4 5 6", 2, "")]
    public void RunsFollowTheResidueNumbersInAnyMetricUnit(string numbers, double unit, string runs) =>
        Assert.Equal(runs, RunsOf(numbers.Split(' '), [.. Helix(6).Select(at => unit * at)]));

    [Fact]
    public void WithoutNumbersALongStepIsAGap()
    {
        Vector3D[] helix = Helix(9);
        Assert.Equal("0 1 2|3 4 5 6", RunsOf([.. Enumerable.Repeat("", 7)], [.. helix[..3], .. helix[5..]]));
    }

    [Fact]
    public void HelicesAndPairedStrandsAreToldFromCoil()
    {
        string[] shapes = SecondaryStructure.Of([Helix(10), Strand(y: 20), Strand(y: 24.8), Strand(y: 50)]);
        Assert.Equal(["chhhhhhhhc", "ssssss", "ssssss", "cccccc"], shapes);
    }

    [Fact]
    public void ThinningKeepsTheWholeBackbone()
    {
        const int count = 30_000;
        var pose = new Pose("", [.. Enumerable.Range(0, 3 * count).Select(i => (double)(i / 3))], []);
        int[] alphas = [.. Enumerable.Range(0, count).Where(v => v % 10 == 1)];
        Scene thin = new Scene([pose], [], v => "") { IsChain = true, AlphaTrace = new([alphas], 3.8) }.Thinned();
        Assert.Equal(alphas, Assert.Single(thin.AlphaTrace!.Runs).Select(point => (int)thin.Poses[0].At(point).X));
    }

    /// <summary>An α-helix turns by 100° and rises by 1.5 Å for each residue.</summary>
    private static Vector3D[] Helix(int count) =>
    [
        .. from i in Enumerable.Range(0, count)
           let angle = double.DegreesToRadians(100 * i)
           select new Vector3D(2.3 * Math.Cos(angle), 2.3 * Math.Sin(angle), 1.5 * i),
    ];

    private static Vector3D[] Strand(double y) =>
        [.. Enumerable.Range(0, 6).Select(i => new Vector3D(3.3 * i, y, 1.9 * (i % 2)))];

    private static string RunsOf(string[] numbers, Vector3D[] atoms)
    {
        IEnumerable<VertexLabel> labels = numbers.Select(number => new VertexLabel("CA", "ALA", number));
        var instance = new Instance(3, atoms.Length, [new(0, 1, 3.8)], labels: labels);
        var pose = new Pose("", [.. atoms.SelectMany(at => new[] { at.X, at.Y, at.Z })], []);
        return string.Join('|', AlphaTrace.Of(instance, pose)?.Runs.Select(run => string.Join(' ', run)) ?? []);
    }
}
