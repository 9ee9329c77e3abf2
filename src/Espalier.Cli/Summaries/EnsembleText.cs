using Espalier.Cli.Shell;
using Espalier.Proteins;

namespace Espalier.Cli.Summaries;

/// <summary>Restraints and an ensemble's findings as people read them, for <c>fold</c> and <c>verify</c>.</summary>
internal static class EnsembleText
{
    private const int MaxListed = 20;

    /// <summary>What was read from each list, and then the warnings.</summary>
    public static void WriteInput(RestraintSet restraints, Terminal terminal)
    {
        int chains = restraints.Molecule.Residues.Count(residue => residue is { StartsChain: true, IsLigand: false });
        string residues = Wording.Count(restraints.ResidueCount, "residue");
        terminal.Say($"Read {residues} in {Wording.Count(chains, "chain")}, and:");
        foreach (RestraintList list in restraints.Lists)
        {
            string used = list.Used == list.Count ? "" : $" ({list.Used:N0} used)";
            terminal.Say($"{list.Count,8:N0} {EnsembleJson.NameOf(list.Kind),-8}  {list.Name}{used}");
        }

        foreach (string warning in restraints.Warnings)
        {
            terminal.Warn(warning);
        }
    }

    /// <summary>
    /// A table of the models, with their targets if there are any; the precision; the worst restraints.
    /// </summary>
    public static void WriteFindings(
        RestraintSet restraints, Ensemble ensemble, IReadOnlyList<double> targets, Terminal terminal)
    {
        string over = $"over {ensemble.DistanceThreshold:0.###} Å", overAngle = $"over {Ensemble.DihedralThreshold}°";
        terminal.Say();
        terminal.Say($"{"",5}{Target("")}  {"distance violations",26}  {"dihedral violations",19}");
        terminal.Say($"model{Target("target")}  {over,12}  worst    rms  {overAngle,12}  worst  clashes");
        foreach ((int i, ModelFindings model) in ensemble.Models.Index())
        {
            terminal.Say($"{i + 1,5}{Target($"{targets.ElementAtOrDefault(i):F2}")}  "
                + $"{model.DistanceViolations,12}{model.MaxDistanceViolation,7:F2}{model.RmsDistanceViolation,7:F3}  "
                + $"{model.DihedralViolations,12}{model.MaxDihedralViolation,7:F1}{model.Clashes,9}");
        }

        terminal.Say();
        if (ensemble.Models.Count > 1)
        {
            terminal.Say(ensemble.Precision is double precision
                ? $"Ordered: {string.Join(", ", ensemble.OrderedRanges().Select(r => $"{r.First} to {r.Last}"))}. "
                    + $"Their CA atoms lie {precision:F2} Å from the mean (rms)."
                : "No stretch of residues is ordered.");
        }

        if (ensemble.Ramachandran is (double favoured, double outliers))
        {
            terminal.Say($"Ramachandran: {favoured:F1}% of all residues are favoured and {outliers:F1}% are outliers.");
        }

        foreach (string sentence in OnCouplings(restraints, ensemble))
        {
            terminal.Say(sentence);
        }

        WriteViolations(ensemble, terminal);

        string Target(string text) => targets.Count == 0 ? "" : $"{text,9}";
    }

    /// <summary>A sentence on the Q factor of each list of couplings.</summary>
    public static IEnumerable<string> OnCouplings(RestraintSet restraints, Ensemble ensemble) =>
        from list in ensemble.QFactors
        let all = list.Value
        let range = all.Length > 1 ? $" on average, from {all.Min():F2} to {all.Max():F2}" : ""
        let free = ensemble.FreeQFactors.GetValueOrDefault(list.Key) is double q ? $", and free Q = {q:F2}" : ""
        select $"The couplings of {restraints.Lists[list.Key].Name} "
            + (all.Average() is double mean ? $"have Q = {mean:F2}{range}{free}." : "are too few for a Q factor.");

    /// <summary>An atom as in <c>A:24 LEU HD11</c>.</summary>
    public static string Describe((ResidueId Residue, string ResidueName, string Name) atom) =>
        $"{atom.Residue} {atom.ResidueName} {atom.Name}";

    private static void WriteViolations(Ensemble ensemble, Terminal terminal)
    {
        ViolatedRestraint[] consistent = [.. ensemble.ConsistentViolations];
        terminal.Say(consistent.Length > 0 ? "Violated in most models:" : "No restraint is violated in most models.");
        foreach (ViolatedRestraint restraint in consistent.Take(MaxListed))
        {
            string mean = restraint.Kind == RestraintKind.Distance ? $"{restraint.Mean:F2} Å" : $"{restraint.Mean:F1}°";
            terminal.Say($"  {restraint.List}, {restraint.Id}: {string.Join(" – ", restraint.Atoms.Select(Describe))}, "
                + $"in {restraint.Models} of {ensemble.Models.Count}, by {mean} on average");
        }

        if (consistent.Length > MaxListed)
        {
            terminal.Say($"  and {consistent.Length - MaxListed:N0} more, which --json lists.");
        }
    }
}
