using Espalier.Geometry;
using Espalier.Numerics;
using Espalier.Proteins.Chemistry;
using Espalier.Proteins.Ensembles;

namespace Espalier.Proteins;

/// <summary>Models of a protein, from any program, measured against its restraints and against each other.</summary>
public sealed class Ensemble
{
    internal const double DefaultDistanceThreshold = 0.5;

    /// <summary>In degrees.</summary>
    internal const double DihedralThreshold = 5;

    private readonly Molecule molecule;
    private readonly Vector3D[][] positions;

    internal Ensemble(RestraintSet restraints, MolecularStructure structure, double distanceThreshold)
    {
        Restraints = restraints;
        molecule = restraints.Molecule;
        positions = [.. structure.Models.Select(model => ModelAtoms.ToPositions(molecule, model))];
        var table = new ViolationTable(restraints, positions, distanceThreshold);
        DistanceThreshold = distanceThreshold;
        CheckedRestraints = table.CheckedCount;
        UncheckedRestraints = restraints.Restraints.Count - table.CheckedCount;
        Models = [.. Enumerable.Range(0, positions.Length).Select(table.OfModel)];
        Violations = table.Violated();
        QFactors = restraints.Couplings.ToDictionary(list => list.List, list => Array.ConvertAll(
            positions, model => QFactor.Of(molecule, list.Couplings, model, isLeftOut: _ => false).Fitted.Value));
        Ramachandran = RamachandranFindings.Of(molecule, positions);

        int[] trace = [.. Enumerable.Range(0, molecule.Residues.Count).Select(molecule.TraceAtomOf)];
        var core = new OrderedCore(
            Array.ConvertAll(positions, model => Array.ConvertAll(trace, atom => ModelAtoms.At(model, atom))));
        Superposed = new MolecularStructure(structure.Models.Zip(core.Motions, Move));
        Residues = DescribeResidues(core);
        Precision = positions.Length > 1 && core.Residues.Length > 0
            ? Math.Sqrt(core.Residues.Average(residue => core.Spreads[residue] * core.Spreads[residue]))
            : null;
    }

    /// <summary>The models in their given order, superposed on the first by the ordered residues.</summary>
    public MolecularStructure Superposed { get; }

    /// <summary>The violation, in ångströms, above which a distance restraint counts as violated.</summary>
    public double DistanceThreshold { get; }

    /// <summary>The number of restraints that were measured.</summary>
    public int CheckedRestraints { get; }

    /// <summary>
    /// The number of restraints that could not be measured, because a model lacks one of their atoms.
    /// </summary>
    public int UncheckedRestraints { get; }

    /// <summary>The findings for each model.</summary>
    public IReadOnlyList<ModelFindings> Models { get; }

    /// <summary>The findings for each residue of the sequence.</summary>
    public IReadOnlyList<ResidueFindings> Residues { get; }

    /// <summary>The restraints that any model violates, those violated in the most models first.</summary>
    public IReadOnlyList<ViolatedRestraint> Violations { get; }

    /// <summary>
    /// The root-mean-square distance of the ordered CA atoms from their mean, in ångströms. Null for a single model,
    /// or if no residue is ordered.
    /// </summary>
    public double? Precision { get; }

    internal RestraintSet Restraints { get; }

    /// <summary>What the check has found besides the warnings of the restraints, in words for the user.</summary>
    internal List<string> Advice { get; } = [];

    /// <summary>For each list of couplings, by its place among the lists, the Q factor of each model.</summary>
    internal IReadOnlyDictionary<int, double?[]> QFactors { get; }

    /// <summary>Likewise, that of the couplings which the attempts of a fold had left out, all together.</summary>
    internal IReadOnlyDictionary<int, double?> FreeQFactors { get; init; } = new Dictionary<int, double?>();

    /// <summary>Null if no residue has both a φ and a ψ.</summary>
    internal RamachandranFindings? Ramachandran { get; }

    /// <summary>The restraints that more than half of the models violate.</summary>
    internal IEnumerable<ViolatedRestraint> ConsistentViolations => Violations.Where(v => 2 * v.Models > Models.Count);

    /// <summary>Measures models against restraints. Atoms are matched by chain, residue number and name.</summary>
    /// <param name="restraints">The sequence and its restraints.</param>
    /// <param name="structure">The models, with hydrogens under IUPAC, XPLOR or old PDB names.</param>
    /// <param name="distanceThreshold">The violation, in ångströms, above which a distance counts as violated.</param>
    public static Ensemble Check(
        RestraintSet restraints, MolecularStructure structure, double distanceThreshold = DefaultDistanceThreshold)
    {
        ArgumentNullException.ThrowIfNull(restraints);
        ArgumentNullException.ThrowIfNull(structure);
        return distanceThreshold >= 0
            ? new Ensemble(restraints, structure, distanceThreshold)
            : throw new ArgumentOutOfRangeException(nameof(distanceThreshold), "The threshold must not be negative.");
    }

    /// <summary>The runs of ordered residues, each by its first and last.</summary>
    internal IEnumerable<(ResidueId First, ResidueId Last)> OrderedRanges()
    {
        for (int first = 0, last = 0; first < Residues.Count; first = ++last)
        {
            if (Residues[first].IsOrdered)
            {
                while (IsJoinedToNext(last) && Residues[last + 1].IsOrdered)
                {
                    last++;
                }

                yield return (Residues[first].Id, Residues[last].Id);
            }
        }
    }

    private static IEnumerable<Atom> Move(IReadOnlyList<Atom> model, Superposition? motion) =>
        from atom in model
        let moved = OrderedCore.Move(motion, new Vector3D(atom.X, atom.Y, atom.Z))
        select atom with { X = moved.X, Y = moved.Y, Z = moved.Z };

    private static double? Known(double value) => double.IsNaN(value) ? null : value;

    private bool IsJoinedToNext(int residue) =>
        residue >= 0 && residue + 1 < molecule.Residues.Count && !molecule.Residues[residue + 1].StartsChain;

    private ResidueFindings[] DescribeResidues(OrderedCore core)
    {
        ILookup<ResidueId, int> violations = Violations
            .SelectMany(v => v.Atoms.Select(atom => atom.Residue).Distinct(), (v, residue) => (residue, v.Models))
            .ToLookup(touch => touch.residue, touch => touch.Models);
        return [.. molecule.Residues.Select((residue, i) => new ResidueFindings(residue.Id, residue.Name)
        {
            Spread = Known(core.Spreads[i]),
            IsOrdered = Array.BinarySearch(core.Residues, i) >= 0,
            Violations = (double)violations[residue.Id].Sum() / positions.Length,
            Phi = IsJoinedToNext(i - 1)
                ? Torsions((i - 1, "C"), (i, "N"), (i, "CA"), (i, "C"))
                : new double?[Models.Count],
            Psi = IsJoinedToNext(i) ? Torsions((i, "N"), (i, "CA"), (i, "C"), (i + 1, "N")) : new double?[Models.Count],
        })];
    }

    private double?[] Torsions(params (int Residue, string Name)[] names)
    {
        int[] atoms = Array.ConvertAll(names, name => molecule.Find(name.Residue, name.Name));
        return Array.ConvertAll(positions, x => atoms.Contains(-1)
            ? null
            : Known(double.RadiansToDegrees(Vector3D.Torsion(x[atoms[0]], x[atoms[1]], x[atoms[2]], x[atoms[3]]))));
    }
}
