using System.CommandLine;
using System.Text.Json;

namespace Espalier.Benchmarks;

/// <summary>
/// The paper's three regimes: the whole Branch-and-Prune tree, predicted and then walked on one thread.
/// </summary>
internal sealed class RegimesBenchmark() : Benchmark("regimes", "Walk trees of linear, quadratic and exponential size.")
{
    private const int Runs = 3;

    protected override void Run(ParseResult arguments)
    {
        PrintHeader("Pruning", "Vertices", "Nodes predicted", "Nodes visited", "Seconds", "Nodes ×", "Time ×");
        Measure("constant", [125_000, 250_000, 500_000, 1_000_000]);
        Measure("linear", [1023, 2047, 4095, 8191]);
        Measure("none", [24, 25, 26, 27]);
    }

    private void Measure(string pruning, int[] sizes)
    {
        (long Nodes, double Seconds)? before = null;
        foreach (int count in sizes)
        {
            string path = PathOf("chain.txt");
            Espalier(["generate", "chain", count, "--pruning", pruning, "-o", path]);
            long predicted = long.Parse(Summary("analyze", path).GetProperty("nodes").GetString()!, null);
            JsonElement[] walks =
                [.. Enumerable.Range(0, Runs)
                    .Select(_ => Summary("solve", path, "--method", "bp", "--count", "--threads", 1))];
            long nodes = walks[0].GetProperty("nodes_per_level").EnumerateArray().Sum(level => level.GetInt64());
            double seconds = Median(walks.Select(walk => walk.GetProperty("seconds").GetDouble()));
            PrintRow(
                pruning,
                $"{count:N0}",
                $"{predicted:N0}",
                $"{nodes:N0}",
                $"{seconds:0.000}",
                $"{(double)nodes / before?.Nodes:0.0}",
                $"{seconds / before?.Seconds:0.0}");
            before = (nodes, seconds);
        }
    }

    private JsonElement Summary(params object[] arguments)
    {
        Espalier([.. arguments, "--json"]);
        return JsonElement.Parse(File.ReadLines(PathOf("log")).Last());
    }
}
