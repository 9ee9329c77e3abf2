using System.CommandLine;

namespace Espalier.Benchmarks;

/// <summary>Many instances that no peer reads: how many are solved and counted, and how fast.</summary>
internal sealed class CollectionBenchmark : Benchmark
{
    private readonly Argument<string> folder = new("FOLDER") { Description = "Holds the instances, as *.nmr." };

    public CollectionBenchmark()
        : base("collection", "Solve and count every instance of a folder, within 3 s each.") => Arguments.Add(folder);

    protected override void Run(ParseResult arguments)
    {
        string[] paths = Directory.GetFiles(arguments.GetRequiredValue(folder), "*.nmr");
        PrintHeader("Work", "Done", "Median, ms", "Slowest, ms", "That one");
        Measure("One solution", paths, ["-o", PathOf("out.csv")]);
        Measure("`--count`, proved complete", paths, ["--count"]);
    }

    private void Measure(string work, string[] paths, object[] options)
    {
        (string Path, TimedRun Run)[] runs =
            Array.ConvertAll(paths, path => (path, Espalier(["solve", path, "--time-limit", 3, .. options], 0, 3)));
        (string slowest, TimedRun longest) = runs.MaxBy(one => one.Run.Seconds);
        PrintRow(
            work,
            $"{runs.Count(one => one.Run.Code == 0)} of {runs.Length}",
            $"{1e3 * Median(runs.Select(one => one.Run.Seconds)):0}",
            $"{1e3 * longest.Seconds:N0}",
            Path.GetFileNameWithoutExtension(slowest));
    }
}
