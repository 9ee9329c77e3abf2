using Espalier.Numerics;

namespace Espalier.Reports.Pages;

/// <summary>
/// One solution or model: its title, three coordinates for each point, and its violated pairs, worst first.
/// </summary>
internal sealed record Pose(string Title, double[] Points, IReadOnlyList<(int U, int V)> Violated)
{
    public Vector3D At(int point) => new(Points[3 * point], Points[3 * point + 1], Points[3 * point + 2]);
}

/// <summary>What the picture of a structure shows. Points are named by their positions from 0.</summary>
/// <param name="Poses">At least one.</param>
/// <param name="Links">The pairs to join by lines.</param>
/// <param name="NameOf">The name of a point.</param>
internal sealed record Scene(IReadOnlyList<Pose> Poses, IReadOnlyList<(int U, int V)> Links, Func<int, string> NameOf)
{
    private const int MaxNamedOnMap = 60, MaxNamedInSpace = 24;

    public int PointCount => Poses[0].Points.Length / 3;

    public string Title { get; init; } = "Structure";

    /// <summary>The names of the one or two axes of a flat scene. A scene in space has none.</summary>
    public IReadOnlyList<string> Axes { get; init; } = [];

    /// <summary>Whether the third coordinate is not used, so that a drawing shows everything.</summary>
    public bool IsMap => Axes.Count > 0;

    public bool IsLine => Axes.Count == 1;

    /// <summary>Whether the links follow the order of the points, as in a chain or a molecule.</summary>
    public bool IsChain { get; init; }

    /// <summary>Whether the points are so few that each has its name beside it.</summary>
    public bool NamesAll => !IsChain && PointCount <= (IsMap ? MaxNamedOnMap : MaxNamedInSpace);

    /// <summary>What is drawn in place of the links, for a protein.</summary>
    public AlphaTrace? AlphaTrace { get; init; }

    /// <summary>Whether the poses are first shown all together.</summary>
    public bool StartsOverlaid { get; init; }

    public int FirstShown { get; init; }

    /// <summary>The marked points, with no kind that has none. The first are the first to be named.</summary>
    public IReadOnlyList<Marks> Marks { get; init; } = [];

    /// <summary>The pairs whose distances provably cannot all hold.</summary>
    public IReadOnlyList<(int U, int V)> Proof { get; init; } = [];

    /// <summary>On the map of a fit, the lines by their residuals, in place of the links.</summary>
    public IReadOnlyList<ResidualBand> Bands { get; init; } = [];

    /// <summary>On the map of a fit, the error ellipses at the size that they are drawn.</summary>
    public IReadOnlyList<Ellipse> Ellipses { get; init; } = [];

    /// <summary>What the legend calls a violated pair.</summary>
    public string ViolationMeaning { get; init; } = "distance that is not met";

    public string Unit { get; init; } = "";

    public string Caption { get; init; } = "";

    public static IEnumerable<int> EndsOf(IEnumerable<(int U, int V)> pairs) =>
        pairs.SelectMany(pair => new[] { pair.U, pair.V });

    /// <summary>The points that stand out in a pose, those that a reader will look for first. Some repeat.</summary>
    public IEnumerable<int> MarkedIn(Pose pose) =>
    [
        .. EndsOf(pose.Violated.Take(1)),
        .. EndsOf(Proof),
        .. Marks.SelectMany(marks => marks.Points),
        .. EndsOf(pose.Violated),
    ];

    public Scene Noting(string remark) => this with { Caption = $"{Caption} {remark}".Trim() };
}
