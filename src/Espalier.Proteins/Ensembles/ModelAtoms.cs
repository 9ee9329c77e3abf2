using Espalier.Numerics;
using Espalier.Proteins.Chemistry;

namespace Espalier.Proteins.Ensembles;

/// <summary>
/// Between a file's list of atoms and positions in the molecule's order, where NaN is a missing atom.
/// </summary>
internal static class ModelAtoms
{
    private static Vector3D Missing => new(double.NaN, double.NaN, double.NaN);

    public static bool IsPresent(Vector3D position) => !double.IsNaN(position.X);

    /// <summary>The position of an atom, or NaN for −1.</summary>
    public static Vector3D At(Vector3D[] positions, int atom) => atom < 0 ? Missing : positions[atom];

    /// <summary>The atoms in the order of the PDB archive: in each residue, heavy atoms first.</summary>
    public static IEnumerable<Atom> ToAtoms(Molecule molecule, Vector3D[] positions) =>
        from pair in molecule.Atoms.Zip(positions)
        let atom = pair.First
        let residue = molecule.Residues[atom.Residue]
        orderby atom.Residue, atom.IsHydrogen, atom.IsHydrogen && atom.Template.Parent != "N"
        select new Atom(residue.Id, residue.Name, atom.Name, pair.Second.X, pair.Second.Y, pair.Second.Z)
        {
            Element = atom.Symbol,
            IsHetero = !residue.IsStandard && Nucleotides.BaseOf(residue.Name) is null,
        };

    /// <summary>Finds the molecule's atoms in a model. A residue of another type counts as missing.</summary>
    public static Vector3D[] ToPositions(Molecule molecule, IReadOnlyList<Atom> model)
    {
        var positions = new Vector3D[molecule.Atoms.Count];
        Array.Fill(positions, Missing);
        ILookup<ResidueId, Atom> atomsOf = model.ToLookup(atom => atom.Residue);
        Dictionary<string, string> chainNames = MatchChains(molecule, model);
        foreach ((int index, Residue residue) in molecule.Residues.Index())
        {
            Atom[] atoms = [.. atomsOf[IdInModel(residue, chainNames)]];
            if (atoms.Length == 0 || KindOf(atoms[0]) != residue.Name)
            {
                continue;
            }

            foreach (Atom atom in atoms)
            {
                string name = atom.Name == "H" && residue.HasAmine ? "H1" : atom.Name;
                if (AtomNames.Find(molecule, index, name) is int found and >= 0 && !IsPresent(positions[found]))
                {
                    positions[found] = new Vector3D(atom.X, atom.Y, atom.Z);
                }
            }
        }

        return positions;
    }

    /// <summary>Says which residues a model lacks, and where it may have them. Null if it has them all.</summary>
    public static string? DescribeMissing(Molecule molecule, IReadOnlyList<Atom> model)
    {
        (ResidueId Id, string Name)[] seen =
            [.. model.DistinctBy(atom => atom.Residue).Select(atom => (atom.Residue, KindOf(atom)))];
        HashSet<(ResidueId, string)> present = [.. seen];
        Dictionary<string, string> chainNames = MatchChains(molecule, model);
        ILookup<bool, Residue> byPresence =
            molecule.Residues.ToLookup(residue => present.Contains((IdInModel(residue, chainNames), residue.Name)));
        if (!byPresence[false].Any())
        {
            return null;
        }

        IEnumerable<Mention> mentions =
            from kind in byPresence
            from residue in kind
            select new Mention(residue.Id.Chain, residue.Id.Number, name => name == residue.Name, kind.Key);
        IEnumerable<(ResidueId, string)> missing = byPresence[false].Select(residue => (residue.Id, residue.Name));
        return $"the model lacks {byPresence[false].Count()} of the residues, within {NumberShifts.Describe(missing)}; "
            + (NumberShifts.Advise(mentions, seen) ?? $"it has {NumberShifts.Describe(seen)}");
    }

    private static string KindOf(Atom atom) => AminoAcids.Identify(atom.ResidueName)?.Name ?? atom.ResidueName;

    private static ResidueId IdInModel(Residue residue, Dictionary<string, string> chainNames) =>
        residue.Component?.Id
        ?? residue.Id with { Chain = chainNames.GetValueOrDefault(residue.Id.Chain, residue.Id.Chain) };

    /// <summary>Chains go by name. If the model has none of the names, but as many chains, they go by order.</summary>
    private static Dictionary<string, string> MatchChains(Molecule molecule, IReadOnlyList<Atom> model) =>
        ChainMatch.ByOrder(
            molecule.Residues.Where(residue => residue.IsStandard).Select(residue => residue.Id.Chain),
            model.Where(atom => atom.Name == "N" && AminoAcids.Identify(atom.ResidueName) is not null)
                .Select(atom => atom.Residue.Chain));
}
