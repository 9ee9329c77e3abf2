namespace Espalier.Proteins.Chemistry;

/// <summary>An atom of a <see cref="Molecule"/>. Its parent is −1 at the start of a chain.</summary>
internal sealed record MoleculeAtom(int Residue, int Parent, AtomTemplate Template)
{
    public string Name => Template.Name;

    /// <summary>The symbol, or a star for one of two letters.</summary>
    public char Element => Template.Element switch { null => Name[0], [char letter] => letter, _ => '*' };

    public bool IsHydrogen => Element == 'H';
}

/// <summary>The atoms and bonds of one or more chains, numbered residue by residue. It has no coordinates.</summary>
internal sealed class Molecule
{
    private readonly List<MoleculeAtom> atoms = [];
    private readonly List<List<int>> neighbours = [];
    private readonly List<int> firstAtoms = [0];

    /// <param name="residues">The sequence.</param>
    /// <param name="links">Bonds that the sequence does not imply, such as disulfides.</param>
    public Molecule(
        IReadOnlyList<Residue> residues, IEnumerable<(int Residue, string Atom, int Other, string OtherAtom)> links)
    {
        Residues = residues;
        for (int residue = 0; residue < residues.Count; residue++)
        {
            AddResidue(residue);
        }

        Links =
        [
            .. links.Select(link => (First: Find(link.Residue, link.Atom), Second: Find(link.Other, link.OtherAtom)))
                .Where(link => link.First >= 0 && link.Second >= 0),
        ];
        foreach ((int first, int second) in Links)
        {
            Bond(first, second);
        }
    }

    public IReadOnlyList<Residue> Residues { get; }

    public IReadOnlyList<MoleculeAtom> Atoms => atoms;

    public IReadOnlyList<(int First, int Second)> Links { get; }

    public IEnumerable<int> AtomsOf(int residue) =>
        Enumerable.Range(firstAtoms[residue], firstAtoms[residue + 1] - firstAtoms[residue]);

    /// <summary>The atom with this IUPAC name, or −1.</summary>
    public int Find(int residue, string name)
    {
        int end = residue + 1 < firstAtoms.Count ? firstAtoms[residue + 1] : atoms.Count;
        return atoms.FindIndex(firstAtoms[residue], end - firstAtoms[residue], atom => atom.Name == name);
    }

    /// <summary>The atom that stands for a residue in a chain: CA, or a nucleotide's C1′; or −1.</summary>
    public int TraceAtomOf(int residue) =>
        Residues[residue].IsLigand ? -1 : Math.Max(Find(residue, "CA"), Find(residue, "C1'"));

    public IReadOnlyList<int> NeighboursOf(int atom) => neighbours[atom];

    /// <summary>The atoms up to three bonds away, the atom itself included, each with its number of bonds.</summary>
    public List<(int Atom, int Bonds)> Surroundings(int atom)
    {
        List<(int Atom, int Bonds)> found = [(atom, 0)];
        for (int i = 0; i < found.Count && found[i].Bonds < 3; i++)
        {
            foreach (int next in neighbours[found[i].Atom])
            {
                if (!found.Exists(known => known.Atom == next))
                {
                    found.Add((next, found[i].Bonds + 1));
                }
            }
        }

        return found;
    }

    /// <summary>How near other atoms may come, in ångströms: a little under the van der Waals radius.</summary>
    public double RadiusOf(int atom) => atoms[atom].Element switch
    {
        'H' => 1.0,
        'C' => neighbours[atom].Count == 4 ? 1.6 : 1.5,
        'N' => 1.45,
        'O' => 1.3,
        '*' => 1.0,
        _ => 1.7,
    };

    /// <summary>The atom as messages name it: <c>A:24 LEU HD11</c>.</summary>
    public string Describe(int atom) => $"{Residues[atoms[atom].Residue]} {atoms[atom].Name}";

    private void AddResidue(int residue)
    {
        ResidueTemplate template = Residues[residue].Observed?.Template ?? AminoAcids.TemplateOf(Residues[residue]);
        foreach (AtomTemplate atom in template.Atoms)
        {
            int parent = atom.Parent != ResidueTemplate.PreviousCarbon ? Find(residue, atom.Parent)
                : Residues[residue].StartsChain ? -1
                : Find(residue - 1, "C");
            atoms.Add(new MoleculeAtom(residue, parent, atom));
            neighbours.Add([]);
            if (parent >= 0)
            {
                Bond(parent, atoms.Count - 1);
            }
        }

        firstAtoms.Add(atoms.Count);
        template.RingBonds.ForEach(bond => Bond(Find(residue, bond.Item1), Find(residue, bond.Item2)));
    }

    private void Bond(int first, int second)
    {
        if (!neighbours[first].Contains(second))
        {
            neighbours[first].Add(second);
            neighbours[second].Add(first);
        }
    }
}
