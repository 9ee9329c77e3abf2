using System.Text.Json;
using Espalier.Formats.Distances;
using Espalier.Formats.Solutions;
using Espalier.Runs;

namespace Espalier.Reports.Summaries;

/// <summary>What <c>solve</c> tells of a run, to people and as JSON.</summary>
internal sealed class SolveSummary(SolveResult result) : ISummary
{
    public const string FitHint = " If the distances are noisy, --best-fit fits them as well as it can.";

    public SolveResult Result => result;

    public Instance Instance => result.Outcome.Instance;

    public SolverOptions Asked { get; } = result.Outcome.Asked.WithWholeAnchors();

    public SearchReport Report => result.Report;

    public SolveStatus Status => result.Status;

    public string Message => result.Message + DimensionHint.Of(Report) + (SuggestsFit ? FitHint : "");

    /// <summary>How the distances and the anchors were read, if that is to be told.</summary>
    public Reading? Reading =>
        AnchorReading is Reading anchors ? Reading.Of(Instance)?.Beside(anchors) : Reading.Of(Instance);

    public IReadOnlyList<string> InputWarnings => [.. Reading?.Warnings ?? [], .. AnchorReading?.Warnings ?? []];

    public IReadOnlyList<string> Warnings => [.. InputWarnings, .. result.Warnings];

    private Reading? AnchorReading => (result.Outcome.Asked.Anchors as AnchorList)?.Reading;

    private MisfitSummary? Misfit => field ??= MisfitSummary.Of(Instance, Asked, result);

    private bool SuggestsFit => Status == SolveStatus.Infeasible
        || (Report is { Ending: Ending.GaveUp, Solutions.IsZero: true, IsOfShardAlone: false }
            && Asked.Shard.Count == 1);

    public static string NameOf(SolveStatus status) => status switch
    {
        SolveStatus.Solved => "solved",
        SolveStatus.Fitted => "fitted",
        SolveStatus.Infeasible => "infeasible",
        SolveStatus.Undecided => "undecided",
        _ => "interrupted",
    };

    public static string NameOf(VertexOrder order) => order switch
    {
        VertexOrder.Dmdgp => "dmdgp",
        VertexOrder.Ddgp => "ddgp",
        VertexOrder.Reordered => "reordered",
        _ => "none",
    };

    public IEnumerable<string> Lines()
    {
        yield return $"{NameOf(Status)}: {Message}";

        // Formatting within a format needs a second pooled buffer, and starting that pool takes 0.2 ms.
        string size = Instance.ToString(), duration = Wording.Duration(result.Elapsed.TotalSeconds);
        yield return $"  {size}; {duration}";
        if (Reading is not null)
        {
            yield return $"  {ReadingSummary.Sentence(Reading)}";
        }

        string reason = result.IsToleranceRelaxed ? $", as the distances are rounded to {Instance.Rounding:0.#e0}" : "";
        string tolerance = ErrorWording.Tolerance(result.Tolerance, Misfit?.MaxError ?? result.MaxError) + reason;
        string errors = ErrorWording.Errors(result.Outcome.Residuals, result.Tolerance);
        yield return (result.First is null, Status) switch
        {
            (true, _) => $"  {tolerance}",
            (_, SolveStatus.Fitted) => $"  {errors}",
            _ => $"  {errors}; {tolerance}",
        };
        foreach (string line in Misfit?.Lines() ?? [])
        {
            yield return line;
        }

        foreach (string sentence in AmbiguitySummary.Sentences(Instance, Report.Ambiguous))
        {
            yield return $"  ambiguous: {sentence}";
        }

        if (result.OrderDefect is not null)
        {
            yield return $"  not a DMDGP order: {result.OrderDefect}"
                + (result.Order == VertexOrder.Reordered ? "; searched in another order" : "");
        }

        if (result.NodesPerLevel is not null)
        {
            yield return $"  {Wording.Count(result.NodesPerLevel.Sum(), "node")} in the tree, "
                + $"at most {result.NodesPerLevel.Max():N0} on a level";
        }

        if (result.HasPreferredHand)
        {
            yield return "  the first solution has the natural hand of a protein; its mirror image fits as well";
        }
    }

    public void WriteJson(Utf8JsonWriter json)
    {
        json.WriteString("status", NameOf(Status));
        json.WriteString("message", Message);
        json.WriteSize(Instance);
        json.WriteString("order", NameOf(result.Order));
        json.WriteString("order_defect", result.OrderDefect);
        json.WriteString("solutions", result.SolutionCount.ToString(null, null));
        json.WriteBoolean("complete", result.IsComplete);
        json.WriteNumber("tolerance", result.Tolerance);
        json.WriteBoolean("tolerance_relaxed", result.IsToleranceRelaxed);
        json.WriteNumberOrNull("max_error", result.First is null ? null : result.MaxError);
        json.WriteNumberOrNull("mean_error", result.First is null ? null : result.MeanError);
        json.WriteNumber("seconds", result.Elapsed.TotalSeconds);
        json.WriteBoolean("natural_hand", result.HasPreferredHand);
        json.WriteString("chirality", result.First is null ? null : Chirality.Of(result.First).ToString());
        if (result.NodesPerLevel is not null)
        {
            json.WriteArray("nodes_per_level", result.NodesPerLevel, json.WriteNumberValue);
        }

        AmbiguitySummary.Write(json, Instance, Report.Ambiguous);
        Misfit?.WriteJson(json);
        ReadingSummary.Write(json, Reading);
        json.WriteStrings("warnings", Warnings);
    }
}
