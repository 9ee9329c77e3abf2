using System.Buffers;
using System.Text;
using System.Text.Json;
using Espalier.Cli.Shell;

namespace Espalier.Cli.Report;

/// <summary>
/// The card of the structure: a drawing, the data from which the script builds the 3D view, and controls.
/// </summary>
internal static class SceneCard
{
    /// <summary>The viewer's sizes suit bonds of about this length.</summary>
    private const double Bond = 1.5;

    private const string NoViewer =
        "This is a static projection: Espalier was built without npm, and so without its 3D viewer.";

    public static Html Of(Scene whole, bool hasViewer)
    {
        Scene scene = whole.Thinned();

        // Under the viewer, the drawing is only for a browser that lacks scripts or WebGL.
        var drawing = new Drawing(
            hasViewer ? scene with { Poses = [scene.Poses[scene.FirstShown]], FirstShown = 0 } : scene);
        Html data = hasViewer ? Html.Of($"<script type=\"application/json\">{ToJson(scene)}</script>") : Html.Empty;
        string remark = hasViewer ? "This is a static projection: the 3D view needs scripts and WebGL."
            : scene.IsFlat ? ""
            : NoViewer;
        return Html.Of($"""
            <section id="structure" class="wide">
            <div class="bar"><h2>Structure</h2>{Controls(scene)}</div>
            <div class="stage">{drawing.ToSvg()}<output class="pointed"></output></div>{data}
            <p class="caption">{Card.Legend(Keys(scene))}{scene.Caption} <span class="remark">{remark}</span></p>
            </section>
            """);
    }

    private static Html Controls(Scene scene) => scene.Poses.Count == 1 ? Html.Empty : Html.Of($"""
        <div class="controls" hidden>
        <button name="previous" aria-label="Previous">‹</button>
        <select aria-label="Shown">{scene.Poses.Select((pose, i) => Option(pose, i == scene.FirstShown))}</select>
        <button name="next" aria-label="Next">›</button>
        <label><input type="checkbox"{(scene.StartsOverlaid ? " checked" : "")}> Overlay all {scene.Poses.Count}</label>
        </div>
        """);

    private static Html Option(Pose pose, bool isSelected) =>
        Html.Of($"<option{(isSelected ? " selected" : "")}>{pose.Title}</option>");

    private static IEnumerable<Html> Keys(Scene scene) =>
    [
        scene.SymmetryVertices.Count > 0 ? Card.Key(Ink.Symmetry, "symmetry vertex") : Html.Empty,
        scene.Anchors.Count > 0 ? Card.Key(Ink.Contrast, "anchor") : Html.Empty,
        scene.Poses.Any(pose => pose.Violated.Count > 0) ? Card.Key(Ink.Bad, "violated distance") : Html.Empty,
    ];

    /// <summary>The default encoder escapes the angle brackets with which a name could end its element.</summary>
    private static Html ToJson(Scene scene)
    {
        var buffer = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(buffer))
        {
            double zoom = Bond / Spacing(scene);
            json.WriteStartObject();
            json.WriteBoolean("isChain", scene.IsChain);
            json.WriteArray("names", Enumerable.Range(0, scene.PointCount).Select(scene.NameOf), json.WriteStringValue);
            json.WriteArray("links", Ends(scene.Links), json.WriteNumberValue);
            json.WriteArray("symmetry", scene.SymmetryVertices, json.WriteNumberValue);
            json.WriteArray("anchors", scene.Anchors, json.WriteNumberValue);
            json.WriteArray("poses", scene.Poses, pose =>
            {
                json.WriteStartObject();
                json.WriteArray("points", pose.Points.Select(x => Math.Round(zoom * x, 2)), json.WriteNumberValue);
                json.WriteArray("violated", Ends(pose.Violated), json.WriteNumberValue);
                json.WriteEndObject();
            });
            json.WriteEndObject();
        }

        return new Html(Encoding.UTF8.GetString(buffer.WrittenSpan));
    }

    private static IEnumerable<int> Ends(IEnumerable<(int U, int V)> pairs) =>
        pairs.SelectMany(pair => new[] { pair.U, pair.V });

    /// <summary>The usual distance between neighbours: a chain's link, or the share of a network's extent.</summary>
    private static double Spacing(Scene scene)
    {
        double[] x = scene.Poses[0].Points;
        double spacing = scene is { IsChain: true, Links.Count: > 0 }
            ? scene.Links.Average(link => default(Geometry.Space3).Distance(x.AsSpan(3 * link.U), x.AsSpan(3 * link.V)))
            : 0.3 * x.Select((value, i) => Math.Abs(value - x[i % 3])).Max() / Math.Cbrt(scene.PointCount);
        return spacing > 0 ? spacing : 1;
    }
}
