using System.Text.RegularExpressions;
using Espalier.Generation;
using Espalier.Numerics;
using Espalier.Reports.Pages;
using Espalier.Reports.Summaries;

namespace Espalier.Tests.Report;

public sealed partial class ReportTests : IDisposable
{
    private readonly Sandbox box = new();

    public void Dispose() => box.Dispose();

    [Theory]
    [InlineData(1, "Arcs join")]
    [InlineData(2, "<h2>Map</h2>")]
    [InlineData(3, "class=\"drawing desk chain\"")]
    [InlineData(6, "Projected from 6 dimensions")]
    public void EachDimensionGetsItsPicture(int k, string sign)
    {
        Sandbox.Espalier("generate", "chain", 30, "--dim", k, "-o", box.PathOf("chain.txt"));
        string page = Report(box.PathOf("chain.txt"), "--dim", k, "--all", "--method", "bp");
        Assert.Contains("<h1>Found 2 solutions; there are no others.</h1>", page);
        Assert.Contains(sign, page);
        Assert.Contains("visited by the search", page);
        Assert.Equal(["structure", "errors", "tree", "theory", "verdict", "input"], SectionsOf(page).Except(["pairs"]));
        Assert.DoesNotMatch("(src|href)=\"(?!data:)", Scripts().Replace(page, ""));
    }

    [Theory]
    [InlineData("a,b,3\nb,c,4\na,c,5", "All 3 distances fit.")]
    [InlineData("a,b,3\nb,c,4\na,c,50", "The distances cannot all be right in a plane.")]
    [InlineData("a,b,3\nb,c,4\nc,d,5\nd,a,3", "cannot be placed one by one")]
    [InlineData("a,b,3\nb,c,4\nd,e,5", "so points d and e can move freely")]
    [InlineData("a,b,3\nb,c,4\na,c,5\nb,d,2\nc,d,3", "ambiguous: it has another place")]
    public void TheFirstScreenHasNoJargon(string rows, string words)
    {
        string page = Report(box.Write("d.csv", $"from,to,distance\n{rows}\n"), "--dim", 2);
        string top = page[page.IndexOf("<header>", StringComparison.Ordinal)..].Split("</section>")[0];
        Assert.Contains(words, top);
        Assert.DoesNotMatch("(?i)vertex|vertices|dmdgp|discretiz|infeasible|symmetry|tree|tolerance", top);
        Assert.Empty(SectionsOf(page).Intersect(["tree", "theory", "pairs"]));
    }

    [Theory]
    [InlineData("--v0 7", "", false)]
    [InlineData("--pruning none", "", true)]
    [InlineData("--pruning none", "--best-fit", false)]
    public void TheTreeIsShownOnlyWhereItsWidthSaysSomething(string recipe, string option, bool isShown)
    {
        Sandbox.Espalier(["generate", "chain", 80, .. recipe.Split(' '), "-o", box.PathOf("chain.txt")]);
        string page = Report([box.PathOf("chain.txt"), .. option.Split(' ', StringSplitOptions.RemoveEmptyEntries)]);
        Assert.Equal(isShown, SectionsOf(page).Contains("tree"));
        Assert.Equal(isShown, page.Contains("symmetry vertices"));
    }

    [Theory]
    [InlineData(4, "bp", false)]
    [InlineData(7, "bp", true)]
    [InlineData(7, "auto", false)]
    [InlineData(40, "bp", false)]
    public void AFewSymmetryVerticesBeyondTheFirstAreMarkedWithTheTree(int v0, string method, bool areMarked)
    {
        Sandbox.Espalier("generate", "chain", 80, "--v0", v0, "-o", box.PathOf("chain.txt"));
        Assert.Equal(areMarked, Report(box.PathOf("chain.txt"), "--method", method).Contains("mark flips"));
    }

    [Fact]
    public void NamesStayText()
    {
        const string name = "</script><b>&";
        string page = Report(
            box.Write("a&b.csv", $"i,j,d\n{name},b,3\n{name},c,4\nb,c,5\n"),
            box.Write("x.csv", $"id,x,y,z\n{name},0,0,1\nb,3,0,0\nc,0,4,0\n"));
        Assert.Contains("<td>&lt;/script&gt;&lt;b&gt;&amp;</td>", page);
        Assert.Contains("against a&amp;b.csv", page);
        Assert.DoesNotContain("</script><b>", page);
    }

    [Fact]
    public void ThePageOpensOnTheWorstModelHoweverLateItComes()
    {
        string good = string.Concat(Enumerable.Repeat("0 0\n3 0\n0 4\n", 30));
        string page = Report(
            box.Write("d.txt", "i j d\n1 2 3\n1 3 4\n2 3 5\n"),
            box.Write("x.txt", good + "0 0\n3 0\n0 6\n"),
            "--dim", 2);
        Assert.Contains("<option selected>Model 31</option>", page);
        Assert.Contains("2 of 2 violations in model 31", page);
    }

    [Fact]
    public void WithoutTheViewerThePageHasAProjectionAndSaysWhy()
    {
        GeneratedInstance chain = new ChainRecipe(20).Generate();
        var summary = new SolveSummary(Solver.Solve(chain.Instance));
        string page = new SolvePage(summary).Build().Render(viewer: null).Markup;
        Assert.Contains("built without npm", page);
        Assert.Contains("<path class=\"links\"", page);
    }

    [Fact]
    public void AProjectionFromSpaceKeepsLengthsAndHand()
    {
        for (int seed = 0; seed < 8; seed++)
        {
            GeneratedInstance chain = new ChainRecipe(12) { Seed = seed }.Generate();
            var projected = new Embedding(3, Projection.OntoPrincipalAxes(chain.Truth).Of(chain.Truth));
            Assert.InRange(Verifier.Check(chain.Instance, projected).MaxError, 0, 1e-12);
            Assert.Equal(Chirality.Of(chain.Truth), Chirality.Of(projected));
        }
    }

    [Fact]
    public void AProjectionFromMoreDimensionsKeepsTheWidestThree()
    {
        double[] widths = [0, 1e-9, 0, 9e-9, 3e-9];
        double[] cloud = [.. Planted.Cloud(30, 5, new SeededRandom(1)).Coordinates];
        var flat = new Embedding(5, [.. cloud.Select((value, i) => value * widths[i % 5])]);
        var projected = new Embedding(3, Projection.For([flat], hasAnchors: false).Of(flat));
        Assert.InRange(Planted.Distortion(flat, projected), 0, 1e-18);
    }

    [Fact]
    public void ThinningKeepsTheMarksAndSaysWhatItDrops()
    {
        const int count = 50_000;
        double[] points = [.. Enumerable.Range(0, 3 * count).Select(i => (double)(i / 3))];
        Pose[] poses = [.. Enumerable.Range(0, 9).Select(i => new Pose($"{i}", points, [(7, 40_001)]))];
        Marks anchors = new(MarkKind.Anchor, [101]);
        var scene = new Scene(poses, [], v => $"{v}") { Marks = [anchors], Proof = [(5, 8)], FirstShown = 8 };
        Scene thin = scene.Thinned();
        Assert.Equal(
            "One point in 3 is drawn, and those that are marked. The page has room for only 7.", thin.Caption);
        Assert.Equal("8", thin.Poses[thin.FirstShown].Title);
        Assert.Equal("101", thin.NameOf(thin.Marks[0].Points[0]));
        Assert.Equal("8", thin.NameOf(thin.Proof[0].V));
        Assert.Equal(40_001, thin.Poses[0].Points[3 * thin.Poses[0].Violated[0].V]);
    }

    [Fact]
    public void TenThousandAtomsTakeUnderFiveMegabytes()
    {
        Sandbox.Espalier("generate", "chain", 10_000, "--v0", 8, "-o", box.PathOf("chain.txt"));
        string page = Report(box.PathOf("chain.txt"), "--all", "--method", "bp");
        Assert.InRange(page.Length, 0, 5_000_000);
        Assert.Contains("Each step is the widest of 17 levels.", page);
    }

    [Fact]
    public void AnalyzeWritesAPageToo()
    {
        Sandbox.Espalier("generate", "chain", 300, "--pruning", "none", "-o", box.PathOf("chain.txt"));
        Assert.Equal(0, Sandbox.Espalier("analyze", box.PathOf("chain.txt"), "--report", box.PathOf("a.html")).Code);
        string page = File.ReadAllText(box.PathOf("a.html"));
        Assert.Contains("<dd>2^297</dd>", page);
        Assert.Equal(["tree", "theory", "pairs", "input"], SectionsOf(page));
    }

    [Theory]
    [InlineData("kept.html", "bad.txt:2")]
    [InlineData("missing/r.html", "no such folder")]
    [InlineData("other.txt", "must end in .html")]
    public void ABadTargetIsRefusedFirstAndNothingIsLost(string target, string cause)
    {
        string kept = box.Write("kept.html", "earlier"), bad = box.Write("bad.txt", "1 2 1.5\n1 3 x\n");
        Run run = Sandbox.Espalier("report", bad, "-o", box.PathOf(target));
        Assert.Equal((2, "earlier", 2), (run.Code, File.ReadAllText(kept), Directory.GetFiles(box.Folder).Length));
        Assert.Contains(cause, run.Error);
    }

    internal static string Report(Sandbox box, object[] arguments)
    {
        Run run = Sandbox.Espalier(["report", .. arguments, "-o", box.PathOf("report.html")]);
        Assert.True(run.Code == 0, run.Error);
        return File.ReadAllText(box.PathOf("report.html"));
    }

    internal static string[] SectionsOf(string page) =>
        [.. Sections().Matches(page).Select(match => match.Groups[1].Value)];

    [GeneratedRegex("<section id=\"(\\w+)\"")]
    private static partial Regex Sections();

    [GeneratedRegex("<script>.*?</script>", RegexOptions.Singleline)]
    private static partial Regex Scripts();

    private string Report(params object[] arguments) => Report(box, arguments);
}
