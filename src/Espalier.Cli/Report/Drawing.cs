using System.Text;

namespace Espalier.Cli.Report;

/// <summary>
/// A scene as SVG, seen along its third axis, with one group for each pose. All lines of a kind are one path, and a
/// dot is a line of no length, which takes a tenth of the room of an element each.
/// </summary>
internal sealed class Drawing
{
    private const double Size = 1000, Margin = 30, RoomForScale = 50;

    private readonly Scene scene;
    private readonly double left, top, zoom, width, height;

    public Drawing(Scene scene)
    {
        this.scene = scene;
        (left, double right) = Extent(0);
        (double bottom, top) = Extent(1);
        double longest = Math.Max(right - left, top - bottom);
        zoom = Size / (longest > 0 ? longest : 1);
        width = Math.Max(zoom * (right - left), Size / 2) + 2 * Margin;
        height = zoom * (top - bottom) + 2 * Margin + RoomForScale;
    }

    public Html ToSvg() => Html.Of($"""
        <svg class="drawing {(scene.IsChain ? "chain" : "network")}" viewBox="0 0 {width:0} {height:0}" role="img"
        aria-label="The structure" style="--dot:{Math.Clamp(150 / Math.Sqrt(scene.PointCount), 2.5, 14):0.#}">
        {scene.Poses.Select(Group)}{ScaleBar()}</svg>
        """);

    private static IEnumerable<(int, int)> Dots(IEnumerable<int> points) => points.Select(v => (v, v));

    private (double Min, double Max) Extent(int axis)
    {
        IEnumerable<double> values = scene.Poses.SelectMany(pose => pose.Points.Where((_, i) => i % 3 == axis));
        return (values.Min(), values.Max());
    }

    private Html Group(Pose pose, int index)
    {
        Html[] paths =
        [
            Path("links", pose, scene.Links),
            Path("points", pose, Dots(Enumerable.Range(0, scene.PointCount))),
            Path("violated", pose, pose.Violated),
            Path("symmetry", pose, Dots(scene.SymmetryVertices)),
            Path("anchors", pose, Dots(scene.Anchors)),
        ];
        return Html.Of($"<g class=\"pose{(index == scene.FirstShown ? " current" : "")}\">{paths}</g>\n");
    }

    private Html Path(string kind, Pose pose, IEnumerable<(int U, int V)> lines)
    {
        var path = new StringBuilder();
        foreach ((int u, int v) in lines)
        {
            path.Append('M').Append(PlaceOf(pose, u)).Append(u == v ? "h0" : $" {PlaceOf(pose, v)}");
        }

        return path.Length == 0 ? Html.Empty : Html.Of($"<path class=\"{kind}\" d=\"{path.ToString()}\"/>");
    }

    private string PlaceOf(Pose pose, int v) =>
        $"{Margin + zoom * (pose.Points[3 * v] - left):0} {Margin + zoom * (top - pose.Points[3 * v + 1]):0}";

    private Html ScaleBar()
    {
        double length = Math.Pow(10, Math.Floor(Math.Log10(0.3 * Size / zoom))), y = height - Margin / 2;
        return Html.Of($"""
            <path class="scale" d="M{Margin} {y:0}h{zoom * length:0}"/>
            <text x="{Margin + zoom * length + 12:0}" y="{y + 8:0}">{length:G3} {scene.Unit}</text>
            """);
    }
}
