using System.Globalization;

namespace Espalier.Proteins.Chemistry;

/// <summary>
/// The point group of an oligomer. Under Cₙ, each n like chains in a row form a ring, in their order. Under Dₙ, each 2n
/// form two such rings, and a twofold axis takes the first chain of one to the first of the other.
/// </summary>
/// <param name="Order">The n of its main axis.</param>
/// <param name="IsDihedral">Whether it is Dₙ.</param>
internal sealed record PointGroup(int Order, bool IsDihedral)
{
    private int Copies => IsDihedral ? 2 * Order : Order;

    /// <summary>Reads <c>C2</c>, <c>D3</c> and so on; null for anything else.</summary>
    public static PointGroup? Parse(string text) =>
        text.ToUpperInvariant() is [('C' or 'D') and char kind, .. string digits]
        && int.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out int order)
        && order is > 1 and < 1000
            ? new PointGroup(order, kind == 'D')
            : null;

    /// <summary>Why a molecule cannot have this symmetry, or null if it can.</summary>
    public string? ObjectionTo(Molecule molecule)
    {
        Chain[][] kinds = KindsOf(molecule);
        return kinds.Length > 0 && Array.TrueForAll(kinds, chains => chains.Length % Copies == 0)
            ? null
            : $"{this} needs each chain {Copies} times, or a multiple of that; those with the same residues are: "
                + string.Join("; ", kinds.Select(chains => string.Join(", ", chains.Select(chain => chain.Name))));
    }

    /// <summary>For each rotation that generates the group, the image of each atom.</summary>
    public IEnumerable<Dictionary<int, int>> Generators(Molecule molecule)
    {
        Chain[][] oligomers = [.. KindsOf(molecule).SelectMany(chains => chains.Chunk(Copies))];
        yield return Images(copy => copy - copy % Order + (copy + 1) % Order);
        if (IsDihedral)
        {
            yield return Images(copy => (copy < Order ? Order : 0) + (Copies - copy) % Order);
        }

        // A link or a restraint may have given only one of the copies some proton.
        Dictionary<int, int> Images(Func<int, int> imageOf) =>
            (from chains in oligomers
             from copy in Enumerable.Range(0, Copies)
             from residues in chains[copy].Residues.Zip(chains[imageOf(copy)].Residues)
             from atom in molecule.AtomsOf(residues.First)
             let image = molecule.Find(residues.Second, molecule.Atoms[atom].Name)
             where image >= 0
             select (atom, image)).ToDictionary();
    }

    public override string ToString() => $"{(IsDihedral ? 'D' : 'C')}{Order}";

    /// <summary>The chains, grouped by their sequences. Ligands follow only their own restraints.</summary>
    private static Chain[][] KindsOf(Molecule molecule) =>
    [
        .. from residue in molecule.Residues.Index()
           where !residue.Item.IsLigand
           group residue.Index by residue.Item.Id.Chain into chain
           group new Chain(chain.Key, [.. chain]) by string.Join(' ', chain.Select(i => molecule.Residues[i].Name))
           into kind
           select kind.ToArray(),
    ];

    private sealed record Chain(string Name, int[] Residues);
}
