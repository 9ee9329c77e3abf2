using System.CommandLine;
using Espalier.Numerics;

namespace Espalier.Benchmarks;

/// <summary>Plain shapes, each at two sizes, whose time should be in proportion to their distances.</summary>
internal sealed class ShapeBenchmark() : Benchmark("shapes", "Solve matrices, stars, paths and flat clouds.")
{
    /// <summary>Each point is measured to so many of the first; to the one before it, if that is none.</summary>
    private static readonly (string Name, int Points, int Hubs, int Rank, int Dimension, int Decimals)[] Shapes =
    [
        ("A complete matrix, 3 decimals", 1000, int.MaxValue, 3, 3, 3),
        ("Four base stations, 3 decimals", 50_000, 4, 3, 3, 3),
        ("A star", 100_000, 1, 3, 3, 16),
        ("A path", 100_000, 0, 3, 3, 16),
        ("A matrix of rank 5, `--dim 50`", 400, int.MaxValue, 5, 50, 16),
    ];

    protected override void Run(ParseResult arguments)
    {
        PrintHeader("Shape", "Points", "Seconds", "µs a distance", "With half the points");
        foreach ((string name, int points, int hubs, int rank, int dimension, int decimals) in Shapes)
        {
            (double seconds, int distances) = Measure(points);
            (double Seconds, int Distances) half = Measure(points / 2);
            PrintRow(
                name,
                $"{points:N0}",
                $"{seconds:0.00}",
                $"{1e6 * seconds / distances:0.0}",
                $"{1e6 * half.Seconds / half.Distances:0.0}");

            (double, int) Measure(int count)
            {
                string[] rows = [.. Rows(count, hubs, rank, decimals)];
                File.WriteAllLines(PathOf("input.txt"), rows);
                object[] solve = ["solve", PathOf("input.txt"), "--dim", dimension, "-o", PathOf("out.csv")];
                return (Median(Enumerable.Range(0, 3).Select(_ => Espalier(solve).Seconds)), rows.Length);
            }
        }
    }

    private static IEnumerable<string> Rows(int count, int hubs, int rank, int decimals)
    {
        var random = new SeededRandom(1);
        var truth = new Embedding(rank, [.. Enumerable.Range(0, count * rank).Select(_ => 3 * random.NextGaussian())]);
        return
            from v in Enumerable.Range(1, count - 1)
            from u in hubs == 0 ? [v - 1] : Enumerable.Range(0, Math.Min(v, hubs))
            select $"{u + 1} {v + 1} {truth.Distance(u, v).ToString($"F{decimals}", null)}";
    }
}
