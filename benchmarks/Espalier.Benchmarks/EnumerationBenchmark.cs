using System.CommandLine;
using System.Text.RegularExpressions;

namespace Espalier.Benchmarks;

/// <summary>Walks the full tree of 25 vertices with no pruning edge, counting its leaves and writing them.</summary>
internal sealed partial class EnumerationBenchmark : Benchmark
{
    private const int Vertices = 25;
    private const int Leaves = 1 << (Vertices - 3);

    private readonly Option<string?> mdjeep;

    public EnumerationBenchmark()
        : base("enumerate", "Count and write the solutions of a full tree, beside MD-jeep.") =>
        mdjeep = Declare<string?>("--mdjeep", "MD-jeep's executable.", null);

    protected override void Run(ParseResult arguments)
    {
        string path = Inputs.Write(Inputs.Chain(Vertices, 3).Instance, PathOf("tree.nmr")), output = PathOf("all.csv");
        string? peer = arguments.GetValue(mdjeep);
        PrintHeader("Work", "Solutions", "Espalier, per second", "Peak MB", "MD-jeep, per second", "Speed-up");
        Measure(
            "`--method bp --count`", Leaves, ["solve", path, "--method", "bp", "--count"], RateOf(peer, path, Leaves));
        double? written = RateOf(peer, path, 1 << 16, "-P");
        foreach (int vertices in (int[])[Vertices - 5, Vertices - 3])
        {
            // The same rows to a solution, with fewer solutions: the first vertices are pruned to one choice.
            Instance rigid = Inputs.Chain(Vertices, 4).Instance;
            Edge[] edges =
            [
                .. rigid.Edges.ToArray().Where(edge => edge.V - edge.U <= 3 || edge.V < 4 + Vertices - vertices),
            ];
            string pruned = Inputs.Write(rigid.WithEdges(edges), PathOf("pruned.nmr"));
            Measure("`--all -o FILE`", 1 << (vertices - 3), ["solve", pruned, "--all", "-o", output], written);
        }
    }

    [GeneratedRegex(@"(\d+) solutions found")]
    private static partial Regex SolutionsFound();

    private void Measure(string work, int solutions, object[] command, double? peerRate)
    {
        TimedRun[] runs = [.. Enumerable.Range(0, 5).Select(_ =>
        {
            File.Delete(PathOf("all.csv"));
            return Espalier(command);
        })];
        if (!File.ReadAllText(PathOf("log")).Contains($"{solutions:N0} solutions", StringComparison.Ordinal))
        {
            throw new InvalidOperationException($"Espalier did not find {solutions} solutions.");
        }

        double rate = solutions / Median(runs.Select(run => run.Seconds)), peak = runs.Max(run => run.PeakMegabytes);
        PrintRow(
            work,
            $"{solutions:N0}",
            $"{rate:N0}",
            peak > 0 ? $"{peak:0}" : "",
            $"{peerRate:N0}",
            $"{rate / peerRate:0}");
    }

    /// <summary>By the number of solutions that MD-jeep says it found, as it may drop some.</summary>
    private double? RateOf(string? peer, string path, int limit, params string[] flags)
    {
        if (peer is null)
        {
            return null;
        }

        TimedRun run = TimedRun.Of(
            Contestant.MdJeep(peer, path, null, 60, ["-l", $"{limit}", .. flags]).Command, PathOf("log"), 90);
        return double.Parse(SolutionsFound().Match(File.ReadAllText(PathOf("log"))).Groups[1].Value, null)
            / run.Seconds;
    }
}
