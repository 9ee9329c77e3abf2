using Espalier.Numerics;
using Espalier.Proteins.Chemistry;

namespace Espalier.Proteins.Ensembles;

/// <summary>
/// Between a file's list of atoms and positions in the molecule's order, where NaN is a missing atom.
/// </summary>
internal static class ModelAtoms
{
    public static bool IsPresent(Vector3D position) => !double.IsNaN(position.X);

    /// <summary>The atoms in the order of the PDB archive: in each residue, heavy atoms first.</summary>
    public static IEnumerable<Atom> ToAtoms(Molecule molecule, Vector3D[] positions) =>
        from pair in molecule.Atoms.Zip(positions)
        let atom = pair.First
        let residue = molecule.Residues[atom.Residue]
        orderby atom.Residue, atom.IsHydrogen, atom.IsHydrogen && atom.Template.Parent != "N"
        select new Atom(residue.Id, residue.Name, atom.Name, pair.Second.X, pair.Second.Y, pair.Second.Z)
        {
            Element = atom.Name[..1],
        };

    /// <summary>Finds the molecule's atoms in a model. A residue of another type counts as missing.</summary>
    public static Vector3D[] ToPositions(Molecule molecule, IReadOnlyList<Atom> model)
    {
        var positions = new Vector3D[molecule.Atoms.Count];
        Array.Fill(positions, new Vector3D(double.NaN, double.NaN, double.NaN));
        ILookup<ResidueId, Atom> atomsOf = model.ToLookup(atom => atom.Residue);
        Dictionary<string, string> chainNames = MatchChains(molecule, model);
        foreach ((int index, Residue residue) in molecule.Residues.Index())
        {
            ResidueId id = residue.Id with { Chain = chainNames.GetValueOrDefault(residue.Id.Chain, residue.Id.Chain) };
            Atom[] atoms = [.. atomsOf[id]];
            if (atoms.Length == 0 || AminoAcids.Identify(atoms[0].ResidueName)?.Name != residue.Name)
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

    /// <summary>Chains go by name. If the model has none of the names, but as many chains, they go by order.</summary>
    private static Dictionary<string, string> MatchChains(Molecule molecule, IReadOnlyList<Atom> model)
    {
        string[] ours = [.. molecule.Residues.Select(residue => residue.Id.Chain).Distinct()];
        string[] theirs = [.. model.Where(atom => atom.Name == "N").Select(atom => atom.Residue.Chain).Distinct()];
        return ours.Length == theirs.Length && !ours.Intersect(theirs).Any() ? ours.Zip(theirs).ToDictionary() : [];
    }
}
