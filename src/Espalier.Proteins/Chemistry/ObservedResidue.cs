namespace Espalier.Proteins.Chemistry;

/// <summary>A residue that is none of the twenty amino acids, known only by its atoms in a model.</summary>
internal sealed class ObservedResidue
{
    public ObservedResidue(Atom[] seen)
    {
        Id = seen[0].Residue;

        // Heavy atoms come first, so that a hydrogen is the root of nothing.
        Atom[] atoms =
        [
            .. seen.Where(atom => atom.Name.Length > 0 && Elements.Of(atom) is not null)
                .Select(atom => atom with { Name = NameOf(atom.Name) })
                .DistinctBy(atom => atom.Name)
                .OrderBy(atom => Elements.Of(atom) == "H"),
        ];
        (int First, int Second)[] bonds = [.. Elements.BondsAmong(atoms)];
        ILookup<int, int> neighbours = bonds.Concat(bonds.Select(bond => (First: bond.Second, Second: bond.First)))
            .ToLookup(bond => bond.First, bond => bond.Second);
        OrderedDictionary<int, int> parents = [];
        for (int root = 0, next = 0; root < atoms.Length; root++)
        {
            for (parents.TryAdd(root, -1); next < parents.Count; next++)
            {
                int atom = parents.GetAt(next).Key;
                neighbours[atom].Order().ToList().ForEach(child => parents.TryAdd(child, atom));
            }
        }

        foreach ((int atom, int parent) in parents)
        {
            Template.Add(new AtomTemplate(atoms[atom].Name, parent < 0 ? "" : atoms[parent].Name, 0, 0, 0, Rotor.Fixed)
            {
                Element = Elements.Of(atoms[atom]),
            });
        }

        Template.RingBonds.AddRange(
            from bond in bonds
            where parents[bond.First] != bond.Second && parents[bond.Second] != bond.First
            select (atoms[bond.First].Name, atoms[bond.Second].Name));
    }

    /// <summary>The model's chain and number, which for a ligand may not be those of the restraints.</summary>
    public ResidueId Id { get; }

    /// <summary>Its atoms and bonds, with no geometry.</summary>
    public ResidueTemplate Template { get; } = new();

    /// <summary>Old PDB files put a hydrogen's last digit first, and write a prime as a star.</summary>
    public static string NameOf(string name) =>
        (name is [>= '1' and <= '3', 'H', ..] ? name[1..] + name[0] : name).Replace('*', '\'');
}
