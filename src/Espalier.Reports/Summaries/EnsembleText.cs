using Espalier.Proteins;

namespace Espalier.Reports.Summaries;

/// <summary>An ensemble's findings as people read them, for <c>fold</c> and <c>verify</c>.</summary>
internal static class EnsembleText
{
    private const int MaxListed = 20;

    /// <summary>
    /// A table of the models, with their targets if there are any; the precision; the worst restraints.
    /// </summary>
    public static IEnumerable<string> Findings(Ensemble ensemble, IReadOnlyList<double> targets)
    {
        string over = $"over {ensemble.DistanceThreshold:0.###} Å", overAngle = $"over {Ensemble.DihedralThreshold}°";
        yield return "";
        yield return $"{"",5}{Target("")}  {"distance violations",26}  {"dihedral violations",19}";
        yield return $"model{Target("target")}  {over,12}  worst    rms  {overAngle,12}  worst  clashes";
        foreach ((int i, ModelFindings model) in ensemble.Models.Index())
        {
            yield return $"{i + 1,5}{Target($"{targets.ElementAtOrDefault(i):F2}")}  "
                + $"{model.DistanceViolations,12}{model.MaxDistanceViolation,7:F2}{model.RmsDistanceViolation,7:F3}  "
                + $"{model.DihedralViolations,12}{model.MaxDihedralViolation,7:F1}{model.Clashes,9}";
        }

        yield return "";
        if (ensemble.Models.Count > 1)
        {
            yield return ensemble.Precision is double precision
                ? $"Ordered: {string.Join(", ", ensemble.OrderedRanges().Select(r => $"{r.First} to {r.Last}"))}. "
                    + $"Their CA atoms lie {precision:F2} Å from the mean (rms)."
                : "No stretch of residues is ordered.";
        }

        if (ensemble.Ramachandran is (double favoured, double outliers))
        {
            yield return $"Ramachandran: {favoured:F1}% of all residues are favoured and {outliers:F1}% are outliers.";
        }

        foreach (string sentence in OnCouplings(ensemble).Concat(OnViolations(ensemble)))
        {
            yield return sentence;
        }

        string Target(string text) => targets.Count == 0 ? "" : $"{text,9}";
    }

    /// <summary>A sentence on the Q factor of each list of couplings.</summary>
    public static IEnumerable<string> OnCouplings(Ensemble ensemble) =>
        from list in ensemble.QFactors
        let all = list.Value
        let range = all.Length > 1 ? $" on average, from {all.Min():F2} to {all.Max():F2}" : ""
        let free = ensemble.FreeQFactors.GetValueOrDefault(list.Key) is double q ? $", and free Q = {q:F2}" : ""
        select $"The couplings of {ensemble.Restraints.Lists[list.Key].Name} "
            + (all.Average() is double mean ? $"have Q = {mean:F2}{range}{free}." : "are too few for a Q factor.");

    /// <summary>An atom as in <c>A:24 LEU HD11</c>.</summary>
    public static string Describe((ResidueId Residue, string ResidueName, string Name) atom) =>
        $"{atom.Residue} {atom.ResidueName} {atom.Name}";

    private static IEnumerable<string> OnViolations(Ensemble ensemble)
    {
        ViolatedRestraint[] consistent = [.. ensemble.ConsistentViolations];
        yield return consistent.Length > 0 ? "Violated in most models:" : "No restraint is violated in most models.";
        foreach (ViolatedRestraint restraint in consistent.Take(MaxListed))
        {
            string mean = restraint.Kind == RestraintKind.Distance ? $"{restraint.Mean:F2} Å" : $"{restraint.Mean:F1}°";
            yield return $"  {restraint.List}, {restraint.Id}: {string.Join(" – ", restraint.Atoms.Select(Describe))}, "
                + $"in {restraint.Models} of {ensemble.Models.Count}, by {mean} on average";
        }

        if (consistent.Length > MaxListed)
        {
            yield return $"  and {consistent.Length - MaxListed:N0} more, which --json lists.";
        }
    }
}
