using System.Numerics;

namespace Espalier.Rigidity;

/// <summary>
/// A shrinking subset of 0…n − 1 with rank and select: words of bits, and a Fenwick tree of their counts.
/// </summary>
internal sealed class UndecidedSet
{
    private readonly ulong[] words;
    private readonly int[] tree;

    public UndecidedSet(int count)
    {
        words = new ulong[count / 64 + 1];
        Array.Fill(words, ulong.MaxValue);
        tree = new int[words.Length + 1];
        for (int node = 1; node < tree.Length; node++)
        {
            tree[node] = 64 * (node & -node);
        }
    }

    public bool Contains(int member) => (words[member >> 6] >> member & 1) == 1;

    public void Remove(int member)
    {
        words[member >> 6] &= ~(1UL << member);
        for (int node = (member >> 6) + 1; node < tree.Length; node += node & -node)
        {
            tree[node]--;
        }
    }

    /// <summary>The number of members up to and including <paramref name="last"/>.</summary>
    public int CountUpTo(int last)
    {
        int count = BitOperations.PopCount(words[last >> 6] << (63 - (last & 63)));
        for (int node = last >> 6; node > 0; node -= node & -node)
        {
            count += tree[node];
        }

        return count;
    }

    /// <summary>The member that has <paramref name="rank"/> members before it.</summary>
    public int At(int rank)
    {
        int word = 0;
        for (int stride = 1 << BitOperations.Log2((uint)words.Length); stride > 0; stride >>= 1)
        {
            if (word + stride < tree.Length && tree[word + stride] <= rank)
            {
                word += stride;
                rank -= tree[word];
            }
        }

        ulong bits = words[word];
        for (; rank > 0; rank--)
        {
            bits &= bits - 1;
        }

        return 64 * word + BitOperations.TrailingZeroCount(bits);
    }
}
