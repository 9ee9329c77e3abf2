using System.CommandLine;

namespace Espalier.Benchmarks;

/// <summary>Time and memory as a chain, and a network in no order, grow.</summary>
internal sealed class ScaleBenchmark() : Benchmark("scale", "Solve ever larger chains and sensor networks.")
{
    private const int Neighbours = 24;

    protected override void Run(ParseResult arguments)
    {
        PrintHeader("Instance", "Vertices", "Distances", "Seconds", "µs a vertex", "Peak MB", "Error");
        foreach (int count in (int[])[10_000, 100_000, 1_000_000])
        {
            Measure("chain, K = 3", count, Inputs.Write(Inputs.Chain(count, 4).Instance, PathOf("input.txt")), 3);
        }

        foreach (int count in (int[])[10_000, 30_000, 100_000, 300_000])
        {
            double radius = Math.Sqrt(Neighbours / Math.PI / count);
            Espalier(["generate", "sensors", count, "--dim", 2, "--radius", radius, "-o", PathOf("input.txt")]);
            Measure("sensors, K = 2", count, PathOf("input.txt"), 2);
        }
    }

    private void Measure(string name, int count, string path, int dimension)
    {
        TimedRun[] runs =
        [
            .. Enumerable
                .Range(0, 3)
                .Select(_ => Espalier(["solve", path, "--dim", dimension, "-o", PathOf("out.csv")])),
        ];
        Instance instance = Formats.DistanceFile.Read(
            path, new Formats.DistanceFileOptions { Dimension = dimension });
        double[] coordinates =
        [
            .. File.ReadLines(PathOf("out.csv"))
                .Skip(1)
                .SelectMany(row => row.Split(',')[2..(2 + dimension)])
                .Select(double.Parse),
        ];
        double error = Verifier.Check(instance, new Embedding(dimension, coordinates)).MaxError;
        double seconds = Median(runs.Select(run => run.Seconds)), peak = runs.Max(run => run.PeakMegabytes);
        PrintRow(
            name,
            $"{count:N0}",
            $"{instance.Edges.Length:N0}",
            $"{seconds:0.00}",
            $"{1e6 * seconds / count:0.0}",
            peak > 0 ? $"{peak:0}" : "",
            $"{error:0e0}");
    }
}
