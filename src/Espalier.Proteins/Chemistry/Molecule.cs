namespace Espalier.Proteins.Chemistry;

/// <summary>An atom of a <see cref="Molecule"/>. Its parent is −1 at the start of a chain.</summary>
internal sealed record MoleculeAtom(int Residue, int Parent, AtomTemplate Template)
{
    public string Name => Template.Name;

    /// <summary>The symbol, or a star for one of two letters.</summary>
    public char Element => Template.Element switch { null => Name[0], [char letter] => letter, _ => '*' };

    public string Symbol => Template.Element ?? Name[..1];

    public bool IsHydrogen => Element == 'H';

    /// <summary>The atom that its angle is to, or −1 for its grandparent.</summary>
    public int Pivot { get; init; } = -1;

    /// <summary>The atom that its torsion is from, or −1 for its great-grandparent.</summary>
    public int Reference { get; init; } = -1;
}

/// <summary>The atoms and bonds of one or more chains, numbered residue by residue. It has no coordinates.</summary>
internal sealed class Molecule
{
    private readonly List<MoleculeAtom> atoms = [];
    private readonly List<List<int>> neighbours = [];
    private readonly List<int> firstAtoms = [0];
    private readonly List<(int, int, double)> spans = [];
    private readonly List<int[]> puckeringRings = [];

    /// <param name="residues">The sequence.</param>
    /// <param name="links">Bonds that the sequence does not imply, such as disulfides.</param>
    public Molecule(
        IReadOnlyList<Residue> residues, IEnumerable<(int Residue, string Atom, int Other, string OtherAtom)> links)
    {
        Residues = residues;
        ResidueTemplate? before = null;
        for (int residue = 0; residue < residues.Count; residue++)
        {
            bool joinsNext = residue + 1 < residues.Count && !residues[residue + 1].StartsChain;
            ResidueTemplate template = residues[residue].Component is Component component
                ? ComponentTemplate.Of(component, residues[residue], joinsNext)
                : CommonResidues.TemplateOf(residues[residue]);
            AddResidue(residue, template, residues[residue].StartsChain ? null : before?.Tail);
            before = template;
        }

        Links =
        [
            .. links.Select(link => (First: Find(link.Residue, link.Atom), Second: Find(link.Other, link.OtherAtom)))
                .Where(link => link.First >= 0 && link.Second >= 0)
                .Where(link => link.First != link.Second && !neighbours[link.First].Contains(link.Second))
                .DistinctBy(link => (Math.Min(link.First, link.Second), Math.Max(link.First, link.Second))),
        ];
        foreach ((int first, int second) in Links)
        {
            Bond(first, second);
        }
    }

    public IReadOnlyList<Residue> Residues { get; }

    public IReadOnlyList<MoleculeAtom> Atoms => atoms;

    public IReadOnlyList<(int First, int Second)> Links { get; }

    /// <summary>The distances that keep the rings of components closed.</summary>
    public IReadOnlyList<(int First, int Second, double Length)> Spans => spans;

    public IReadOnlyList<int[]> PuckeringRings => puckeringRings;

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
        '*' when Elements.IsMetal(atoms[atom].Symbol) => 0.6,
        'F' => 1.3,
        _ => 1.7,
    };

    /// <summary>The atom as messages name it: <c>A:24 LEU HD11</c>.</summary>
    public string Describe(int atom) => $"{Residues[atoms[atom].Residue]} {atoms[atom].Name}";

    private void AddResidue(int residue, ResidueTemplate template, AtomTemplate? tail)
    {
        foreach (AtomTemplate own in template.Atoms)
        {
            bool isJoined = own.Parent == ResidueTemplate.Previous && tail is not null;
            AtomTemplate place =
                isJoined ? tail! with { Name = own.Name, Length = own.Length, Element = own.Element } : own;
            int owner = isJoined ? residue - 1 : residue, parent = Find(owner, place.Parent);
            atoms.Add(new MoleculeAtom(residue, parent, place)
            {
                Pivot = place.Pivot is null ? -1 : Find(owner, place.Pivot),
                Reference = place.Reference is null ? -1 : Find(owner, place.Reference),
            });
            neighbours.Add([]);
            if (parent >= 0)
            {
                Bond(parent, atoms.Count - 1);
            }
        }

        firstAtoms.Add(atoms.Count);
        template.RingBonds.ForEach(bond => Bond(Find(residue, bond.Item1), Find(residue, bond.Item2)));
        template.PuckeringRings.ForEach(ring => puckeringRings.Add(Array.ConvertAll(ring, at => Find(residue, at))));
        spans.AddRange(
            template.Spans.Select(span => (Find(residue, span.First), Find(residue, span.Second), span.Length)));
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
