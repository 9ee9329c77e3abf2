using Espalier.Numerics;

namespace Espalier.Tests.Theory;

/// <summary>A small generic instance with known points, and what the plain search makes of it.</summary>
internal sealed class Specimen
{
    /// <summary>Random points, with pruning edges given as in the paper, by levels from 1.</summary>
    public Specimen(int dimension, int count, int seed, params (int U, int V)[] pruning)
    {
        var random = new SeededRandom(seed, stream: 1);
        Truth = new Embedding(
            dimension, [.. Enumerable.Range(0, dimension * count).Select(_ => random.NextGaussian())]);
        IEnumerable<(int U, int V)> near =
            from v in Enumerable.Range(1, count)
            from u in Enumerable.Range(1, v - 1)
            where v - u <= dimension
            select (u, v);
        Pruning = pruning;
        Instance = new Instance(dimension, count, near.Concat(pruning).Select(pair =>
            new Edge(pair.U - 1, pair.V - 1, Truth.Distance(pair.U - 1, pair.V - 1))));
    }

    public Instance Instance { get; }

    public Embedding Truth { get; }

    public (int U, int V)[] Pruning { get; }

    public int K => Instance.Dimension;

    public int N => Instance.VertexCount;

    public List<Embedding> Solutions => field ??= Search(Instance).Solutions;

    public IReadOnlyList<long> Widths => field ??= Search(Instance).Result.NodesPerLevel!;

    /// <summary>Forty instances, in dimensions from 1 to 5, each with at most so many pruning edges.</summary>
    public static IEnumerable<Specimen> Many(int mostPruningEdges, int longestSpan = int.MaxValue)
    {
        for (int seed = 0; seed < 40; seed++)
        {
            var random = new SeededRandom(seed);
            int k = 1 + seed % 5, n = k + random.Next(4, 9);
            (int, int)[] far =
            [
                .. from v in Enumerable.Range(1, n)
                from u in Enumerable.Range(1, n)
                where v - u > k && v - u - k <= longestSpan
                select (u, v),
            ];
            random.Shuffle(far);
            yield return new Specimen(k, n, seed, [.. far.Take(random.Next(mostPruningEdges + 1))]);
        }
    }

    /// <summary>The paper's Algorithm 1, which uses none of the symmetry theorems.</summary>
    public static (List<Embedding> Solutions, SolveResult Result) Search(Instance instance, double? tolerance = 1e-9)
    {
        var solutions = new List<Embedding>();
        var options = new SolverOptions
        {
            Method = SolverMethod.BranchAndPrune,
            Limit = null,
            Threads = 1,
            Tolerance = tolerance,
        };
        return (solutions, Solver.Solve(instance, options, solutions.Add));
    }

    public static bool AreSame(Embedding a, Embedding b) =>
        a.Coordinates.ToArray().Zip(b.Coordinates.ToArray()).All(pair => Math.Abs(pair.First - pair.Second) < 1e-6);

    public static void AssertSameSet(IEnumerable<Embedding> expected, IEnumerable<Embedding> actual)
    {
        Embedding[] left = [.. expected.OrderBy(SignsOf, StringComparer.Ordinal)];
        Embedding[] right = [.. actual.OrderBy(SignsOf, StringComparer.Ordinal)];
        Assert.Equal(left.Select(SignsOf), right.Select(SignsOf));
        Assert.All(left.Zip(right), pair => Assert.True(AreSame(pair.First, pair.Second)));
    }

    public static string SignsOf(Embedding x) => Chirality.Of(x).ToString();

    public bool HasPruningEdgeAt(int level) => Pruning.Any(pair => pair.V == level);
}
