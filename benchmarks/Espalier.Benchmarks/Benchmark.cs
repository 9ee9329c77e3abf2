using System.CommandLine;

namespace Espalier.Benchmarks;

/// <summary>A benchmark of whole processes, which works in a scratch folder.</summary>
internal abstract class Benchmark : Command
{
    private readonly Option<string> espalier = new("--espalier")
    {
        Description = "The published executable.",
        DefaultValueFactory = _ => "artifacts/bin/espalier",
    };

    protected Benchmark(string name, string description)
        : base(name, description)
    {
        Options.Add(espalier);
        SetAction(arguments =>
        {
            Executable = Path.GetFullPath(arguments.GetRequiredValue(espalier));
            Scratch = Directory.CreateTempSubdirectory("espalier-").FullName;
            try
            {
                Run(arguments);
            }
            finally
            {
                Directory.Delete(Scratch, recursive: true);
            }
        });
    }

    protected string Executable { get; private set; } = "";

    protected string Scratch { get; private set; } = "";

    protected static void PrintHeader(params string[] titles)
    {
        PrintRow(titles);
        PrintRow([.. titles.Select(_ => "---")]);
    }

    protected static void PrintRow(params object[] cells) => Console.WriteLine($"| {string.Join(" | ", cells)} |");

    protected static double Median(IEnumerable<double> values) =>
        values.Order().ToArray() is var sorted ? sorted[sorted.Length / 2] : double.NaN;

    protected abstract void Run(ParseResult arguments);

    protected string PathOf(string name) => Path.Combine(Scratch, name);

    protected Option<T> Declare<T>(string name, string description, T defaultValue)
    {
        var option = new Option<T>(name) { Description = description, DefaultValueFactory = _ => defaultValue };
        Options.Add(option);
        return option;
    }

    /// <summary>Runs Espalier once, and fails unless it ends with one of the given codes, by default 0.</summary>
    protected TimedRun Espalier(object[] arguments, params int[] codes) =>
        Launch(arguments, codes, watchesClosely: false);

    /// <summary>The peak memory of a run, however short. Watching it so closely would spoil its time.</summary>
    protected double PeakMegabytesOf(object[] arguments) => Launch(arguments, [], watchesClosely: true).PeakMegabytes;

    private TimedRun Launch(object[] arguments, int[] codes, bool watchesClosely)
    {
        string[] command = [Executable, .. arguments.Select(argument => $"{argument}")];
        TimedRun run = TimedRun.Of(command, PathOf("log"), 3600, watchesClosely);
        return (codes.Length == 0 ? run.Code == 0 : codes.Contains(run.Code))
            ? run
            : throw new InvalidOperationException($"espalier ended with {run.Code}: {File.ReadAllText(PathOf("log"))}");
    }
}
