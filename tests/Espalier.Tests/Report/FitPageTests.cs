using Espalier.Numerics;
using Espalier.Reports.Pages;

namespace Espalier.Tests.Report;

public sealed class FitPageTests : IDisposable
{
    private readonly Sandbox box = new();

    public void Dispose() => box.Dispose();

    [Fact]
    public void TheMapOfAFitHasResidualsAndMagnifiedEllipses()
    {
        string page = ReportTests.Report(box, [Survey(2), "--dim", 2, "--best-fit"]);
        Assert.Contains("class=\"residual longer", page);
        Assert.Contains("class=\"residual shorter", page);
        Assert.DoesNotContain("class=\"links\"", page);
        Assert.Matches(@"Ellipses are drawn [125]0+ times their true size", page);
        Assert.Contains("The least certain point is &lt;P", page);
        Assert.Contains("uncertainty", ReportTests.SectionsOf(page));
    }

    [Fact]
    public void InSpaceTheTableServes()
    {
        string page = ReportTests.Report(box, [Survey(3), "--best-fit"]);
        Assert.Contains("<th>In z</th>", page);
        Assert.DoesNotContain("<ellipse", page);
    }

    [Fact]
    public void AReportAddsNoColumnsToTheOutput()
    {
        Run run = Sandbox.Espalier("solve", Survey(2), "--dim", 2, "--best-fit", "--report", box.PathOf("r.html"));
        Assert.StartsWith("solution,id,x1,x2\n", run.Output);
        Assert.Contains("Least certain points", File.ReadAllText(box.PathOf("r.html")));
    }

    [Fact]
    public void AnEllipseLiesAlongTheLargestVariance()
    {
        // The variances are 4 and 1 along the diagonals, and 95% of a normal in the plane is within 2.448.
        Ellipse ellipse = ErrorEllipses.EllipseOf(0, (2.5, 1.5, 2.5));
        Assert.Equal(2 * 2.448, ellipse.Major, 1e-3);
        Assert.Equal(2.448, ellipse.Minor, 1e-3);
        Assert.Equal(Math.PI / 4, ellipse.Radians, 1e-12);
    }

    [Fact]
    public void AFlatMapIgnoresTheVarianceAcrossIt()
    {
        var projection = Projection.For([new Embedding(3, [0, 7, 0, 1, 7, 0, 0, 7, 1])], hasAnchors: true);
        Assert.Equal((1, 2, 5), projection.OnMap([1, 0, 2, 0, double.PositiveInfinity, 0, 2, 0, 5]));
    }

    [Fact]
    public void ALineIsLongerWhereTheFitHasStretchedIt()
    {
        var instance = new Instance(2, 3, [new(0, 1, 2.88), new(0, 2, 4.12), new(1, 2, 5)]);
        var fit = new ShownModel("fit", new Embedding(2, [0, 0, 3, 0, 0, 4]), 1e-6, []);
        Scene map = new InstanceScene(instance, "m") { IsFit = true }.Of([fit], []);
        Assert.Equal(
            [("close", (1, 2)), ("longer", (0, 1)), ("shorter", (0, 2))],
            map.Bands.Select(band => (band.Style.Split(' ')[1], Assert.Single(band.Pairs))));
    }

    private string Survey(int dimension)
    {
        var random = new SeededRandom(5);
        var truth = new Embedding(
            dimension, [.. Enumerable.Range(0, 10 * dimension).Select(_ => random.NextUniform(0, 20))]);
        return box.Write("survey.csv", "from,to,distance\n" + string.Concat(
            from v in Enumerable.Range(0, 10)
            from u in Enumerable.Range(0, v)
            select $"<P{u}>,<P{v}>,{truth.Distance(u, v) + random.NextUniform(-0.01, 0.01):F4}\n"));
    }
}
