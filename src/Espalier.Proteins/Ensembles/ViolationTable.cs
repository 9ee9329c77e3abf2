using Espalier.Numerics;
using Espalier.Proteins.Chemistry;
using Espalier.Proteins.Restraints;

namespace Espalier.Proteins.Ensembles;

/// <summary>The violation of every restraint in every model, and its summaries by model and by restraint.</summary>
internal sealed class ViolationTable
{
    private readonly Molecule molecule;
    private readonly Vector3D[][] models;
    private readonly RestraintMeter[] meters;
    private readonly Row[] rows;

    public ViolationTable(RestraintSet set, Vector3D[][] models, double distanceThreshold)
    {
        molecule = set.Molecule;
        this.models = models;
        ILookup<int, Restraint> restraintsOfPair = (
            from restraint in set.Restraints
            from pair in restraint.Terms.SelectMany(term => term.Sites).Select(set.Sites.ChoiceOf).Distinct()
            select (pair, restraint)).ToLookup(use => use.pair, use => use.restraint);
        meters = Array.ConvertAll(models, model => new RestraintMeter(set.Sites, restraintsOfPair, model));
        rows = [.. set.Restraints
            .Select(restraint => new Row(
                restraint,
                Array.ConvertAll(meters, meter => meter.Violation(restraint)),
                restraint.Kind == RestraintKind.Distance ? distanceThreshold : Ensemble.DihedralThreshold))
            .Where(row => !row.Violations.Any(double.IsNaN))];
    }

    /// <summary>The number of restraints whose atoms are in every model. Only those are counted.</summary>
    public int CheckedCount => rows.Length;

    public ModelFindings OfModel(int model)
    {
        ILookup<RestraintKind, Row> byKind = rows.ToLookup(row => row.Restraint.Kind);
        double[] distances = [.. byKind[RestraintKind.Distance].Select(row => row.Violations[model]).DefaultIfEmpty()];
        double[] dihedrals = [.. byKind[RestraintKind.Dihedral].Select(row => row.Violations[model]).DefaultIfEmpty()];
        return new ModelFindings
        {
            DistanceViolations = byKind[RestraintKind.Distance].Count(row => row.Violations[model] > row.Threshold),
            MaxDistanceViolation = distances.Max(),
            RmsDistanceViolation = Math.Sqrt(distances.Average(violation => violation * violation)),
            DihedralViolations = dihedrals.Count(violation => violation > Ensemble.DihedralThreshold),
            MaxDihedralViolation = dihedrals.Max(),
            Clashes = Clashes.Count(molecule, models[model]),
        };
    }

    /// <summary>
    /// Those violated in the most models first; then distances before dihedrals, and the worst first.
    /// </summary>
    public ViolatedRestraint[] Violated() =>
    [
        .. rows.Where(row => row.Violations.Max() > row.Threshold).Select(Describe)
            .OrderByDescending(v => v.Models).ThenBy(v => v.Kind).ThenByDescending(v => v.Mean),
    ];

    private ViolatedRestraint Describe(Row row)
    {
        (Restraint restraint, double[] violations, double threshold) = row;
        RestraintMeter worst = meters[Array.IndexOf(violations, violations.Max())];
        Term term = worst.Decisive(restraint).Term;
        bool isDistance = restraint.Kind == RestraintKind.Distance;
        return new ViolatedRestraint(restraint.List, restraint.Id, restraint.Kind)
        {
            Atoms = [..
                from index in isDistance ? worst.ClosestAtoms(term) : term.Sites
                let atom = molecule.Atoms[index]
                select (molecule.Residues[atom.Residue].Id, molecule.Residues[atom.Residue].Name, atom.Name)],
            Lower = Math.Round(isDistance ? term.Lower : double.RadiansToDegrees(term.Lower), 9),
            Upper = Math.Round(isDistance ? term.Upper : double.RadiansToDegrees(term.Upper), 9),
            Models = violations.Count(violation => violation > threshold),
            Mean = violations.Average(),
            Max = violations.Max(),
        };
    }

    private sealed record Row(Restraint Restraint, double[] Violations, double Threshold);
}
