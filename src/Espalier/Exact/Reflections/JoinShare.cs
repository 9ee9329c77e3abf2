using Espalier.Numerics;

namespace Espalier.Exact.Reflections;

/// <summary>
/// The leaves of one cloud that a shard takes, each time that the search comes to a join. Blocks differ widely in cost,
/// so every shard takes its share of each: one leaf of each run of neighbours.
/// </summary>
internal sealed class JoinShare(Shard shard)
{
    private KdOrder? firstOrder;

    public static JoinShare Whole { get; } = new(default);

    public Shard Shard => shard;

    /// <summary>
    /// The order that cuts the cloud into leaves. Shards keep the first, which they all have in common. An earlier
    /// reflection would turn the cloud and so give a choice to another shard, which may have jumped back over it.
    /// </summary>
    public KdOrder OrderOf(Func<KdOrder> sort) => shard.Count == 1 ? sort() : firstOrder ??= sort();

    public IEnumerable<int> Own(IEnumerable<int> leaves, ulong block) =>
        shard.Count == 1 ? leaves : leaves.Where(leaf => OwnerOf(leaf, block) == shard.Index);

    private int OwnerOf(int leaf, ulong block) =>
        (leaf + new SeededRandom((long)block, stream: leaf / shard.Count).Next(shard.Count)) % shard.Count;
}
