using Espalier.Reports.Pages;

namespace Espalier.Tests.Report;

public sealed class MapTests
{
    [Theory]
    [InlineData(3.2, 4_500_005, "4,500,005")]
    [InlineData(0.11, -0.6000000001, "-0.6")]
    [InlineData(0.11, -1e-17, "0")]
    [InlineData(0.007, 512_340.25, "512,340.25")]
    [InlineData(4e-10, 1.5e-9, "1.5e-9")]
    [InlineData(1e17, 3e18, "3.0e18")]
    public void ATickHasJustTheDigitsOfItsStep(double least, double value, string text) =>
        Assert.Equal(text, RoundLength.AtLeast(least).Format(value));

    [Theory]
    [InlineData(1, 1, 0, true, "x y")]
    [InlineData(1, 0, 1, true, "x z")]
    [InlineData(1, 0, 0, true, "x y")]
    [InlineData(1, 1, 0.5, false, "u v")]
    [InlineData(1, 1, 0.5, true, "")]
    public void FlatPointsGetAMapUnlessThatLeavesTheFrameOfTheirAnchors(
        double x, double y, double z, bool hasAnchors, string axes)
    {
        (double S, double T)[] plane = [(0, 0), (9, 1), (2, 5), (7, 6)];
        var flat = new Embedding(3, [.. plane.SelectMany(p => new[] { 4e6 + x * p.S, y * p.T, 30 + z * p.T })]);
        var projection = Projection.For([flat], hasAnchors);
        Assert.Equal(axes, string.Join(' ', projection.Axes));
        Assert.InRange(Planted.Distortion(flat, new Embedding(3, projection.Of(flat))), 0, 1e-8);
        Assert.Equal(axes.StartsWith('x'), projection.Of(flat)[3] == flat[1][0]);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(4.5e6)]
    public void PointsThatCoincideGetAFiniteMapAndAllTheirNames(double at)
    {
        var pose = new Pose("", [at, at, 0, at, at, 0, at, at, 0], []);
        var scene = new Scene([pose], [], v => $"P{v}") { Axes = ["x", "y"] };
        string svg = new Drawing(scene, Sheet.Phone).ToSvg().Markup;
        Assert.DoesNotMatch("NaN|Infinity|∞", svg);
        Assert.Matches(">P0<.*>P1<.*>P2<", svg);
    }

    [Fact]
    public void AViolatedPairThatIsTooShortToSeeGetsARing()
    {
        var pose = new Pose("", [0, 0, 0, 100, 100, 0, 100, 100.1, 0], [(0, 1), (1, 2)]);
        string svg = new Drawing(new Scene([pose], [], v => "") { Axes = ["x", "y"] }, Sheet.Desk).ToSvg().Markup;
        Assert.Equal(1, svg.Split("class=\"ring\"").Length - 1);
    }
}
