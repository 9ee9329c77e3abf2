using System.CommandLine;

namespace Espalier.Benchmarks;

/// <summary>Runs every shard of a job in turn, on one thread, to see how evenly the work is split.</summary>
internal sealed class ShardBenchmark : Benchmark
{
    private readonly Argument<string[]> job = new("COMMAND")
    {
        Description = "After --, a solve or fold command line without -o.",
    };
    private readonly Option<int> shards;

    public ShardBenchmark()
        : base("shards", "Time each shard of a job, and predict its speed-up on as many nodes.")
    {
        Arguments.Add(job);
        shards = Declare("--shards", "The number of shards.", 64);
    }

    protected override void Run(ParseResult arguments)
    {
        string[] command = [.. arguments.GetRequiredValue(job), "--threads", "1"];
        int count = arguments.GetValue(shards);
        string[] output = ["-o", PathOf(command[0] == "fold" ? "out.pdb" : "out.csv")];
        double whole = Espalier([.. command, .. command.Contains("--count") ? [] : output], 0, 1).Seconds;
        double[] parts = [.. Enumerable.Range(0, count).Select(i =>
            Espalier([.. command, "--shard", $"{i}/{count}", "-o", PathOf("part.csv")], 0, 3).Seconds)];
        PrintHeader("Whole, s", "Fastest shard", "Mean", "Slowest", "Slowest / mean", $"Speed-up on {count} nodes");
        PrintRow(
            $"{whole:0.0}",
            $"{parts.Min():0.00}",
            $"{parts.Average():0.00}",
            $"{parts.Max():0.00}",
            $"{parts.Max() / parts.Average():0.00}",
            $"{whole / parts.Max():0}");
    }
}
