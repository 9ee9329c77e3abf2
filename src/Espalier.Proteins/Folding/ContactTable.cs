using Espalier.Proteins.Chemistry;

namespace Espalier.Proteins.Folding;

/// <summary>
/// How near some of a molecule's atoms may come to each other. They are cut into blocks of eight, so that all pairs
/// between two blocks are one 64-bit mask. Threads share it.
/// </summary>
internal sealed class ContactTable
{
    public const int Block = 8;

    /// <summary>Blocks this far apart in the chain share no bond or rigid group, unless a link joins them.</summary>
    private const int Band = 8;
    private const float ThreeBondScale = 0.85f;
    private const float HydrogenBond = 1.7f;

    private readonly ulong[] exempt;
    private readonly ulong[] threeBonds;
    private readonly Role[] roles;
    private readonly HashSet<(int, int)> linked = [];

    public ContactTable(Molecule molecule, Skeleton skeleton, bool withHydrogens, CancellationToken stop)
    {
        Atoms =
            [.. Enumerable.Range(0, molecule.Atoms.Count).Where(i => withHydrogens || !molecule.Atoms[i].IsHydrogen)];
        BlockCount = (Atoms.Length + Block - 1) / Block;
        Radii = new float[BlockCount * Block];
        exempt = new ulong[BlockCount * Band];
        threeBonds = new ulong[BlockCount * Band];
        roles = Array.ConvertAll(Atoms, atom => RoleOf(molecule, atom));
        for (int i = 0; i < Atoms.Length; i++)
        {
            stop.ThrowIfCancellationRequested();
            Radii[i] = (float)molecule.RadiusOf(Atoms[i]);
            ExemptRigid(skeleton, i);
            ExemptBonded(molecule, i);
        }
    }

    [Flags]
    private enum Role : byte
    {
        None = 0,
        Donor = 1,
        Acceptor = 2,
        Linked = 4,
    }

    /// <summary>The atom at each position.</summary>
    public int[] Atoms { get; }

    public int BlockCount { get; }

    public float[] Radii { get; }

    /// <summary>
    /// The pairs that never repel, between a block and itself or a later one. Bit 8·i + j is pair i, j.
    /// </summary>
    public ulong Exempt(int block, int later) => later - block < Band ? exempt[block * Band + later - block] : 0;

    /// <summary>
    /// The distance below which two positions repel, for i &lt; j. It is at most the sum of the radii.
    /// </summary>
    public float Contact(int i, int j)
    {
        float sum = Radii[i] + Radii[j];
        return (roles[i] & roles[j] & Role.Linked) != 0 && linked.Contains((i, j)) ? 0
            : IsInBand(i, j) && (threeBonds[Slot(i, j)] & Bit(i, j)) != 0 ? ThreeBondScale * sum
            : (~(roles[i] | roles[j]) & (Role.Donor | Role.Acceptor)) == 0 ? HydrogenBond
            : sum;
    }

    private static Role RoleOf(Molecule molecule, int atom) => molecule.Atoms[atom] switch
    {
        { Element: 'O' } => Role.Acceptor,
        { Name: "ND1" or "NE2" } when molecule.NeighboursOf(atom).Count == 2 => Role.Acceptor,
        { IsHydrogen: true, Parent: int parent } when molecule.Atoms[parent].Element is 'N' or 'O' => Role.Donor,
        _ => Role.None,
    };

    private static bool IsInBand(int i, int j) => j / Block - i / Block < Band;

    private static int Slot(int i, int j) => i / Block * (Band - 1) + j / Block;

    private static ulong Bit(int i, int j) => 1UL << (i % Block * Block + j % Block);

    /// <summary>Exempts pairs at a fixed distance, and within a block the second copy of each pair.</summary>
    private void ExemptRigid(Skeleton skeleton, int i)
    {
        for (int j = i - i % Block; j < Atoms.Length && IsInBand(i, j); j++)
        {
            if (j <= i || skeleton.Tree.AreRigid(skeleton.PointOf[Atoms[i]], skeleton.PointOf[Atoms[j]]))
            {
                exempt[Slot(i, j)] |= Bit(i, j);
            }
        }
    }

    private void ExemptBonded(Molecule molecule, int i)
    {
        foreach ((int atom, int bonds) in molecule.Surroundings(Atoms[i]))
        {
            int j = Array.BinarySearch(Atoms, atom);
            if (j > i && IsInBand(i, j))
            {
                (bonds == 3 ? threeBonds : exempt)[Slot(i, j)] |= Bit(i, j);
            }
            else if (j > i)
            {
                linked.Add((i, j));
                roles[i] |= Role.Linked;
                roles[j] |= Role.Linked;
            }
        }
    }
}
