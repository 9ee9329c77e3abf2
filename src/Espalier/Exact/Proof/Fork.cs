namespace Espalier.Exact.Proof;

/// <summary>The fates of the two positions of a vertex, the better fit first.</summary>
internal readonly record struct Fork(Caveats First, Caveats Second)
{
    public static Fork Dead => new(Caveats.Pruned, Caveats.Pruned);

    public bool KeepsFirst => (First & Caveats.Pruned) == 0;

    public bool KeepsSecond => (Second & Caveats.Pruned) == 0;

    public int Count => (KeepsFirst ? 1 : 0) + (KeepsSecond ? 1 : 0);
}
