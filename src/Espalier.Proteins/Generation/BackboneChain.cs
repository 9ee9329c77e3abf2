namespace Espalier.Proteins;

/// <summary>The residues of one chain that have N, CA and C, in the order of their file.</summary>
/// <param name="Name">The author's name of the chain.</param>
/// <param name="Residues">The atoms of each residue, one of each name.</param>
/// <param name="Incomplete">Amino acids that were left out, since they lack one of the three.</param>
internal sealed record BackboneChain(string Name, List<Atom[]> Residues, List<ResidueId> Incomplete)
{
    public static readonly string[] AtomNames = ["N", "CA", "C"];

    /// <summary>The chains that have a backbone, in the order of their first whole residue.</summary>
    public static List<BackboneChain> AllOf(IEnumerable<Atom> model)
    {
        List<Atom[]> residues =
            [.. model.GroupBy(atom => atom.Residue).Select(atoms => atoms.DistinctBy(atom => atom.Name).ToArray())];
        ILookup<string, ResidueId> incomplete = residues
            .Where(atoms => !atoms[0].IsHetero && BackboneAtomsIn(atoms) is 1 or 2)
            .ToLookup(atoms => atoms[0].Residue.Chain, atoms => atoms[0].Residue);
        return
        [
            .. residues
                .Where(atoms => BackboneAtomsIn(atoms) == AtomNames.Length)
                .GroupBy(atoms => atoms[0].Residue.Chain)
                .Select(chain => new BackboneChain(chain.Key, [.. chain], [.. incomplete[chain.Key]])),
        ];
    }

    /// <summary>The atoms of a residue that have the given names, in the order of the names.</summary>
    public static IEnumerable<Atom> Named(Atom[] residue, params IEnumerable<string> names) =>
        names.SelectMany(name => residue.Where(atom => atom.Name == name));

    private static int BackboneAtomsIn(Atom[] residue) => residue.Count(atom => AtomNames.Contains(atom.Name));
}
