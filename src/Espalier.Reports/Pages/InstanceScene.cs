using Espalier.Proteins;
using Espalier.Reports.Summaries;

namespace Espalier.Reports.Pages;

/// <summary>Chooses the picture for coordinates of an instance: a map, a protein, a chain or a network.</summary>
/// <param name="instance">The distances.</param>
/// <param name="unit">Their unit, if the file names one.</param>
internal sealed class InstanceScene(Instance instance, string? unit)
{
    /// <summary>In ångströms: between heavy atoms, and to a hydrogen.</summary>
    private const double MaxBond = 1.9, MaxBondToHydrogen = 1.3;

    /// <summary>More lines than this, in all or for each point, would bury a map.</summary>
    private const int MaxLinksOnMap = 5000, MaxLinksPerPoint = 12;

    /// <summary>Fewer points are better seen with all their distances and names than as a chain.</summary>
    private const int MinChain = 20;

    /// <summary>A chain's mean step is below this share of its mean distance, and a table's is about equal.</summary>
    private const double MaxStepOfChain = 0.9;

    /// <summary>Whether the names show more of a protein than its trace, and the lengths ångströms.</summary>
    private readonly bool hasBonds = NaturalHand.For(instance) is not null
        && instance.Labels!.Any(label => label.Name == "N")
        && Tolerances.Of(instance).Unit == 1;

    /// <summary>Whether the model is a best fit that the user asked for, whose map shows its residuals.</summary>
    public bool IsFit { get; init; }

    /// <summary>That of the fit's points, if it is known.</summary>
    public Uncertainty? Uncertainty { get; init; }

    /// <summary>The scene of one model or more.</summary>
    public Scene Of(IReadOnlyList<ShownModel> models, IEnumerable<Anchor> anchors, params IEnumerable<Marks> others)
    {
        var given = new Marks(MarkKind.Anchor, [.. anchors.Select(anchor => anchor.Vertex)]);
        var projection = Projection.For([.. models.Select(model => model.Embedding)], given.Points.Count > 0);
        Pose[] poses = [.. models.Select(one => new Pose(one.Title, projection.Of(one.Embedding), one.MarkedPairs))];
        var scene = new Scene(poses, [], instance.Describe)
        {
            Marks = [.. others.Append(given).Where(marks => marks.Points.Count > 0)],
            Unit = unit ?? (hasBonds ? "Å" : "input units"),
        };
        if (projection.Axes.Count == 0)
        {
            return InSpace(scene);
        }

        Scene map = AsMap(scene, projection);
        if (IsFit)
        {
            map = map.WithResiduals(instance, models[0]);
        }

        return Uncertainty is null || map.IsLine ? map : map.WithEllipses(Uncertainty, projection);
    }

    private Scene AsMap(Scene scene, Projection projection)
    {
        Scene map = scene with { Title = "Map", Axes = projection.Axes };
        if (instance.Dimension > 2)
        {
            map = map.Noting(projection.KeepsFrame
                ? $"The points lie flat, so only {map.Axes[0]} and {map.Axes[1]} are drawn."
                : "The points lie flat, so they are drawn in their own plane, along axes u and v that lie in it.");
        }

        return instance.Edges.Length <= Math.Min(MaxLinksOnMap, MaxLinksPerPoint * instance.VertexCount)
            ? WithEveryLink(map)
            : map.Noting("The distances are too many to draw.");
    }

    private Scene InSpace(Scene scene)
    {
        if (instance.Dimension > 3)
        {
            scene = scene.Noting($"Projected from {instance.Dimension} dimensions onto three, which shortens lengths.");
        }

        var trace = AlphaTrace.Of(instance, scene.Poses[0]);
        if (trace is null && !hasBonds && !IsChain())
        {
            return WithEveryLink(scene);
        }

        return scene.Noting(ChainColours.Meaning) with
        {
            IsChain = true,
            AlphaTrace = trace,
            Links = PairsWhere(hasBonds ? IsBond : edge => trace is null && IsStep(edge)),
            Unit = unit is null && trace is { IsInAngstroms: true } ? "Å" : scene.Unit,
        };
    }

    private Scene WithEveryLink(Scene scene) =>
        scene.Noting($"{(scene.IsLine ? "Arcs" : "Lines")} join the points whose distance is given.") with
        {
            Links = PairsWhere(_ => true),
        };

    /// <summary>Whether each point has a distance to the next, and is nearer to that than to most others.</summary>
    private bool IsChain()
    {
        int steps = 0;
        double stepLengths = 0, allLengths = 0;
        foreach (Edge edge in instance.Edges)
        {
            allLengths += edge.Length;
            if (IsStep(edge))
            {
                steps++;
                stepLengths += edge.Length;
            }
        }

        return instance.VertexCount >= MinChain
            && steps == instance.VertexCount - 1
            && stepLengths / steps < MaxStepOfChain * allLengths / instance.Edges.Length;
    }

    private List<(int, int)> PairsWhere(Func<Edge, bool> takes)
    {
        var pairs = new List<(int, int)>();
        foreach (Edge edge in instance.Edges)
        {
            if (takes(edge))
            {
                pairs.Add((edge.U, edge.V));
            }
        }

        return pairs;
    }

    private static bool IsStep(Edge edge) => edge.V == edge.U + 1;

    private bool IsBond(Edge edge) =>
        edge.Upper < (IsHydrogen(edge.U) || IsHydrogen(edge.V) ? MaxBondToHydrogen : MaxBond);

    private bool IsHydrogen(int v) => instance.Labels![v].Name.FirstOrDefault(char.IsAsciiLetter) == 'H';
}
