using System.Text;
using Espalier.Numerics;

namespace Espalier.Tests.Support;

/// <summary>
/// Instances made from known coordinates, and the solver's answers collected for comparing with them.
/// </summary>
internal static class Planted
{
    public static Embedding Cloud(int count, int dimension, SeededRandom random) =>
        new(dimension, [.. Enumerable.Range(0, count * dimension).Select(_ => random.NextGaussian())]);

    /// <summary>A chain in space with the given torsions in degrees, built with nothing of the product's.</summary>
    public static Embedding Chain(IEnumerable<double> torsions, SeededRandom random)
    {
        List<double[]> points = [[0, 0, 0], [1.5, 0, 0], [2, 1.4, 0]];
        foreach (double degrees in torsions)
        {
            double[] axis = Unit(Minus(points[^1], points[^2])),
                normal = Unit(Cross(Minus(points[^2], points[^3]), axis));
            double[] side = Cross(normal, axis), last = points[^1];
            (double sin, double cos) = double.SinCosPi(degrees / 180);
            double forward = random.NextUniform(0.4, 0.7), outward = random.NextUniform(1.2, 1.4);
            points.Add([
                .. Enumerable
                    .Range(0, 3)
                    .Select(i => last[i] + forward * axis[i] + outward * (cos * side[i] + sin * normal[i])),
            ]);
        }

        return new Embedding(3, [.. points.SelectMany(point => point)]);
    }

    public static Embedding Chain(int count, SeededRandom random) =>
        Chain(
            [.. Enumerable.Range(3, count - 3).Select(_ => random.NextUniform(25, 155) * (2 * random.Next(2) - 1))],
            random);

    /// <summary>All discretization edges, and the given pruning edges.</summary>
    public static Instance Dmdgp(Embedding truth, params IEnumerable<(int U, int V)> pruning) =>
        Of(
            truth,
            pruning.Concat(
                from v in Enumerable.Range(0, truth.VertexCount)
                from back in Enumerable.Range(1, Math.Min(truth.Dimension, v))
                select (v - back, v)));

    public static Instance Of(Embedding truth, IEnumerable<(int U, int V)> pairs) =>
        new(
            truth.Dimension,
            truth.VertexCount,
            pairs.Select(pair => new Edge(pair.U, pair.V, truth.Distance(pair.U, pair.V))));

    public static IEnumerable<(int U, int V)> Pairs(int count) =>
        from v in Enumerable.Range(0, count) from u in Enumerable.Range(0, v) select (u, v);

    public static IEnumerable<(int U, int V)> Within(Embedding truth, double radius) =>
        Pairs(truth.VertexCount).Where(pair => truth.Distance(pair.U, pair.V) < radius);

    /// <summary>The same instance with one distance changed.</summary>
    public static Instance WithLength(this Instance instance, int u, int v, double length) =>
        instance.WithEdges(
            instance.Edges.ToArray().Where(edge => (edge.U, edge.V) != (u, v)).Append(new Edge(u, v, length)));

    /// <summary>Three columns, with ids from 1.</summary>
    public static string ToList(this Instance instance) =>
        instance
            .Edges.ToArray()
            .Aggregate(new StringBuilder(), (text, edge) =>
                text.Append(null, $"{edge.U + 1} {edge.V + 1} {edge.Lower:R}\n"))
            .ToString();

    public static (SolveResult Result, List<Embedding> Solutions) Solve(Instance instance, SolverOptions options)
    {
        var solutions = new List<Embedding>();
        return (Solver.Solve(instance, options, solutions.Add), solutions);
    }

    /// <summary>
    /// The largest difference of any distance, known or not: near 0 exactly when the two are congruent.
    /// </summary>
    public static double Distortion(Embedding a, Embedding b) =>
        Pairs(a.VertexCount).Max(pair => Math.Abs(a.Distance(pair.U, pair.V) - b.Distance(pair.U, pair.V)));

    /// <summary>Coordinates to five decimals, for comparing sets of solutions in one frame.</summary>
    public static string Key(Embedding x) =>
        string.Join(' ', x.Coordinates.ToArray().Select(value => Math.Round(value + 1.234e-7, 5) + 0.0));

    private static double[] Minus(double[] a, double[] b) => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];

    private static double[] Cross(double[] a, double[] b) =>
        [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];

    private static double[] Unit(double[] a) =>
        Array.ConvertAll(a, value => value / Math.Sqrt(a.Sum(other => other * other)));
}
