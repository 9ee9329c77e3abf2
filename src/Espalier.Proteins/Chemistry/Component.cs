using Espalier.Numerics;

namespace Espalier.Proteins.Chemistry;

/// <summary>An atom of a <see cref="Component"/>. A leaving atom gives way to a link.</summary>
internal sealed record ComponentAtom(string Name, string Element, Vector3D Position, bool IsLeaving = false)
{
    public bool IsHydrogen => Element == "H";
}

/// <summary>A residue or a ligand in any one conformation, from a dictionary or from a model.</summary>
internal sealed class Component
{
    public const int MaxAtoms = 1000;

    /// <summary>In ångströms.</summary>
    public const double ShortestBond = 0.7;

    private readonly List<int>[] neighbours;

    /// <summary>Pieces that no bond joins are joined where they are nearest.</summary>
    public Component(ComponentAtom[] atoms, IEnumerable<(int First, int Second)> bonds)
    {
        Atoms = atoms;
        neighbours = Array.ConvertAll(atoms, _ => new List<int>());
        foreach ((int first, int second) in bonds)
        {
            Bond(first, second);
        }

        for (HashSet<int> piece = PieceOfFirst(); piece.Count < atoms.Length; piece = PieceOfFirst())
        {
            int next = Enumerable.Range(0, atoms.Length).First(atom => !piece.Contains(atom));
            Bond(next, piece.MinBy(atom => (atoms[atom].IsHydrogen, Distance(atom, next))));
        }
    }

    public ComponentAtom[] Atoms { get; }

    /// <summary>
    /// Its chain and number, if it is from a model. It then lacks already whatever gives way to its links.
    /// </summary>
    public ResidueId? Id { get; private init; }

    public bool HasHydrogens => Array.Exists(Atoms, atom => atom.IsHydrogen);

    /// <summary>The atom by which it hangs on the residue before it, or −1.</summary>
    public int Head => Find("N") is int nitrogen and >= 0 ? nitrogen : Find("P");

    /// <summary>The atom on which the next residue hangs, or −1.</summary>
    public int Tail => Find("C") is int carbon and >= 0 ? carbon : Find("O3'");

    /// <summary>Whether two bonded atoms are so near that no angle at them means anything.</summary>
    public bool IsCollapsed =>
        neighbours.Index().Any(atom => atom.Item.Exists(other => !(Distance(atom.Index, other) > ShortestBond)));

    /// <summary>Null if it has no atoms but pseudoatoms, or too many.</summary>
    public static Component? OfModel(Atom[] seen)
    {
        Atom[] atoms =
        [
            .. seen.Where(atom => atom.Name.Length > 0 && Elements.Of(atom) is not null)
                .Select(atom => atom with { Name = NameOf(atom.Name) })
                .DistinctBy(atom => atom.Name)
                .OrderBy(atom => Elements.Of(atom) == "H"),
        ];
        ComponentAtom[] own = Array.ConvertAll(
            atoms, atom => new ComponentAtom(atom.Name, Elements.Of(atom)!, new(atom.X, atom.Y, atom.Z)));

        // Each hydrogen is then a piece, and joins the nearest heavy atom.
        return own.Length is 0 or > MaxAtoms
            ? null
            : new Component(own, Elements.BondsAmong(atoms[..own.Count(atom => !atom.IsHydrogen)]))
            {
                Id = seen[0].Residue,
            };
    }

    /// <summary>Old PDB files put a hydrogen's last digit first, and write a prime as a star.</summary>
    public static string NameOf(string name) =>
        (name is [>= '1' and <= '3', 'H', ..] ? name[1..] + name[0] : name).Replace('*', '\'');

    public int Find(string name) => Array.FindIndex(Atoms, atom => atom.Name == name);

    public IReadOnlyList<int> NeighboursOf(int atom) => neighbours[atom];

    public double Distance(int first, int second) => (Atoms[first].Position - Atoms[second].Position).Length;

    /// <summary>The neighbour that gives way to a new bond: a leaving atom, an acid's OH or an H; or −1.</summary>
    public int LeavingFrom(int atom) => neighbours[atom]
        .Where(other => Atoms[other] is { IsLeaving: true } or { IsHydrogen: true } or { Name: "OXT" or "OP3" })
        .OrderBy(other => (Atoms[other].IsLeaving, !Atoms[other].IsHydrogen, other))
        .LastOrDefault(-1);

    /// <summary>The same without some atoms and their hydrogens, unless nothing would be left.</summary>
    public Component Without(Func<int, bool> isGone)
    {
        int[] kept =
        [
            .. Enumerable.Range(0, Atoms.Length)
                .Where(atom => !isGone(atom) && !(Atoms[atom].IsHydrogen && neighbours[atom].Exists(n => isGone(n)))),
        ];
        IEnumerable<(int, int)> bonds =
            from first in Enumerable.Range(0, kept.Length)
            from other in neighbours[kept[first]]
            let second = Array.BinarySearch(kept, other)
            where second > first
            select (first, second);
        return kept.Length == 0 ? this : new Component(Array.ConvertAll(kept, atom => Atoms[atom]), bonds) { Id = Id };
    }

    private void Bond(int first, int second)
    {
        if (first != second && !neighbours[first].Contains(second))
        {
            neighbours[first].Add(second);
            neighbours[second].Add(first);
        }
    }

    private HashSet<int> PieceOfFirst()
    {
        HashSet<int> piece = [0];
        for (var open = new Stack<int>([0]); open.TryPop(out int atom);)
        {
            neighbours[atom].Where(piece.Add).ToList().ForEach(open.Push);
        }

        return piece;
    }
}
