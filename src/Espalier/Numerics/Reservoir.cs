namespace Espalier.Numerics;

/// <summary>A uniform sample, without replacement, of a stream whose length is not known beforehand.</summary>
internal sealed class Reservoir<T>(int size, long seed)
{
    private readonly SeededRandom random = new(seed);
    private long seen;

    public List<T> Items { get; } = [];

    public bool HoldsAll => seen <= size;

    public void Add(T item)
    {
        seen++;
        if (seen <= size)
        {
            Items.Add(item);
            return;
        }

        long place = random.NextInt64(seen);
        if (place < size)
        {
            Items[(int)place] = item;
        }
    }
}
