using System.Diagnostics;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace Espalier.BrowserTests;

public sealed class ReportTests(Workbench bench) : IClassFixture<Workbench>
{
    private const int Visible = 2000;

    /// <summary>The ways in which the viewer draws its atoms now.</summary>
    private const string StylesInUse = """
        [...new Set(document.querySelector(".stage canvas")._3dmol_viewer.selectedAtoms({})
          .flatMap((atom) => Object.keys(atom.style)))]
        """;

    private static readonly string Protein = Workbench.Example("protein.nmr");

    [Fact]
    public async Task TheViewerDrawsAndItsControlsWork()
    {
        await using Visit visit = await bench.OpenReport([Protein, "--all"]);
        IPage page = visit.Page;
        await Expect(page.Locator(".stage canvas")).ToBeVisibleAsync();
        byte[] first = await visit.Stage();
        Assert.True(await visit.ColouredPixels() > Visible);

        await page.GetByLabel("Next").ClickAsync();
        await Expect(page.Locator("select")).ToHaveValueAsync("Solution 2");
        Assert.True(await visit.PixelsChangedSince(first) > Visible);
        await page.GetByLabel("Previous").ClickAsync();
        Assert.Equal(0, await visit.PixelsChangedSince(first));

        await page.GetByLabel("Overlay").CheckAsync();
        byte[] overlaid = await visit.Stage();
        Assert.True(await visit.PixelsChangedSince(first) > Visible);
        await page.Locator(".stage")
            .DragToAsync(page.Locator(".stage"), new() { TargetPosition = new() { X = 50, Y = 50 } });
        Assert.True(await visit.PixelsChangedSince(overlaid) > Visible);
    }

    [Fact]
    public async Task PointingAtAPointNamesIt()
    {
        // The view is centred on the mean of the points, which is where the middle one of these lies.
        await File.WriteAllTextAsync(
            bench.PathOf("star.csv"), "i,j,d\na,middle,3\nb,middle,3\nc,middle,3\nd,middle,3\n");
        await File.WriteAllTextAsync(
            bench.PathOf("tips.csv"), "id,x,y,z\nmiddle,0,0,0\na,2,2,1\nb,2,-2,-1\nc,-2,2,-1\nd,-2,-2,1\n");
        await using Visit visit = await bench.OpenReport(["star.csv", "tips.csv"]);
        await visit.Page.Locator(".stage canvas").HoverAsync();
        await Expect(visit.Page.Locator(".pointed")).ToHaveTextAsync("middle");
    }

    [Fact]
    public async Task AnEnsembleOpensOverlaid()
    {
        string restraints = Workbench.Example("folding/bundle.nef");
        bench.Espalier("fold", restraints, "--models", "2", "--attempts", "2", "-o", "ensemble.pdb");
        await using Visit visit = await bench.OpenReport([restraints, "ensemble.pdb"]);
        await Expect(visit.Page.GetByLabel("Overlay")).ToBeCheckedAsync();
        await Expect(visit.Page.Locator("#ramachandran figure > svg")).ToBeVisibleAsync();
        Assert.True(await visit.ColouredPixels() > Visible);
    }

    [Fact]
    public async Task AProteinIsACartoonWithItsAtomsOnRequest()
    {
        await using Visit visit = await bench.OpenReport([Protein]);
        Assert.Equal(["cartoon"], await visit.Page.EvaluateAsync<string[]>(StylesInUse));
        int ribbons = await visit.ColouredPixels();
        await visit.Page.GetByLabel("Atoms").CheckAsync();
        Assert.Equal(["stick"], await visit.Page.EvaluateAsync<string[]>(StylesInUse));
        Assert.InRange(await visit.ColouredPixels(), Visible, ribbons);
    }

    [Fact]
    public async Task AnAmbiguousPointIsMarkedInSpaceToo()
    {
        await File.WriteAllTextAsync(bench.PathOf("tag.csv"), "i,j,d\nA,tag,3\nB,tag,3\nC,tag,3\n");
        await File.WriteAllTextAsync(bench.PathOf("room.csv"), "id,x,y,z\nA,0,0,0\nB,4,0,0\nC,0,2,0\n");
        await using Visit visit = await bench.OpenReport(["tag.csv", "--start", "room.csv"]);
        await Expect(visit.Page.Locator("#structure .legend")).ToContainTextAsync("ambiguous");
        Assert.True(await visit.PurplePixels() > 20);
    }

    [Fact]
    public async Task AFlatDrawingStepsAndOverlaysToo()
    {
        bench.Espalier("generate", "chain", "12", "--dim", "2", "--v0", "4", "-o", "flat.txt");
        await using Visit visit = await bench.OpenReport(["flat.txt", "--dim", "2", "--all"]);
        await visit.Page.Locator("select").SelectOptionAsync("Solution 3");
        await Expect(visit.Page.Locator(".pose:visible")).ToHaveCountAsync(1);
        await Expect(visit.Page.Locator(".desk .pose").Nth(2)).ToBeVisibleAsync();
        await visit.Page.GetByLabel("Overlay").CheckAsync();
        await Expect(visit.Page.Locator(".pose:visible")).ToHaveCountAsync(4);
    }

    [Fact]
    public async Task WithoutWebGlTheDrawingStaysAndSaysWhy()
    {
        await using Visit visit = await bench.OpenReport(
            [Protein, "--all"], preamble: "HTMLCanvasElement.prototype.getContext = () => null;");
        await Expect(visit.Page.Locator(".remark")).ToContainTextAsync("needs scripts and WebGL");
        await Expect(visit.Page.Locator(".controls")).ToBeHiddenAsync();
        await Expect(visit.Page.Locator(".desk .trace")).ToBeVisibleAsync();
        Assert.True(await visit.ColouredPixels() > Visible);
    }

    [Fact]
    public async Task ANameLikeAScriptTagStaysText()
    {
        const string name = "</script><script>window.ran=1</script><img/src=x>";
        await File.WriteAllTextAsync(bench.PathOf("names.csv"), $"i,j,d\n{name},b,3\n{name},c,4\nb,c,5\nb,d,9\n");
        await File.WriteAllTextAsync(
            bench.PathOf("wrong.csv"), $"id,x,y,z\n{name},0,0,1\nb,3,0,0\nc,0,4,0\nd,3,0,9\n");
        await using Visit visit = await bench.OpenReport(["names.csv", "wrong.csv"]);
        await Expect(visit.Page.Locator("#violations td").First).ToHaveTextAsync(name);
        await Expect(visit.Page.Locator(".stage canvas")).ToBeVisibleAsync();
        Assert.False(await visit.Page.EvaluateAsync<bool>("'ran' in window || document.images.length > 0"));
    }

    [Theory]
    [InlineData(ColorScheme.Light, "rgb(86, 98, 114)")]
    [InlineData(ColorScheme.Dark, "rgb(158, 171, 187)")]
    public async Task ThePageFitsAPhoneAndItsPlotsFollowTheTheme(ColorScheme scheme, string labelColour)
    {
        await using Visit visit = await bench.OpenReport(
            [Protein, "--all", "--method", "bp"],
            new() { ColorScheme = scheme, ViewportSize = new() { Width = 360, Height = 740 } });
        Assert.Equal(360, await visit.Page.EvaluateAsync<int>("document.documentElement.scrollWidth"));
        await Expect(visit.Page.Locator("#tree svg text").First).ToHaveCSSAsync("fill", labelColour);
    }

    [Fact]
    public async Task TenThousandAtomsOpenInSeconds()
    {
        bench.Espalier("generate", "chain", "10000", "--v0", "8", "-o", "large.txt");
        var clock = Stopwatch.StartNew();
        await using Visit visit = await bench.OpenReport(["large.txt", "--all"]);
        await Expect(visit.Page.Locator(".stage canvas")).ToBeVisibleAsync();
        Assert.InRange(clock.Elapsed.TotalSeconds, 0, 20);
        Assert.InRange(new FileInfo(bench.PathOf("report.html")).Length, 0, 5_000_000);
        Assert.True(await visit.ColouredPixels() > Visible);
    }
}
