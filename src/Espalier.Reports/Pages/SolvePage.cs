using Espalier.Reports.Summaries;
using static Espalier.Reports.Summaries.InstanceWording;

namespace Espalier.Reports.Pages;

/// <summary>The page of a search: plain words and a picture first, and what is for a researcher below.</summary>
internal sealed class SolvePage
{
    private readonly SolveSummary summary;
    private readonly Instance instance;
    private readonly InstanceCards cards;
    private readonly Misfit? misfit;
    private readonly ShownModel[] models;

    /// <summary>Prepares the page.</summary>
    /// <param name="summary">The run. The page shows its first solutions, or else its best attempt.</param>
    /// <param name="misfit">A best fit to draw in their place.</param>
    public SolvePage(SolveSummary summary, Misfit? misfit = null)
    {
        this.summary = summary;
        this.misfit = misfit;
        instance = summary.Instance;
        cards = new InstanceCards(new AnalysisSummary(instance));
        models = misfit is null
            ? [.. Shown(summary.Result).Select((x, i) => ShownModel.Of(TitleOf(i), instance, x, Tolerance))]
            : [misfit.Model];
    }

    private double Tolerance => summary.Result.Tolerance;

    private bool HasSolution => summary.Result.First is not null && misfit is null;

    /// <summary>The theory is for whoever asked for the paper's search, and for a tree that has a shape.</summary>
    private bool ShowsTheory =>
        summary.Status != SolveStatus.Fitted && (summary.Result.NodesPerLevel is not null || cards.HasTellingTree);

    public Page Build()
    {
        var wording = new SolveWording(summary, misfit);
        string verdict = $"{SolveSummary.NameOf(summary.Status)}: {summary.Message}";
        Scene? scene = models.Length > 0 ? SceneOf(wording.Ambiguous) : null;
        return new Page(Path.GetFileName(NameOf(instance)), wording.Status, Tones.Of(summary.Status), wording.Headline)
        {
            Notes = [.. wording.Notes(models.Length)],
            Figures = [.. DistancePages.SizeOf(instance), .. Figures()],
            Scene = scene,
            Cards =
            [
                .. scene is null ? [] : CardsOn(models[0], scene, wording.Ambiguous),
                .. ShowsTheory ? cards.Theory(summary.Result.NodesPerLevel) : [],
                Card.Text("verdict", "The solver's verdict", verdict),
                DistancePages.ReadingCard(summary.Reading),
            ],
        };
    }

    private static IEnumerable<Embedding> Shown(SolveResult result) => result.Outcome.Kept.Count > 0
        ? result.Outcome.Kept
        : new[] { result.First, result.BestAttempt }.OfType<Embedding>();

    private string TitleOf(int index) => summary.Result.First is null ? "The best attempt" : $"Solution {index + 1}";

    private Scene SceneOf(IReadOnlyList<int> ambiguous)
    {
        List<Marks> marks = [new Marks(MarkKind.Ambiguous, ambiguous)];
        int anchors = summary.Asked.Anchors.Count;
        if (HasSolution && anchors == 0 && ShowsTheory)
        {
            marks.Add(cards.Flips);
        }

        var scenes = new InstanceScene(instance, summary.Reading?.Unit)
        {
            IsFit = summary.Status == SolveStatus.Fitted,
            Uncertainty = misfit?.Uncertainty,
        };
        Scene scene = scenes.Of(models, summary.Asked.Anchors, marks);
        if (scene.IsMap && anchors < 2 && summary.Asked is { HeldCoordinates: [], Bounds: [] })
        {
            scene = scene.Noting(anchors == 0
                ? "With no anchors, the whole map may be shifted, turned or mirrored."
                : "With one anchor, the whole map may be turned or mirrored about it.");
        }

        if (misfit is not null)
        {
            scene = scene with
            {
                Proof = misfit.ProofPairs,
                ViolationMeaning = misfit.Outliers > 0 ? "distance that stands out" : "distance that fits worst",
            };
        }

        return (summary.Status, summary.Result.First) switch
        {
            (SolveStatus.Fitted, _) => scene with { Title = $"{scene.Title} of the best fit" },
            (_, null) => scene with { Title = $"{models[0].Title}: not a solution" },
            _ => scene,
        };
    }

    private Html[] CardsOn(ShownModel model, Scene scene, IReadOnlyList<int> ambiguous) =>
    [
        misfit?.Table(scene.Unit) ?? ErrorCards.Table(instance, model, scene.Unit),
        misfit?.Uncertainty is Uncertainty known
            ? UncertaintyCard.Of(instance, known, ambiguous, scene.Unit)
            : Html.Empty,
        .. cards.Charts(model, scene, isFit: misfit is not null),
    ];

    private IEnumerable<(string, string)> Figures()
    {
        if (misfit is not null)
        {
            yield return (Error(misfit.MaxError), "largest error");
            yield return (Error(misfit.RmsError), "average error (RMS)");
            if (misfit.Uncertainty is Uncertainty uncertainty)
            {
                yield return (Uncertainty.Describe(uncertainty.Median), "uncertainty of a typical point");
            }
        }
        else if (models.Length > 0)
        {
            Residuals residuals =
                HasSolution ? summary.Result.Outcome.Residuals : Verifier.Check(instance, models[0].Embedding);
            yield return (Error(residuals.MaxError), "largest error");
        }

        if (summary.Status != SolveStatus.Fitted)
        {
            yield return (Error(Tolerance), "error allowed");
        }

        if (misfit is null)
        {
            double seconds = summary.Result.Elapsed.TotalSeconds;
            yield return (seconds < 1e-3 ? "< 1 ms" : Wording.Duration(seconds), "time taken");
        }
    }
}
