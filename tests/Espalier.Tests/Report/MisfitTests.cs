using Espalier.Reports.Pages;
using Espalier.Reports.Summaries;

namespace Espalier.Tests.Report;

public sealed class MisfitTests : IDisposable
{
    private const string BlunderRow = "<td>Oak</td><td>Pond</td><td>19</td><td>10.00</td><td>−9.00</td><td>stands out";

    private static readonly (string Name, double X, double Y)[] Garden =
    [
        ("House", 0, 0), ("Gate", 12, 2), ("Shed", -12, 18), ("Oak", 6, 15), ("Pond", -2, 9), ("Bench", 3, 21),
        ("Well", -8, 3),
    ];

    private readonly Sandbox box = new();

    public void Dispose() => box.Dispose();

    [Fact]
    public void ABlunderIsNamedOnABestFitThatIsNoSolution()
    {
        string page = ReportTests.Report(box, [Survey(), "--dim", 2, "--all"]);
        Assert.Contains("<h2>The best fit: not a solution</h2>", page);
        Assert.Contains(BlunderRow, page);
        Assert.Contains("in the contradiction", page);
        Assert.Contains("infeasible: ", page);
        Assert.Equal(["structure", "violations", "verdict", "input"], ReportTests.SectionsOf(page));
    }

    [Fact]
    public void TheFitChangesNothingButThePage()
    {
        object[] solve = ["solve", Survey(), "--dim", 2, "-o", box.PathOf("out.csv")];
        Run plain = Sandbox.Espalier(solve), reported = Sandbox.Espalier([.. solve, "--report", box.PathOf("r.html")]);
        Assert.Equal((1, 1), (plain.Code, reported.Code));
        Assert.Equal(plain.Error.Split('\n')[0], reported.Error.Split('\n')[0]);
        Assert.False(File.Exists(box.PathOf("out.csv")));
        Assert.Contains(BlunderRow, File.ReadAllText(box.PathOf("r.html")));
    }

    [Fact]
    public void AMergeDrawsTheFitToo()
    {
        string survey = Survey();
        string[] parts = [box.PathOf("0.csv"), box.PathOf("1.csv")];
        foreach ((int i, string part) in parts.Index())
        {
            Sandbox.Espalier("solve", survey, "--dim", 2, "--all", "--shard", $"{i}/2", "-o", part);
        }

        Assert.Equal(1, Sandbox.Espalier(["merge", .. parts, "--report", box.PathOf("r.html")]).Code);
        Assert.Contains(BlunderRow + "; in the contradiction", File.ReadAllText(box.PathOf("r.html")));
    }

    [Fact]
    public void AFitThatWasAskedForMarksOnlyWhatStandsOut()
    {
        string page = ReportTests.Report(box, [Survey(), "--dim", 2, "--best-fit"]);
        Assert.Contains("<h1>In the best fit found, 1 distance stands out.</h1>", page);
        Assert.Contains(BlunderRow, page);
        Assert.Equal(1, page.Split("<td>stands out").Length - 1);
        Assert.DoesNotContain("among the worst", page);
    }

    [Fact]
    public void TheFitKeepsTheAnchors()
    {
        Anchor[] anchors = [new(0, [500, 700]), new(1, [503, 700])];
        Misfit misfit = Misfit.Of(BrokenTriangle(anchors), new(), CancellationToken.None)!;
        Assert.Equal([500, 700, 503, 700], misfit.Model.Embedding.Coordinates[..4].ToArray());
    }

    [Fact]
    public void TheTimeLimitAndASignalEachStopTheFit()
    {
        SolveSummary summary = BrokenTriangle([]);
        Assert.Null(Misfit.Of(summary, new() { TimeLimit = TimeSpan.Zero }, CancellationToken.None));
        Assert.Null(Misfit.Of(summary, new(), new CancellationToken(canceled: true)));
        Assert.StartsWith("Nothing is drawn", new SolvePage(summary).Build().Notes[0]);
    }

    [Theory]
    [InlineData("a;b;3|b;c;4|a;c;50|c;d;1", "", "a-b a-c b-c")]
    [InlineData("1;2;1|2;3;1|3;4;1|1;4;9|4;5;1", "", "1-2 1-4 2-3 3-4")]
    [InlineData("a;b;3|a;c;4|b;c;5|a;d;5|b;d;4|c;d;5", "", "a-b a-c a-d b-c b-d c-d")]
    [InlineData("P 1;P 2;3|P 2;c;4|P 1;c;5", "P 1|P 2", "P 1-P 2")]
    [InlineData("a;t;3|t;b;4|t;c;1", "a|b", "a-t t-b")]
    public void EachKindOfProofHasItsDistancesMarked(string rows, string anchored, string expected)
    {
        string[][] cells = [.. rows.Split('|').Select(row => row.Split(';'))];
        List<string> ids = [.. cells.SelectMany(row => row[..2]).Distinct()];
        Edge[] edges = [.. cells.Select(r => new Edge(ids.IndexOf(r[0]), ids.IndexOf(r[1]), double.Parse(r[2], null)))];
        var instance = new Instance(2, ids.Count, edges, ids);
        IEnumerable<Anchor> anchors = anchored.Split('|', StringSplitOptions.RemoveEmptyEntries)
            .Select((id, i) => new Anchor(ids.IndexOf(id), [20 * i, 0]));

        var options = new SolverOptions { Anchors = [.. anchors] };
        var summary = new SolveSummary(Solver.Solve(instance, options));

        IEnumerable<(int U, int V)> marked = Misfit.Of(summary, new(), CancellationToken.None)!.ProofPairs;

        Assert.Equal(expected, string.Join(' ', marked.Order().Select(pair => $"{ids[pair.U]}-{ids[pair.V]}")));
    }

    [Fact]
    public void ThePageSpeaksInTheUnitOfTheFileAndSaysHowItWasRead()
    {
        string survey = box.Write("s.csv", "from,to,range_ft,sd\nA,B,3,1\nA,C,4,1\nB,C,5,1\nA,D,,\n");

        string page = ReportTests.Report(box, [survey, "--dim", 2]);

        Assert.Matches(@"\d ft</text>", page);
        Assert.Contains("It was read as a list of i (from), j (to), distance (range_ft), in ft; left out:", page);
        Assert.Contains("s.csv:5: left out 1 row with no distance", page);
    }

    private static SolveSummary BrokenTriangle(Anchor[] anchors)
    {
        var instance = new Instance(2, 3, [new(0, 1, 3), new(1, 2, 4), new(0, 2, 50)]);
        var options = new SolverOptions { Anchors = anchors };
        return new SolveSummary(Solver.Solve(instance, options));
    }

    /// <summary>Every distance in the garden, with 19 written for the 10 from the oak to the pond.</summary>
    private string Survey() => box.Write("survey.csv", "from,to,distance\n" + string.Concat(
        from j in Enumerable.Range(0, Garden.Length)
        let b = Garden[j]
        from a in Garden[..j]
        let length = (a.Name, b.Name) == ("Oak", "Pond") ? 19 : double.Hypot(a.X - b.X, a.Y - b.Y)
        select $"{a.Name},{b.Name},{length:0.##}\n"));
}
