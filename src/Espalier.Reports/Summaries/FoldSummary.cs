using System.Text.Json;
using Espalier.Proteins;

namespace Espalier.Reports.Summaries;

/// <summary>What <c>fold</c> tells of its attempts, and of the models that it kept.</summary>
internal sealed class FoldSummary(FoldResult result) : ISummary
{
    public SolveStatus Status => StatusOf(result.Status);

    public IReadOnlyList<string> Warnings => [.. result.Restraints?.Warnings ?? [], .. Doubts()];

    private string Message
    {
        get
        {
            string models = Wording.Count(result.Targets.Count, "model");
            string kept = result.Ensemble is null
                ? "no attempt was finished, so there is no model"
                : $"kept {models} of {Wording.Count(result.Attempts, "attempt")}";
            return result.Status switch
            {
                _ when result.Shortfall is string shortfall => $"Incomplete, as {shortfall}: {kept}",
                FoldStatus.Finished => $"Folded: {kept}",
                FoldStatus.TimedOut =>
                    $"The time limit came before all {result.Options.AttemptCount:N0} attempts: {kept}",
                _ => $"Interrupted: {kept}",
            };
        }
    }

    public static SolveStatus StatusOf(FoldStatus status) => status switch
    {
        FoldStatus.Finished => SolveStatus.Solved,
        FoldStatus.TimedOut => SolveStatus.Undecided,
        _ => SolveStatus.Interrupted,
    };

    public IEnumerable<string> Lines() =>
    [
        .. result.Ensemble is null ? [] : EnsembleText.Findings(result.Ensemble, result.Targets),
        .. Doubts().Select(doubt => $"warning: {doubt}"),
        $"{Message}, in {Wording.Duration(result.Elapsed.TotalSeconds)}.",
    ];

    public void WriteJson(Utf8JsonWriter json)
    {
        json.WriteString("status", SolveSummary.NameOf(Status));
        json.WriteString("message", Message);
        json.WriteNumber("seed", result.Options.Seed);
        json.WriteNumber("attempts", result.Attempts);
        json.WriteBoolean("converged", result.IsConverged);
        json.WriteBoolean("ramachandran_potential", result.Options.UsesRamachandran);
        json.WriteNumber("seconds", result.Elapsed.TotalSeconds);
        EnsembleJson.Write(json, result.Restraints, result.Ensemble, result.Targets);
    }

    private IEnumerable<string> Doubts()
    {
        if (result is { Ensemble: not null, IsConverged: false })
        {
            yield return "the attempts did not converge: the models differ in their targets or their fold. "
                + "Try more --attempts; if that does not help, the restraints do not define one structure";
        }

        if (result.Ensemble?.ConsistentViolations.Count() is > 0 and int persistent)
        {
            yield return $"most models violate {Wording.Count(persistent, "restraint")}, as the summary lists: "
                + "the restraints may contradict each other, or standard geometry";
        }
    }
}
