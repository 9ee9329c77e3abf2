using System.Numerics;

namespace Espalier;

/// <summary>One of several disjoint parts of a job, which together make the whole. The default is the whole.</summary>
public readonly record struct Shard
{
    private readonly int others;

    /// <summary>Part <paramref name="index"/>, from 0, of <paramref name="count"/>.</summary>
    public Shard(int index, int count)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(index);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(index, count);
        Index = index;
        others = count - 1;
    }

    /// <summary>Which part this is, from 0.</summary>
    public int Index { get; }

    /// <summary>The number of parts.</summary>
    public int Count => others + 1;

    /// <summary>
    /// This part's run of items, out of <paramref name="total"/> numbered from 0. The end is excluded.
    /// </summary>
    internal (BigInteger Start, BigInteger End) RangeOf(BigInteger total) =>
        (total * Index / Count, total * (Index + 1) / Count);

    /// <summary>The part as the command line writes it: <c>2/8</c>.</summary>
    public override string ToString() => $"{Index}/{Count}";
}
