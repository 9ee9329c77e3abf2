using System.Numerics;
using CsCheck;
using Espalier.Numerics;

namespace Espalier.Tests.Support;

/// <summary>Generic points, each joined to a clique of K earlier ones, with a few distances more.</summary>
internal sealed record Branched(int Dimension, int VertexCount, int Extra, int Seed)
{
    public static Gen<Branched> UpTo(int maxVertices) =>
        from k in Gen.Int[1, 4]
        from n in Gen.Int[k + 2, maxVertices]
        from extra in Gen.Int[0, n / 4 + 1]
        from seed in Gen.Int[0, 1_000_000]
        select new Branched(k, n, extra, seed);

    /// <summary>The truth, the instance, and log₂ of its number of solutions by a rank over GF(2).</summary>
    public (Embedding Truth, Instance Instance, int Log2Solutions) Plant()
    {
        var random = new SeededRandom(Seed);
        int k = Dimension, n = VertexCount;
        List<int[]> cliques = [[.. Enumerable.Range(0, k)]];
        var hinges = new int[n][];
        List<(int U, int V)> pairs = [.. Planted.Pairs(k)];
        for (int v = k; v < n; v++)
        {
            int[] hinge = hinges[v] = cliques[^random.Next(1, Math.Min(cliques.Count, 2 * k) + 1)];
            pairs.AddRange(hinge.Select(u => (u, v)));
            cliques.AddRange(hinge.Select(dropped => (int[])[.. hinge.Where(u => u != dropped), v]));
        }

        (int U, int V)[] extra =
        [
            .. Enumerable.Range(0, Extra)
                .Select(_ => random.Next(1, n))
                .Select(v => (random.Next(Math.Max(v - 10, 0), v), v)),
        ];
        Embedding truth = Planted.Cloud(n, k, random);
        int rank = RankOf(extra.SelectMany(pair => ConditionsOf(pair.U, pair.V, hinges)));
        return (truth, Planted.Of(truth, pairs.Concat(extra)), n - k - rank);
    }

    public Instance Shuffle(Instance instance)
    {
        int[] order = [.. Enumerable.Range(0, VertexCount)];
        new SeededRandom(Seed).Shuffle(order);
        return instance.Reordered(order);
    }

    /// <summary>Each hinge between the ends that holds neither needs an even number of reflections.</summary>
    private IEnumerable<BigInteger> ConditionsOf(int u, int v, int[][] hinges)
    {
        HashSet<int> path = [.. Ancestors(u)];
        path.SymmetricExceptWith(Ancestors(v));
        return path.Where(w => !hinges[w].Contains(u) && !hinges[w].Contains(v))
            .GroupBy(w => hinges[w])
            .Select(siblings => siblings.Aggregate(BigInteger.Zero, (row, w) => row | BigInteger.One << w));

        IEnumerable<int> Ancestors(int w) => w < Dimension ? [] : [w, .. Ancestors(hinges[w][^1])];
    }

    private static int RankOf(IEnumerable<BigInteger> rows)
    {
        var pivots = new Dictionary<long, BigInteger>();
        foreach (BigInteger row in rows)
        {
            BigInteger rest = row;
            while (!rest.IsZero && !pivots.TryAdd(rest.GetBitLength(), rest))
            {
                rest ^= pivots[rest.GetBitLength()];
            }
        }

        return pivots.Count;
    }
}
