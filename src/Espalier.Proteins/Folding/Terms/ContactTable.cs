using System.Runtime.CompilerServices;
using Espalier.Numerics;
using Espalier.Proteins.Chemistry;
using Espalier.Proteins.Folding.Dynamics;

namespace Espalier.Proteins.Folding.Terms;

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
        Radii = [.. Enumerable.Repeat(float.NaN, BlockCount * Block)];
        exempt = new ulong[BlockCount * Band];
        threeBonds = new ulong[BlockCount * Band];
        roles = Array.ConvertAll(
            Atoms, atom => RoleOf(molecule, atom) | (molecule.Atoms[atom].IsHydrogen ? 0 : Role.Heavy));
        for (int i = 0; i < Atoms.Length; i++)
        {
            stop.ThrowIfCancellationRequested();
            Radii[i] = (float)molecule.RadiusOf(Atoms[i]);
            ExemptRigid(skeleton, i);
            ExemptBonded(molecule, skeleton, i);
        }
    }

    [Flags]
    private enum Role : byte
    {
        None = 0,
        Donor = 1,
        Acceptor = 2,
        Linked = 4,
        Heavy = 8,
    }

    /// <summary>The atom at each position.</summary>
    public int[] Atoms { get; }

    public int BlockCount { get; }

    /// <summary>Those that fill the last block are NaN, and so touch nothing.</summary>
    public float[] Radii { get; }

    /// <summary>
    /// The pairs that never repel, between a block and itself or a later one. Bit 8·i + j is pair i, j.
    /// </summary>
    public ulong Exempt(int block, int later) => later - block < Band ? exempt[block * Band + later - block] : 0;

    /// <summary>Two positions as neighbours, for i &lt; j.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Neighbours Pair(int i, int j, byte nearLanes) =>
        new(Atoms[i], Atoms[j], Contact(i, j), nearLanes, AreHeavy: (roles[i] & roles[j] & Role.Heavy) != 0);

    /// <summary>
    /// The distance below which two positions repel, for i &lt; j. It is at most the sum of the radii.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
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
        { Element: 'N', Parent: >= 0, Name: not "N" } when molecule.NeighboursOf(atom).Count == 2 => Role.Acceptor,
        { IsHydrogen: true, Parent: int parent } when molecule.Atoms[parent].Element is 'N' or 'O' => Role.Donor,
        _ => Role.None,
    };

    /// <summary>Of two atoms that are three bonds apart, as the middle one turns. Most such never touch.</summary>
    private static double NearestApproach(Molecule molecule, Skeleton skeleton, int first, int last)
    {
        Vector3D[] x = skeleton.AtRest;
        return (from b in molecule.NeighboursOf(first)
                from c in molecule.NeighboursOf(b).Intersect(molecule.NeighboursOf(last))
                let frame = RigidFrame.Through(x[c], x[b], x[first])
                let near = frame.ToLocal(x[first])
                let far = frame.ToLocal(x[last])
                select skeleton.AreRigid(first, b) && skeleton.AreRigid(b, c) && skeleton.AreRigid(c, last)
                    ? double.Hypot(near.Z - far.Z, near.X - double.Hypot(far.X, far.Y))
                    : 0).Min();
    }

    private static bool IsInBand(int i, int j) => (j >> 3) - (i >> 3) < Band;

    private static int Slot(int i, int j) => (i >> 3) * (Band - 1) + (j >> 3);

    private static ulong Bit(int i, int j) => 1UL << ((i & 7) * Block + (j & 7));

    /// <summary>Exempts pairs at a fixed distance, and within a block the second copy of each pair.</summary>
    private void ExemptRigid(Skeleton skeleton, int i)
    {
        for (int j = i - i % Block; j < Atoms.Length && IsInBand(i, j); j++)
        {
            if (j <= i || skeleton.AreRigid(Atoms[i], Atoms[j]))
            {
                exempt[Slot(i, j)] |= Bit(i, j);
            }
        }
    }

    private void ExemptBonded(Molecule molecule, Skeleton skeleton, int i)
    {
        foreach ((int atom, int bonds) in molecule.Surroundings(Atoms[i]))
        {
            int j = Array.BinarySearch(Atoms, atom);
            if (j > i && IsInBand(i, j))
            {
                bool mayTouch = bonds == 3
                    && NearestApproach(molecule, skeleton, Atoms[i], atom) < ThreeBondScale * (Radii[i] + Radii[j]);
                (mayTouch ? threeBonds : exempt)[Slot(i, j)] |= Bit(i, j);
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
