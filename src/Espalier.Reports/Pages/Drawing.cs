using System.Text;

namespace Espalier.Reports.Pages;

/// <summary>
/// A scene as SVG, seen along its third axis: the map of a flat one, and otherwise what stands in for the 3D view.
/// All lines of a kind are one path, and a dot is a line of no length, which takes a tenth of the room of an element.
/// </summary>
internal sealed class Drawing(Scene scene, Sheet sheet)
{
    /// <summary>The radius of the ring about a violated pair that is shorter than this, and easy to overlook.</summary>
    private const double Ring = 11;

    private readonly Viewport view = new(scene, sheet);

    private double DotWidth => Math.Clamp(0.15 * Math.Sqrt(Area / scene.PointCount), 1.2, 8);

    private double Area => view.Frame.Width * view.Frame.Height;

    public Html ToSvg()
    {
        var graticule = new Graticule(view);
        return Html.Of($"""
            <svg class="drawing {sheet.Name} {(scene.IsChain ? "chain" : "network")}" role="img"
            aria-label="{scene.Title}" viewBox="0 0 {sheet.Width} {view.Height:0}" font-size="{Lettering.FontSize}"
            style="--dot:{DotWidth:0.#}px">
            {(scene.IsMap ? graticule.Grid(scene.Axes) : Html.Empty)}{graticule.ScaleBar(scene.Unit)}
            {scene.Poses.Select(Group)}</svg>
            """);
    }

    private static Html Path(string kind, string data) =>
        data.Length == 0 ? Html.Empty : Html.Of($"<path class=\"{kind}\" d=\"{data}\"/>");

    private Html Group(Pose pose, int index) =>
        Html.Of($"<g class=\"pose{(index == scene.FirstShown ? " current" : "")}\">{Layers(pose)}</g>\n");

    /// <summary>What is drawn of a pose, from the bottom up. Each layer is placed by the viewport alone.</summary>
    private IEnumerable<Html> Layers(Pose pose)
    {
        if (scene.AlphaTrace is AlphaTrace trace)
        {
            yield return TraceLayer.Draw(trace, view, pose);
        }
        else
        {
            yield return Lines("links", pose, scene.Links);
        }

        foreach (ResidualBand band in scene.Bands)
        {
            yield return Lines(band.Style, pose, band.Pairs);
        }

        yield return Ellipses(pose);
        yield return Lines("proof", pose, scene.Proof);
        yield return Lines("violated", pose, pose.Violated);
        yield return Rings(pose);
        if (!scene.IsChain)
        {
            yield return Dots(pose);
        }

        foreach (Marks marks in scene.Marks)
        {
            double radius = Math.Clamp(0.12 * Math.Sqrt(Area / marks.Points.Count), 2.5, 9);
            yield return marks.Kind.Draw(marks.Points.Select(point => view.SpotOf(pose, point)), radius);
        }

        if (scene.IsMap || scene.NamesAll)
        {
            yield return new NameLayer(scene, view, pose).Draw();
        }
    }

    /// <summary>One dot for each point, in their order, which is how the script finds the one pointed at.</summary>
    private Html Dots(Pose pose) => Path(
        "points", string.Concat(Enumerable.Range(0, scene.PointCount).Select(v => $"M{view.SpotOf(pose, v)}h0")));

    /// <summary>They are in a picture of their own, which cuts them off at the frame.</summary>
    private Html Ellipses(Pose pose)
    {
        Box frame = view.Frame;
        return scene.Ellipses.Count == 0 ? Html.Empty : Html.Of($"""
            <svg class="ellipses" x="{frame.Left}" y="{frame.Top}" width="{frame.Width}" height="{frame.Height:0.#}"
            viewBox="{frame.Left} {frame.Top} {frame.Width} {frame.Height:0.#}">{scene.Ellipses.Select(Draw)}</svg>
            """);

        Html Draw(Ellipse ellipse)
        {
            // With no width at all, as where a coordinate is held, a browser would draw nothing.
            double major = view.Zoom * ellipse.Major, minor = Math.Max(view.Zoom * ellipse.Minor, 0.1);
            double degrees = -double.RadiansToDegrees(ellipse.Radians);
            string place = $"translate({view.SpotOf(pose, ellipse.Point)}) rotate({degrees:0.#})";
            return Html.Of($"<ellipse rx=\"{major:0.#}\" ry=\"{minor:0.#}\" transform=\"{place}\"/>");
        }
    }

    private Html Rings(Pose pose) => Html.Join(
        from pair in pose.Violated
        let a = view.SpotOf(pose, pair.U)
        let b = view.SpotOf(pose, pair.V)
        where a.DistanceTo(b) < Ring
        let middle = a.Towards(b, 0.5)
        select Html.Of($"<circle class=\"ring\" cx=\"{middle.X:0.#}\" cy=\"{middle.Y:0.#}\" r=\"{Ring}\"/>"));

    private Html Lines(string kind, Pose pose, IEnumerable<(int U, int V)> pairs)
    {
        var data = new StringBuilder();
        int last = -1;
        foreach ((int u, int v) in pairs)
        {
            Spot from = view.SpotOf(pose, u), to = view.SpotOf(pose, v);
            if (u != last)
            {
                data.Append('M').Append(from);
            }

            data.Append(scene.IsLine ? ArcTo(from, to) : $"L{to}");
            last = v;
        }

        return Path(kind, data.ToString());
    }

    /// <summary>On a line, straight links would hide each other.</summary>
    private string ArcTo(Spot from, Spot to)
    {
        double length = to.X - from.X;
        return $"Q{from.Moved(length / 2, -Math.Abs(length) * view.Frame.Height / view.Frame.Width)} {to}";
    }
}
