namespace Espalier.Proteins.Chemistry;

/// <summary>Tells which bonds of a component can turn: by their lengths, since a model gives no orders.</summary>
internal sealed class RotatableBonds(Component component)
{
    /// <summary>In ångströms. Between carbons and nitrogens, a shorter bond is double, aromatic or an amide.</summary>
    private const double ShortestSingle = 1.39;

    /// <summary>A larger ring is as loose as a chain.</summary>
    private const int LargestRigidRing = 8;

    public Rotor Of(int first, int second)
    {
        int[] ring = SmallestRing(first, second);
        if (IsMultiple(first, second) || (ring.Length > 0 && !Puckers(ring)) || IsTripod(first) || IsTripod(second))
        {
            return Rotor.Fixed;
        }

        return ring.Length == 0 && IsTetrahedral(first) && IsTetrahedral(second) ? Rotor.Staggered : Rotor.Free;
    }

    /// <summary>The atoms of the ring through a bond, in order, if it is one that puckers; else none.</summary>
    public int[] PuckeringRing(int first, int second) =>
        SmallestRing(first, second) is int[] ring && Puckers(ring) ? ring : [];

    /// <summary>Whether it is a methyl or an ammonium group, which is held staggered.</summary>
    public bool IsTripod(int atom) =>
        IsTetrahedral(atom) && component.NeighboursOf(atom).Count(other => component.Atoms[other].IsHydrogen) == 3;

    public bool IsMultiple(int first, int second) =>
        CanBeFlat(first) && CanBeFlat(second) && component.Distance(first, second) < ShortestSingle;

    private bool CanBeFlat(int atom) => component.Atoms[atom].Element is "C" or "N" && !IsTetrahedral(atom);

    private bool IsTetrahedral(int atom) => component.NeighboursOf(atom).Count == 4;

    /// <summary>
    /// A lone ring of five single bonds, such as a ribose, flips freely between its puckers. Other rings keep the shape
    /// that they are given: a chair would too easily be annealed into a boat.
    /// </summary>
    private bool Puckers(int[] ring) => ring.Length == 5 && ring.Zip([.. ring[1..], ring[0]]).All(bond =>
        component.Distance(bond.First, bond.Second) >= ShortestSingle - 0.02
        && !IsMultiple(bond.First, bond.Second)
        && component.NeighboursOf(bond.First).Except(ring).All(other => SmallestRing(bond.First, other).Length == 0));

    /// <summary>The atoms of the smallest ring through a bond, in order; none if it is too large to be rigid.</summary>
    private int[] SmallestRing(int first, int second)
    {
        HashSet<int> seen = [first];
        var paths = new Queue<int[]>([[first]]);
        while (paths.TryDequeue(out int[]? path) && path.Length < LargestRigidRing)
        {
            foreach (int next in component.NeighboursOf(path[^1]))
            {
                if (next == second && path.Length > 1)
                {
                    return [.. path, next];
                }

                if (next != second && seen.Add(next))
                {
                    paths.Enqueue([.. path, next]);
                }
            }
        }

        return [];
    }
}
