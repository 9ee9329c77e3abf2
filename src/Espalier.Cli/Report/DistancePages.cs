using Espalier.Cli.Shell;
using Espalier.Cli.Summaries;
using Espalier.Theory;
using static Espalier.Cli.Summaries.InstanceWording;

namespace Espalier.Cli.Report;

/// <summary>The pages for an instance of distances: analyzed, solved, or checked against coordinates.</summary>
internal static class DistancePages
{
    public static Page OfAnalysis(AnalysisSummary summary) =>
        new(Path.GetFileName(summary.Path), SolveSummary.NameOf(summary.Analysis.Order), Tone.Neutral, summary.Verdict)
        {
            Figures = [.. SizeOf(summary.Instance), .. PredictionsOf(summary.Analysis.Tree)],
            Cards = new InstanceCards(summary).CardsOf(judged: null),
        };

    public static Page OfUnread(string path, UnreadSummary summary) =>
        new(Path.GetFileName(path), summary.Status, Tone.Doubtful, summary.Message);

    /// <summary>
    /// The page of a search. Where it found no solution, <paramref name="shown"/> may hold its best attempt.
    /// </summary>
    public static Page OfSolve(
        string path, SolveSummary summary, IReadOnlyList<Embedding> shown, IEnumerable<Anchor> anchors)
    {
        var cards = new InstanceCards(new AnalysisSummary(path, summary.Instance));
        ShownModel[] models = [.. shown.Select((x, i) => new ShownModel(TitleOf(summary, i), x, summary.Tolerance))];
        return new Page(
            Path.GetFileName(path), SolveSummary.NameOf(summary.Status), ToneOf(summary.Status), summary.Message)
        {
            Notes = [.. NotesOn(summary, shown.Count)],
            Figures =
            [
                .. SizeOf(summary.Instance),
                .. models.Take(1).Select(first => LargestError(
                    summary.First is null ? Verifier.Check(summary.Instance, first.Embedding) : summary.Residuals)),
                (Error(summary.Tolerance), "tolerance"),
                (summary.Seconds < 1e-3 ? "< 1 ms" : Wording.Duration(summary.Seconds), "search"),
            ],
            Scene = cards.SceneOf(models, anchors),
            Cards = cards.CardsOf(models.FirstOrDefault(), summary.NodesPerLevel),
        };
    }

    /// <summary>The page of a check. It shows the first few models, and opens on the worst if that fails.</summary>
    public static Page OfCheck(
        string coordinates,
        AnalysisSummary analysis,
        VerifySummary check,
        List<Embedding> first,
        IEnumerable<Anchor> anchors)
    {
        var cards = new InstanceCards(analysis);
        List<ShownModel> models =
            [.. first.Select((x, i) => new ShownModel($"Model {i + 1}", x, check.ToleranceOf(i + 1)))];
        (int number, Embedding worst) = check.Passes ? (1, first[0]) : check.Worst;
        if (number > first.Count)
        {
            models.Add(new ShownModel($"Model {number}", worst, check.ToleranceOf(number)));
        }

        int judged = Math.Min(number, models.Count) - 1;
        string subject = $"{Path.GetFileName(coordinates)} against {Path.GetFileName(analysis.Path)}";
        return new Page(subject, check.Status, check.Passes ? Tone.Good : Tone.Bad, check.Message)
        {
            Notes = check.Allowance.Length > 0 ? [$"The tolerance allows for {check.Allowance}."] : [],
            Figures =
            [
                .. SizeOf(analysis.Instance),
                LargestError(check.Residuals),
                (Error(check.Tolerance), "tolerance"),
                ($"{check.ModelCount:N0}", check.ModelCount == 1 ? "model" : "models"),
            ],
            Scene = cards.SceneOf(models, anchors)! with { FirstShown = judged },
            Cards = cards.CardsOf(models[judged]),
        };
    }

    private static (string, string)[] SizeOf(Instance instance) =>
    [
        ($"{instance.VertexCount:N0}", "vertices"),
        ($"{instance.Edges.Length:N0}", "distances"),
        ($"{instance.Dimension}", instance.Dimension == 1 ? "dimension" : "dimensions"),
    ];

    private static (string, string)[] PredictionsOf(TreeShape? tree) => tree is null
        ? []
        :
        [
            (Large(tree.Solutions), "solutions"),
            (PowerOfTwo(tree.Log2MaxWidth), "greatest width"),
            (Large(tree.Nodes), "nodes"),
        ];

    private static (string, string) LargestError(Residuals residuals) => (Error(residuals.MaxError), "largest error");

    private static string TitleOf(SolveSummary summary, int index) =>
        summary.Status == SolveStatus.Fitted ? "The best fit"
        : summary.First is null ? "The best attempt"
        : $"Solution {index + 1}";

    private static Tone ToneOf(SolveStatus status) => status switch
    {
        SolveStatus.Solved => Tone.Good,
        SolveStatus.Infeasible => Tone.Bad,
        _ => Tone.Doubtful,
    };

    private static IEnumerable<string> NotesOn(SolveSummary summary, int shown)
    {
        string[] facts =
        [
            summary is { Status: not SolveStatus.Fitted, First: not null }
                ? "What is shown was checked against every distance."
                : "",
            summary.First is null && shown > 0 ? "What is shown is the best attempt, and not a solution." : "",
            shown > 0 && summary.Solutions > shown ? "Not all solutions are shown." : "",
            summary.HasNaturalHand ? "The first one shown has the natural hand of a protein." : "",
            summary.IsToleranceRelaxed
                ? "The distances are rounded, so the tolerance is two units of their last decimal."
                : "",
        ];
        string paragraph = string.Join(' ', facts.Where(fact => fact.Length > 0));
        return summary.Warnings.Select(warning => $"Warning: {warning}.")
            .Prepend(paragraph)
            .Where(note => note.Length > 0);
    }
}
