namespace Espalier.Reports.Pages;

/// <summary>Cuts a scene down to what a page can carry, and says in its caption what was left out.</summary>
internal static class Thinning
{
    private const int MaxPoints = 18_000, MaxLinks = 20_000, MaxMarks = 1000, MaxViolations = 200;

    /// <summary>The points and links of all poses together, which is what the size of a page depends on.</summary>
    private const int Budget = 130_000;

    public static Scene Thinned(this Scene scene) =>
        scene.WithFewerViolations().WithFewerMarks().WithFewerPoints().WithFewerLinks().WithFewerPoses();

    private static int StrideFor(int count, int max) => (count + max - 1) / max;

    private static Scene WithFewerViolations(this Scene scene) =>
        scene.Poses.All(pose => pose.Violated.Count <= MaxViolations)
            ? scene
            : scene.Noting($"Only the worst {MaxViolations} distances are marked.") with
            {
                Poses = [.. scene.Poses.Select(p => p with { Violated = [.. p.Violated.Take(MaxViolations)] })],
            };

    private static Scene WithFewerMarks(this Scene scene) =>
        scene.Marks.All(marks => marks.Points.Count <= MaxMarks)
            ? scene
            : scene.Noting($"At most {MaxMarks:N0} marks of each kind are drawn.") with
            {
                Marks = [.. scene.Marks.Select(marks => marks with { Points = [.. marks.Points.Take(MaxMarks)] })],
            };

    private static Scene WithFewerPoints(this Scene scene)
    {
        int stride = StrideFor(scene.PointCount, MaxPoints);
        if (stride == 1)
        {
            return scene;
        }

        if (scene.AlphaTrace is { Length: <= MaxPoints } trace)
        {
            return scene.Keeping(trace.Runs.SelectMany(run => run));
        }

        Scene thin = (scene with { AlphaTrace = null })
            .Keeping(Enumerable.Range(0, scene.PointCount).Where(v => v % stride == 0))
            .Noting($"One point in {stride:N0} is drawn, and those that are marked.");
        return scene.IsChain
            ? thin with { Links = [.. Enumerable.Range(1, thin.PointCount - 1).Select(v => (v - 1, v))] }
            : thin;
    }

    /// <summary>The scene of the given points and the marked ones, with no links.</summary>
    private static Scene Keeping(this Scene scene, IEnumerable<int> points)
    {
        IEnumerable<int> ofFit = Scene.EndsOf(scene.Bands.SelectMany(band => band.Pairs))
            .Concat(scene.Ellipses.Select(ellipse => ellipse.Point));
        int[] kept = [.. points.Union(scene.Poses.SelectMany(scene.MarkedIn)).Union(ofFit).Order()];
        return scene with
        {
            Poses = [.. scene.Poses.Select(pose => new Pose(
                pose.Title,
                [.. kept.SelectMany(v => pose.Points[(3 * v)..(3 * v + 3)])],
                [.. pose.Violated.Select(Renumber)]))],
            Links = [],
            Bands = [.. scene.Bands.Select(band => band with { Pairs = [.. band.Pairs.Select(Renumber)] })],
            Ellipses = [.. scene.Ellipses.Select(ellipse => ellipse with { Point = PlaceOf(ellipse.Point) })],
            NameOf = v => scene.NameOf(kept[v]),
            Marks = [.. scene.Marks.Select(marks => marks with { Points = PlacesOf(marks.Points) })],
            Proof = [.. scene.Proof.Select(Renumber)],
            AlphaTrace = scene.AlphaTrace is AlphaTrace whole
                ? whole with { Runs = [.. whole.Runs.Select(PlacesOf)] }
                : null,
        };

        int PlaceOf(int v) => Array.BinarySearch(kept, v);

        int[] PlacesOf(IEnumerable<int> some) => [.. some.Select(PlaceOf)];

        (int, int) Renumber((int U, int V) pair) => (PlaceOf(pair.U), PlaceOf(pair.V));
    }

    private static Scene WithFewerLinks(this Scene scene)
    {
        int stride = StrideFor(scene.Links.Count, MaxLinks);
        return stride <= 1
            ? scene
            : scene.Noting($"One link in {stride:N0} is drawn.") with
            {
                Links = [.. scene.Links.Where((_, i) => i % stride == 0)],
            };
    }

    private static Scene WithFewerPoses(this Scene scene)
    {
        int fit = Math.Max(Budget / (scene.PointCount + scene.Links.Count), 1);
        if (fit >= scene.Poses.Count)
        {
            return scene;
        }

        // The pose that the page opens on is never the one to go.
        int first = Math.Min(scene.FirstShown, fit - 1);
        return scene.Noting($"The page has room for only {fit}.") with
        {
            Poses = [.. scene.Poses.Take(fit).Select((pose, i) => i == first ? scene.Poses[scene.FirstShown] : pose)],
            FirstShown = first,
        };
    }
}
