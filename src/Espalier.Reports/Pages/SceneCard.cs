namespace Espalier.Reports.Pages;

/// <summary>The card of the structure or the map: drawings, data for the scripts, controls and legend.</summary>
internal static class SceneCard
{
    private const string NoViewer =
        "This is a static projection: Espalier was built without npm, and so without its 3D viewer.";

    public static Html Of(Scene whole, bool hasViewer)
    {
        Scene scene = whole.Thinned();

        // Under the viewer, the drawing is only for a browser that lacks scripts or WebGL.
        Scene drawn = hasViewer ? scene with { Poses = [scene.Poses[scene.FirstShown]], FirstShown = 0 } : scene;
        Html[] drawings = [new Drawing(drawn, Sheet.Desk).ToSvg(), new Drawing(drawn, Sheet.Phone).ToSvg()];
        string remark = hasViewer ? "This is a static projection: the 3D view needs scripts and WebGL."
            : scene.IsMap ? ""
            : NoViewer;
        return Html.Of($"""
            <section id="structure" class="wide">
            <div class="bar"><h2>{scene.Title}</h2><div class="controls" hidden>{Controls(scene, hasViewer)}</div></div>
            <div class="stage">{drawings}<output class="pointed"></output></div>
            <script type="application/json">{SceneJson.Of(scene, hasViewer)}</script>
            <p class="caption">{Card.Legend(Keys(scene))}{scene.Caption} <span class="remark">{remark}</span></p>
            </section>
            """);
    }

    private static IEnumerable<Html> Controls(Scene scene, bool hasViewer)
    {
        if (scene.Poses.Count > 1)
        {
            IEnumerable<Html> options = scene.Poses.Select((pose, i) =>
                Html.Of($"<option{(i == scene.FirstShown ? " selected" : "")}>{pose.Title}</option>"));
            yield return Html.Of($"""
                <button name="previous" aria-label="Previous">‹</button>
                <select aria-label="Shown">{options}</select>
                <button name="next" aria-label="Next">›</button>
                {Checkbox("overlay", $"Overlay all {scene.Poses.Count}", scene.StartsOverlaid)}
                """);
        }

        if (hasViewer && scene is { AlphaTrace: not null, Links.Count: > 0 })
        {
            yield return Checkbox("atoms", "Atoms", isChecked: false);
        }
    }

    private static Html Checkbox(string name, string label, bool isChecked) =>
        Html.Of($"<label><input type=\"checkbox\" name=\"{name}\"{(isChecked ? " checked" : "")}> {label}</label>");

    private static IEnumerable<Html> Keys(Scene scene)
    {
        foreach (Marks marks in scene.Marks)
        {
            yield return Key(marks.Kind.Draw([new Spot(0, 0)], radius: 7), marks.Kind.Meaning);
        }

        if (scene.Poses.Any(pose => pose.Violated.Count > 0))
        {
            yield return Key(Line("violated"), scene.ViolationMeaning);
        }

        foreach (ResidualBand band in scene.Bands)
        {
            yield return Key(Line(band.Style), band.Meaning);
        }

        if (scene.Ellipses.Count > 0)
        {
            yield return Key(Html.Of($"<ellipse rx=\"10\" ry=\"6\"/>"), "where the point lies, with 95% confidence");
        }

        if (scene.Proof.Count > 0)
        {
            yield return Key(Line("proof"), "distances that cannot all be right");
        }
    }

    private static Html Line(string kind) => Html.Of($"<path class=\"{kind}\" d=\"M-11 0h22\"/>");

    private static Html Key(Html symbol, string meaning) =>
        Html.Of($"<span class=\"key\"><svg class=\"symbol\" viewBox=\"-12 -9 24 18\">{symbol}</svg>{meaning}</span>");
}
