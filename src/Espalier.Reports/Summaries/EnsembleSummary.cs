using System.Text.Json;
using Espalier.Proteins;

namespace Espalier.Reports.Summaries;

/// <summary>What <c>verify</c> tells of any program's ensemble and its NMR restraints.</summary>
internal sealed class EnsembleSummary(Ensemble ensemble) : ISummary
{
    private readonly RestraintSet restraints = ensemble.Restraints;
    private readonly RestraintVerdict verdict = RestraintVerdict.Of(ensemble);

    public SolveStatus Status => verdict.Status;

    public IReadOnlyList<string> Warnings => [.. restraints.Warnings, .. ensemble.Advice];

    private string Message
    {
        get
        {
            int violated = ensemble.ConsistentViolations.Count(), lacking = ensemble.UncheckedRestraints;
            string measured = Wording.Count(ensemble.CheckedRestraints, "restraint");
            return $"{verdict.Word}: {violated:N0} of {measured} violated in most models"
                + (lacking > 0 ? $"; {lacking:N0} more not checked, for lack of atoms" : "")
                + (restraints.LostCount > 0 ? $"; {restraints.LostCount:N0} more not used, as the warnings say" : "");
        }
    }

    public IEnumerable<string> Lines() =>
    [
        .. restraints.ToString().Split('\n'),
        .. Warnings.Select(warning => $"warning: {warning}"),
        .. EnsembleText.Findings(ensemble, []),
        Message + ".",
    ];

    public void WriteJson(Utf8JsonWriter json)
    {
        json.WriteString("status", SolveSummary.NameOf(Status));
        json.WriteString("message", Message);
        json.WriteNumber("tolerance", ensemble.DistanceThreshold);
        json.WriteNumber("unchecked", ensemble.UncheckedRestraints);
        EnsembleJson.Write(json, restraints, ensemble, []);
    }
}
