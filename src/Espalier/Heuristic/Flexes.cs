using Espalier.Numerics;

namespace Espalier.Heuristic;

/// <summary>
/// Tells which vertices of a graph are rigidly joined, by the rank of its rigidity matrix at random points. That needs
/// no order, and so also knows graphs without a triangle, such as that of tags and radios.
/// </summary>
internal static class Flexes
{
    private const long MinProducts = 1_000_000, ProductsPerEdge = 100;

    /// <summary>Solving with this added to the diagonal magnifies the motions that change no distance.</summary>
    private const double Ridge = 1e-10;

    /// <summary>The rate at which a distance may change in such a motion, and still be held.</summary>
    private const double MaxRate = 1e-5;

    /// <summary>
    /// For each vertex, whether it keeps its distances to the K + 1 that have the most; null if that is too costly.
    /// </summary>
    public static bool[]? FindHeld(Instance graph, CancellationToken stop)
    {
        int n = graph.VertexCount, k = graph.Dimension;
        List<(int U, int V)> pairs = [.. graph.Edges.ToArray().Select(edge => (edge.U, edge.V))];
        if (NormalMatrix.For(n, k, k, pairs, MinProducts + ProductsPerEdge * pairs.Count, stop) is not { } matrix)
        {
            return null;
        }

        var random = new SeededRandom(seed: 1);
        double[] points = Draw(), motion = Draw(), forward = new double[k], back = new double[k];
        foreach ((int u, int v) in pairs)
        {
            Vectors.Subtract(points.AsSpan(v * k, k), points.AsSpan(u * k, k), forward);
            Vectors.Subtract(points.AsSpan(u * k, k), points.AsSpan(v * k, k), back);
            matrix.AddRow(u, back, v, forward, weight: 1);
        }

        if (!matrix.TryFactor([.. Enumerable.Repeat(Ridge, n * k)], stop))
        {
            return null;
        }

        for (int pass = 0; pass < 2; pass++)
        {
            matrix.Solve(motion);
            Vectors.Scale(motion, Ridge);
        }

        int[] firmest = [.. Enumerable.Range(0, n).OrderByDescending(v => graph.Adjacency[v].Length).Take(k + 1)];
        return [.. Enumerable.Range(0, n).Select(v => firmest.All(u => Math.Abs(RateOf(u, v)) < MaxRate))];

        double[] Draw() => [.. Enumerable.Range(0, n * k).Select(_ => random.NextUniform(-1, 1))];

        double RateOf(int u, int v) => Enumerable.Range(0, k)
            .Sum(axis => (points[v * k + axis] - points[u * k + axis]) * (motion[v * k + axis] - motion[u * k + axis]));
    }
}
