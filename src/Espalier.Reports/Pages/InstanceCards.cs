using Espalier.Reports.Summaries;

namespace Espalier.Reports.Pages;

/// <summary>The cards on an instance of distances as such, and the rule for when each of them says something.</summary>
internal sealed class InstanceCards(AnalysisSummary summary)
{
    /// <summary>Fewer points are taken in at a glance, and a chart of them adds nothing.</summary>
    private const int MinCharted = 20;

    private readonly Instance instance = summary.Instance;

    /// <summary>
    /// Whether the predicted width still changes after the first tenth of the levels, in which any tree opens out.
    /// Intervals void the prediction.
    /// </summary>
    public bool HasTellingTree =>
        IsWorthCharting
        && !instance.HasIntervals
        && summary.Analysis.Tree is { Log2MaxWidth: > 1 } tree
        && tree.Log2Widths.Skip(Math.Max(instance.VertexCount / 10, instance.Dimension)).Distinct().Count() > 1;

    /// <summary>
    /// The symmetry vertices but the first, which only mirrors the whole; or none, if they would hide the chain.
    /// </summary>
    public Marks Flips => summary.Analysis.Tree?.SymmetryVertices is { } all && 4 * all.Count <= instance.VertexCount
        ? new Marks(MarkKind.Flip, [.. all.Skip(1)])
        : new Marks(MarkKind.Flip, []);

    private bool IsWorthCharting => instance.VertexCount >= MinCharted;

    /// <summary>The width of the tree, if there is one, and the findings on the order.</summary>
    public Html[] Theory(IReadOnlyList<long>? nodesPerLevel = null)
    {
        string caption = summary.Analysis.Tree is null ? "" : summary.Assumption;
        Html findings = Card.List("theory", "What the order shows", summary.Findings(), caption);
        return [TreeCard.Of(summary, nodesPerLevel), findings];
    }

    public Html Pairs(IReadOnlyList<(int U, int V)> violated)
    {
        var pairs = new PairsCard(
            new Scale("point (place in the order)", 0.5, instance.VertexCount + 0.5) { FinestStep = 1 });
        foreach (Edge edge in instance.Edges)
        {
            pairs.Add(edge.U, edge.V);
        }

        return pairs.Render(violated);
    }

    /// <summary>The errors of a model, and the known pairs unless a map shows them better.</summary>
    public IEnumerable<Html> Charts(ShownModel model, Scene scene, bool isFit = false)
    {
        if (IsWorthCharting)
        {
            yield return ErrorCards.Histogram(instance, model, scene.Unit, isFit);
            yield return scene.IsMap ? Html.Empty : Pairs(model.MarkedPairs);
        }
    }
}
