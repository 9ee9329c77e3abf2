namespace Espalier.Cli.Report;

/// <summary>
/// One solution or model: its title, three coordinates for each point, and its violated pairs, worst first.
/// </summary>
internal sealed record Pose(string Title, double[] Points, IReadOnlyList<(int U, int V)> Violated);

/// <summary>What the picture of a structure shows. Points are named by their positions from 0.</summary>
/// <param name="Poses">At least one.</param>
/// <param name="Links">The pairs to join by lines.</param>
/// <param name="NameOf">The name of a point.</param>
internal sealed record Scene(IReadOnlyList<Pose> Poses, IReadOnlyList<(int U, int V)> Links, Func<int, string> NameOf)
{
    private const int MaxPoints = 20_000, MaxLinks = 20_000, MaxMarks = 200;

    /// <summary>The points and links of all poses together, which is what the size of a page depends on.</summary>
    private const int Budget = 130_000;

    public int PointCount => Poses[0].Points.Length / 3;

    /// <summary>Whether the third coordinate is not used, so that a drawing shows everything.</summary>
    public bool IsFlat { get; init; }

    /// <summary>Whether the links follow the order of the points, as in a chain or a molecule.</summary>
    public bool IsChain { get; init; }

    /// <summary>Whether the poses are first shown all together.</summary>
    public bool StartsOverlaid { get; init; }

    public int FirstShown { get; init; }

    public IReadOnlyList<int> SymmetryVertices { get; init; } = [];

    public IReadOnlyList<int> Anchors { get; init; } = [];

    public string Unit { get; init; } = "";

    public string Caption { get; init; } = "";

    /// <summary>The scene cut down to what a page can carry, with a caption that says what was left out.</summary>
    public Scene Thinned()
    {
        Scene scene = WithFewerMarks().WithFewerPoints().WithFewerLinks();
        int fit = Math.Max(Budget / (scene.PointCount + scene.Links.Count), 1);
        if (fit >= Poses.Count)
        {
            return scene;
        }

        // The pose that the page opens on is never the one to go.
        int first = Math.Min(FirstShown, fit - 1);
        return scene.Noting($"The page has room for only {fit}.") with
        {
            Poses = [.. scene.Poses.Take(fit).Select((pose, i) => i == first ? scene.Poses[FirstShown] : pose)],
            FirstShown = first,
        };
    }

    private static int StrideFor(int count, int max) => (count + max - 1) / max;

    private Scene Noting(string remark) => this with { Caption = $"{Caption} {remark}".Trim() };

    private Scene WithFewerMarks() =>
        Poses.Select(pose => pose.Violated.Count).Append(SymmetryVertices.Count).Append(Anchors.Count).Max()
            <= MaxMarks
            ? this
            : Noting($"At most {MaxMarks} marks of each kind are drawn; of violations, the worst.") with
            {
                Poses = [.. Poses.Select(pose => pose with { Violated = [.. pose.Violated.Take(MaxMarks)] })],
                SymmetryVertices = [.. SymmetryVertices.Take(MaxMarks)],
                Anchors = [.. Anchors.Take(MaxMarks)],
            };

    private Scene WithFewerLinks() => StrideFor(Links.Count, MaxLinks) is > 1 and int stride
        ? Noting($"One link in {stride:N0} is drawn.") with { Links = [.. Links.Where((_, i) => i % stride == 0)] }
        : this;

    private Scene WithFewerPoints()
    {
        int stride = StrideFor(PointCount, MaxPoints - 10 * MaxMarks);
        if (stride == 1)
        {
            return this;
        }

        IEnumerable<int> marked = Poses.SelectMany(pose => pose.Violated).SelectMany(pair => new[] { pair.U, pair.V })
            .Concat(SymmetryVertices).Concat(Anchors);
        int[] kept = [.. Enumerable.Range(0, PointCount).Where(v => v % stride == 0).Union(marked).Order()];
        return Noting($"One vertex in {stride:N0} is drawn, and those that are marked.") with
        {
            Poses = [.. Poses.Select(pose => new Pose(
                pose.Title,
                [.. kept.SelectMany(v => pose.Points[(3 * v)..(3 * v + 3)])],
                [.. pose.Violated.Select(Renumber)]))],
            Links = IsChain ? [.. Enumerable.Range(1, kept.Length - 1).Select(v => (v - 1, v))] : [],
            NameOf = v => NameOf(kept[v]),
            SymmetryVertices = [.. SymmetryVertices.Select(PlaceOf)],
            Anchors = [.. Anchors.Select(PlaceOf)],
        };

        int PlaceOf(int v) => Array.BinarySearch(kept, v);

        (int, int) Renumber((int U, int V) pair) => (PlaceOf(pair.U), PlaceOf(pair.V));
    }
}
