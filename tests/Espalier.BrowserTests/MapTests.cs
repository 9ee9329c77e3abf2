using System.Globalization;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace Espalier.BrowserTests;

/// <summary>Measures maps as the browser has laid them out, in its pixels and with its font.</summary>
public sealed class MapTests(Workbench bench) : IClassFixture<Workbench>
{
    private const int Desk = 1280, Phone = 360;

    private static readonly Place[] Garden =
    [
        new("House", 0, 0), new("Gate", 12, 2), new("Shed", -12, 18), new("Oak", 6.5, 14), new("Pond", -2, 9.5),
        new("Water tap", 0.4, 0.3), new("Compost heap", -11.4, 18.5), new("WWW MAIN MANHOLE", 0.2, -0.5),
    ];

    [Theory]
    [InlineData(Desk, 1, 0)]
    [InlineData(Desk, 1, 4_500_000)]
    [InlineData(Phone, 1, 4_500_000)]
    [InlineData(Desk, 1e-10, 0)]
    [InlineData(Desk, 1e15, 0)]
    public async Task TicksAndScaleBarAreTrueAndTheAxesEqual(int width, double unit, double offset)
    {
        Place[] places = [.. Garden.Select(p => p with { X = unit * p.X + offset / 9, Y = unit * p.Y + offset })];
        await using Visit visit = await OpenSurvey(places, width);
        (double X, double Y)[] dots = await DotsOf(visit.Page, places.Select(place => place.Name));
        double zoom = (dots[1].X - dots[0].X) / (places[1].X - places[0].X);
        Assert.True(zoom > 0);
        foreach ((Place place, (double x, double y)) in places.Zip(dots))
        {
            Assert.Equal(ScreenX(place.X), x, 1.0);
            Assert.Equal(ScreenY(place.Y), y, 1.0);
        }

        (double Number, double[] Box)[] across = await Measured(".tick.x"), up = await Measured(".tick.y");
        Assert.True(across.Length >= 2 && up.Length >= 2);
        Assert.All(across, tick => Assert.Equal(ScreenX(tick.Number), tick.Box[0], 1.5));
        Assert.All(up, tick => Assert.Equal(ScreenY(tick.Number), tick.Box[1], 1.5));
        (double length, double[] bar) = Assert.Single(await Measured(".scale"));
        Assert.Equal(zoom * length, bar[2] - bar[0], 1.0);

        double ScreenX(double x) => dots[0].X + zoom * (x - places[0].X);

        double ScreenY(double y) => dots[0].Y - zoom * (y - places[0].Y);

        async Task<(double, double[])[]> Measured(string group)
        {
            IReadOnlyList<string> texts = await Shown(visit.Page, $"{group} text").AllTextContentsAsync();
            return
            [
                .. from pair in texts.Zip(await BoxesOf(Shown(visit.Page, $"{group} path")))
                   where pair.First.Length > 0
                   select (double.Parse(pair.First.Split(' ')[0], CultureInfo.InvariantCulture), pair.Second),
            ];
        }
    }

    [Theory]
    [InlineData(Desk, ColorScheme.Light, "rgb(23, 32, 43)")]
    [InlineData(Phone, ColorScheme.Dark, "rgb(232, 237, 243)")]
    public async Task EveryPointIsNamedReadablyAndNoTextOverlaps(int width, ColorScheme scheme, string ink)
    {
        await using Visit visit = await OpenSurvey(Garden, width, scheme);
        ILocator names = Shown(visit.Page, ".names text");
        Assert.Equal(Garden.Select(place => place.Name).Order(), (await names.AllTextContentsAsync()).Order());
        Assert.All(await BoxesOf(names), box => Assert.InRange(box[3] - box[1], 12, 24));
        await Expect(names.First).ToHaveCSSAsync("fill", ink);
        await AssertTextIsApart(visit.Page);
        Assert.Equal(width, await visit.Page.EvaluateAsync<int>("document.documentElement.scrollWidth"));
    }

    [Fact]
    public async Task AmongManyPointsAnchorsAreNamedAndTheRestOnPointing()
    {
        await using Visit visit = await bench.OpenReport(
            [Workbench.Example("sensors.txt"), "--dim", "2", "--start", Workbench.Example("anchors.csv")]);
        await Expect(Shown(visit.Page, ".anchors")).ToBeVisibleAsync();
        await Expect(visit.Page.Locator("canvas")).ToHaveCountAsync(0);
        await Expect(Shown(visit.Page, ".names text")).ToHaveTextAsync(["1", "2", "3", "4"]);
        await AssertTextIsApart(visit.Page);
        await PointAt(visit.Page, "77");
        await Expect(visit.Page.Locator(".pointed")).ToHaveTextAsync("77");
    }

    [Fact]
    public async Task NamesLikeMarkupOrFormulasStayText()
    {
        string[] names = ["<script>ran=1</script>", "=1+1", "</text><img/src=x>", "&amp;"];
        await using Visit visit = await OpenSurvey([.. Garden.Zip(names, (p, name) => p with { Name = name })], Desk);
        IReadOnlyList<string> printed = await Shown(visit.Page, ".names text").AllTextContentsAsync();
        Assert.Equal(names[1..].Append("<script>ran=1</scri…").Order(), printed.Order());
        await PointAt(visit.Page, names[0]);
        await Expect(visit.Page.Locator(".pointed")).ToHaveTextAsync(names[0]);
        Assert.False(await visit.Page.EvaluateAsync<bool>("'ran' in window || document.images.length > 0"));
    }

    [Fact]
    public async Task ABlunderIsDrawnBetweenItsPoints()
    {
        await using Visit visit = await OpenSurvey(Garden, Desk, blunder: ("Oak", "Pond"));
        await Expect(visit.Page.Locator("#structure h2")).ToContainTextAsync("not a solution");
        await Expect(Shown(visit.Page, ".proof")).ToBeVisibleAsync();
        (double X, double Y)[] dots = await DotsOf(visit.Page, "Pond", "Oak");
        double[] marked = Assert.Single(await BoxesOf(Shown(visit.Page, ".violated")));
        double[] between = [dots[0].X, dots[1].Y, dots[1].X, dots[0].Y];
        Assert.All(between.Zip(marked), sides => Assert.Equal(sides.First, sides.Second, 1.0));
    }

    [Theory]
    [InlineData(Desk)]
    [InlineData(Phone)]
    public async Task AnEllipseIsAboutItsPointAndAcrossItsDistances(int width)
    {
        // All three distances to the far point run about north-east, so it is least certain from north-west.
        await File.WriteAllTextAsync(bench.PathOf("anchors.csv"), "id,x,y\nA,0,0\nB,6,-4\nC,-5,7\n");
        await File.WriteAllTextAsync(
            bench.PathOf("far.csv"), "from,to,distance\nA,far,42.46\nB,far,41.60\nC,far,41.86\n");
        await using Visit visit = await bench.OpenReport(
            ["far.csv", "--dim", "2", "--start", "anchors.csv", "--best-fit", "--keep-outliers"],
            new() { ViewportSize = new() { Width = width, Height = 900 } });

        const string measure = """
            ellipse => [[0, 0], [ellipse.rx.baseVal.value, 0]]
              .map(([x, y]) => new DOMPoint(x, y).matrixTransform(ellipse.getScreenCTM()))
              .flatMap(spot => [spot.x, spot.y])
            """;
        double[] axis = await Shown(visit.Page, "ellipse").EvaluateAsync<double[]>(measure);
        (double x, double y) = (await DotsOf(visit.Page, "far"))[0];
        Assert.Equal(x, axis[0], 1.0);
        Assert.Equal(y, axis[1], 1.0);
        Assert.InRange((axis[3] - y) / (axis[2] - x), 0.8, 1.25);
        Assert.InRange(Math.Abs(axis[2] - x), 3, 40);
        await Expect(Shown(visit.Page, ".residual").First).ToBeVisibleAsync();
        await Expect(visit.Page.Locator("#structure .caption")).ToContainTextAsync("Ellipses are drawn");
        await Expect(visit.Page.Locator("#uncertainty tbody tr")).ToHaveCountAsync(1);
        Assert.Equal(width, await visit.Page.EvaluateAsync<int>("document.documentElement.scrollWidth"));
    }

    /// <summary>A page has a drawing for each size of screen, and shows one.</summary>
    private static ILocator Shown(IPage page, string selector) => page.Locator($".drawing:visible {selector}");

    /// <summary>Left, top, right and bottom of each element.</summary>
    private static Task<double[][]> BoxesOf(ILocator elements) => elements.EvaluateAllAsync<double[][]>(
        "all => all.map(one => one.getBoundingClientRect()).map(box => [box.left, box.top, box.right, box.bottom])");

    /// <summary>Where the dots of the named points are on the screen.</summary>
    private static async Task<(double X, double Y)[]> DotsOf(IPage page, params IEnumerable<string> names)
    {
        const string locate = """
            (path, wanted) => {
              const { names } = JSON.parse(document.querySelector("#structure script").textContent);
              const dots = [...path.getAttribute("d").matchAll(/M(\S+) (\S+?)h/g)];
              return wanted.map(name => dots[names.indexOf(name)])
                .map(([, x, y]) => new DOMPoint(x, y).matrixTransform(path.getScreenCTM()))
                .map(dot => [dot.x, dot.y]);
            }
            """;
        double[][] dots = await Shown(page, ".points").EvaluateAsync<double[][]>(locate, names.ToArray());
        return Array.ConvertAll(dots, dot => (dot[0], dot[1]));
    }

    private static async Task PointAt(IPage page, string name)
    {
        await page.Locator(".stage").EvaluateAsync("stage => stage.scrollIntoView()");
        (double x, double y) = (await DotsOf(page, name))[0];
        await page.Mouse.MoveAsync((float)x, (float)y);
    }

    private static async Task AssertTextIsApart(IPage page)
    {
        double[][] boxes = await BoxesOf(Shown(page, "text:not(:empty)"));
        foreach ((int i, double[] a) in boxes.Index())
        {
            Assert.DoesNotContain(boxes[..i], b => a[0] < b[2] && b[0] < a[2] && a[1] < b[3] && b[1] < a[3]);
        }
    }

    /// <summary>Opens the report on all distances among the places, with the first three as anchors.</summary>
    private async Task<Visit> OpenSurvey(
        Place[] places, int width, ColorScheme scheme = ColorScheme.Light, (string, string)? blunder = null)
    {
        IEnumerable<string> distances =
            from j in Enumerable.Range(0, places.Length)
            let b = places[j]
            from a in places[..j]
            let factor = (a.Name, b.Name) == blunder ? 1.3 : 1
            select $"{a.Name},{b.Name},{factor * double.Hypot(a.X - b.X, a.Y - b.Y)}";
        await File.WriteAllLinesAsync(bench.PathOf("survey.csv"), ["from,to,distance", .. distances]);
        await File.WriteAllLinesAsync(
            bench.PathOf("anchors.csv"), ["id,x,y", .. places[..3].Select(p => $"{p.Name},{p.X},{p.Y}")]);
        return await bench.OpenReport(
            ["survey.csv", "--dim", "2", "--start", "anchors.csv"],
            new() { ColorScheme = scheme, ViewportSize = new() { Width = width, Height = 900 } });
    }

    private sealed record Place(string Name, double X, double Y);
}
