using Espalier.Formats;
using Espalier.Formats.Distances;
using Espalier.Reports.Summaries;
using Espalier.Theory;
using static Espalier.Reports.Summaries.InstanceWording;

namespace Espalier.Reports.Pages;

/// <summary>The pages for an instance of distances: analyzed, left unread, or checked against coordinates.</summary>
internal static class DistancePages
{
    public static Page OfAnalysis(AnalysisSummary summary)
    {
        var cards = new InstanceCards(summary);
        string order = SolveSummary.NameOf(summary.Analysis.Order);
        return new Page(Path.GetFileName(summary.Path), order, Tone.Neutral, summary.Verdict)
        {
            Figures = [.. SizeOf(summary.Instance), .. PredictionsOf(summary.Analysis.Tree)],
            Cards = [.. cards.Theory(), cards.Pairs([]), ReadingCard(summary.Reading)],
        };
    }

    public static Page OfUnread(UnreadSummary summary) =>
        new(Path.GetFileName(summary.Path), SolveSummary.NameOf(summary.Status), Tone.Doubtful, summary.Message);

    /// <summary>The page of a check. It shows the first few models, and opens on the worst if that fails.</summary>
    public static Page OfCheck(VerifySummary summary, IEnumerable<Anchor> anchors)
    {
        CoordinateCheck check = summary.Check;
        Instance instance = check.Instance;
        var analysis = new AnalysisSummary(instance);
        var cards = new InstanceCards(analysis);
        List<ShownModel> models = [.. check.First.Select((x, i) => ModelOf(i + 1, x))];
        int number = check.Passes ? 1 : check.Worst.Number;
        if (number > models.Count)
        {
            models.Add(ModelOf(number, check.WorstEmbedding));
        }

        int judged = Math.Min(number, models.Count) - 1;
        Scene scene = new InstanceScene(instance, analysis.Reading?.Unit).Of(models, anchors) with
        {
            FirstShown = judged,
        };
        string subject = $"coordinates against {Path.GetFileName(analysis.Path)}";
        return new Page(subject, summary.Word, check.Passes ? Tone.Good : Tone.Bad, summary.Message)
        {
            Notes = summary.Allowance.Length > 0 ? [$"The error allowed makes room for {summary.Allowance}."] : [],
            Figures =
            [
                .. SizeOf(instance),
                (Error(check.Residuals.MaxError), "largest error"),
                (Error(check.Tolerance), "error allowed"),
                ($"{check.Models.Count:N0}", check.Models.Count == 1 ? "model" : "models"),
            ],
            Scene = scene,
            Cards =
            [
                ErrorCards.Table(instance, models[judged], scene.Unit),
                .. cards.Charts(models[judged], scene),
                .. cards.HasTellingTree ? cards.Theory() : [],
                ReadingCard(analysis.Reading),
            ],
        };

        ShownModel ModelOf(int place, Embedding x) =>
            ShownModel.Of($"Model {place}", instance, x, check.Models[place - 1].Tolerance);
    }

    public static Html ReadingCard(Reading? reading) => reading is null
        ? Html.Empty
        : Card.Text("input", "How the file was read", $"It was {ReadingSummary.Sentence(reading)}.");

    /// <summary>What a reader calls a vertex.</summary>
    public static string NounFor(Instance instance) =>
        instance.Labels?.Any(label => label.Name == "CA") == true ? "atom" : "point";

    public static (string, string)[] SizeOf(Instance instance) =>
    [
        ($"{instance.VertexCount:N0}", NounFor(instance) + "s"),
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
}
