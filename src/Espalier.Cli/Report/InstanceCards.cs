using Espalier.Cli.Summaries;
using Espalier.Proteins;

namespace Espalier.Cli.Report;

/// <summary>
/// An embedding to show, with its title and the tolerance beyond which its distances count as violated.
/// </summary>
internal sealed record ShownModel(string Title, Embedding Embedding, double Tolerance);

/// <summary>The pictures of an instance of distances, and of coordinates for it.</summary>
internal sealed class InstanceCards(AnalysisSummary summary)
{
    /// <summary>In ångströms: between heavy atoms, and to a hydrogen.</summary>
    private const double MaxBond = 1.9, MaxBondToHydrogen = 1.3;

    private readonly Instance instance = summary.Instance;

    /// <summary>Whether the names show a protein, and the lengths ångströms.</summary>
    private readonly bool isProtein =
        NaturalHand.For(summary.Instance) is not null && Tolerances.Of(summary.Instance).Unit == 1;

    private string Unit => isProtein ? "Å" : "input units";

    public Scene? SceneOf(IReadOnlyList<ShownModel> models, IEnumerable<Anchor> anchors)
    {
        if (models.Count == 0)
        {
            return null;
        }

        Func<Embedding, double[]> project = Projection.For(models[0].Embedding);
        Pose[] poses =
            [.. models.Select(one => new Pose(one.Title, project(one.Embedding), PairsOf(ViolationsOf(one))))];
        (bool isChain, List<(int, int)> links) = Links();
        return new Scene(poses, links, instance.Describe)
        {
            IsFlat = instance.Dimension < 3,
            IsChain = isChain,
            SymmetryVertices = summary.Analysis.Tree?.SymmetryVertices ?? [],
            Anchors = [.. anchors.Select(anchor => anchor.Vertex)],
            Unit = Unit,
            Caption = instance.Dimension switch
            {
                1 => "Positions run from left to right, and the vertices in their order from top to bottom.",
                > 3 => $"Projected from {instance.Dimension} dimensions onto three, which shortens lengths.",
                _ => isChain ? "" : "Lines join the pairs whose distance is known.",
            },
        };
    }

    /// <summary>The cards that follow the structure. Those on errors are about <paramref name="judged"/>.</summary>
    public Html[] CardsOf(ShownModel? judged, IReadOnlyList<long>? nodesPerLevel = null)
    {
        IReadOnlyList<Violation> violations = judged is null ? [] : ViolationsOf(judged);
        string whose = judged?.Title.ToLowerInvariant() ?? "";
        var map = new MapCard(
            new Scale("vertex (place in the order)", 0.5, instance.VertexCount + 0.5) { FinestStep = 1 });
        foreach (Edge edge in instance.Edges)
        {
            map.Add(edge.U, edge.V);
        }

        // Findings on a tree stand beside its picture; the few on another order come last.
        bool hasTree = summary.Analysis.Tree is not null;
        Html order = Card.List("theory", "What the order shows", summary.Findings(), hasTree ? summary.Assumption : "");
        return
        [
            ErrorCards.Table(instance, violations, Unit, whose),
            TreeCard.Of(summary, nodesPerLevel),
            hasTree ? order : Html.Empty,
            map.Render(PairsOf(violations)),
            judged is null ? Html.Empty : ErrorCards.Histogram(instance, judged, Unit, whose),
            hasTree ? Html.Empty : order,
        ];
    }

    private static (int, int)[] PairsOf(IEnumerable<Violation> violations) =>
        [.. violations.Select(violation => (violation.Edge.U, violation.Edge.V))];

    private IReadOnlyList<Violation> ViolationsOf(ShownModel model) =>
        Verifier.Violations(instance, model.Embedding, model.Tolerance);

    /// <summary>A protein's bonds; else the steps of the order, if all are known; else every known pair.</summary>
    private (bool IsChain, List<(int, int)> Links) Links()
    {
        bool isPath = Enumerable.Range(1, instance.VertexCount - 1).All(v => instance.TryGetEdge(v - 1, v, out _));
        var links = new List<(int, int)>();
        foreach (Edge edge in instance.Edges)
        {
            if (isProtein ? IsBond(edge) : !isPath || edge.V == edge.U + 1)
            {
                links.Add((edge.U, edge.V));
            }
        }

        return (isProtein || isPath, links);
    }

    private bool IsBond(Edge edge) =>
        edge.Upper < (IsHydrogen(edge.U) || IsHydrogen(edge.V) ? MaxBondToHydrogen : MaxBond);

    private bool IsHydrogen(int v) => instance.Labels![v].Name.FirstOrDefault(char.IsAsciiLetter) == 'H';
}
