using Espalier.Numerics;

namespace Espalier.Benchmarks;

/// <summary>Inputs of any size for the benchmarks.</summary>
internal static class Inputs
{
    /// <summary>
    /// A chain in space with bonds of 1.5, each vertex joined to the <paramref name="reach"/> before it.
    /// </summary>
    public static (Instance Instance, Embedding Truth) Chain(int count, int reach)
    {
        var random = new SeededRandom(1);
        var x = new List<double> { 0, 0, 0, 1.5, 0, 0, 2, 1.4, 0 };
        double[] foot = new double[3], normal = new double[3];
        while (x.Count < 3 * count)
        {
            double torsion = random.NextUniform(0.4, 2.7) * (2 * random.Next(2) - 1);
            default(Geometry.Space3).Locate(x[^9..].ToArray(), [-0.5, 1.4 * Math.Cos(torsion)], foot, normal);
            x.AddRange(foot.Zip(normal, (f, n) => f + 1.4 * Math.Sin(torsion) * n));
        }

        var truth = new Embedding(3, [.. x]);
        IEnumerable<Edge> edges =
            from v in Enumerable.Range(0, count)
            from back in Enumerable.Range(1, Math.Min(reach, v))
            select new Edge(v - back, v, truth.Distance(v - back, v));
        return (new Instance(3, count, edges), truth);
    }

    /// <summary>Uniform random points in a cube.</summary>
    public static Embedding Box(int count, int dimension, double side, SeededRandom random) =>
        new(dimension, [.. Enumerable.Range(0, count * dimension).Select(_ => side * random.NextDouble())]);

    /// <summary>The eight columns that all three solvers read.</summary>
    public static void Write(Instance instance, TextWriter text)
    {
        foreach (Edge edge in instance.Edges)
        {
            text.WriteLine($"{edge.U + 1} {edge.V + 1} {edge.Lower:F16} {edge.Upper:F16} CA CA GLY GLY");
        }
    }

    public static string Write(Instance instance, string path)
    {
        using var text = new StreamWriter(path);
        Write(instance, text);
        return path;
    }
}
