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
    private readonly Option<int> rounds;

    public ShardBenchmark()
        : base("shards", "Time each shard of a job, and predict its speed-up on as many nodes.")
    {
        Arguments.Add(job);
        shards = Declare("--shards", "The number of shards.", 64);
        rounds = Declare("--runs", "Rounds over all shards; the least time of each shard counts.", 3);
    }

    protected override void Run(ParseResult arguments)
    {
        string[] command = [.. arguments.GetRequiredValue(job), "--threads", "1"];
        int count = arguments.GetValue(shards);
        string[] output = ["-o", PathOf(command[0] == "fold" ? "out.pdb" : "out.csv")];
        double whole = Espalier([.. command, .. command.Contains("--count") ? [] : output], 0, 1, 3).Seconds;

        // The slowest of many single runs would show the machine's noise, which only adds, and not the split.
        double[][] times = [.. Enumerable.Range(0, arguments.GetValue(rounds)).Select(_ => TimeEach(command, count))];
        double[] parts = [.. Enumerable.Range(0, count).Select(shard => times.Min(round => round[shard]))];
        PrintHeader("Whole, s", "Fastest shard", "Mean", "Slowest", "Slowest / mean", $"Speed-up on {count} nodes");
        PrintRow(
            $"{whole:0.0}",
            $"{parts.Min():0.00}",
            $"{parts.Average():0.00}",
            $"{parts.Max():0.00}",
            $"{parts.Max() / parts.Average():0.00}",
            $"{whole / parts.Max():0}");
    }

    private double[] TimeEach(string[] command, int count)
    {
        var seconds = new double[count];
        for (int shard = 0; shard < count; shard++)
        {
            // Replacing the files of the shard before would count towards this one.
            File.Delete(PathOf("part.csv"));
            File.Delete(PathOf("part.csv.shard"));
            TimedRun run = Espalier([.. command, "--shard", $"{shard}/{count}", "-o", PathOf("part.csv")], 0, 3);
            seconds[shard] = run.Seconds;
        }

        return seconds;
    }
}
