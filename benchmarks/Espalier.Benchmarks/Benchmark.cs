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
        Launch([Executable, .. arguments], codes, watchesClosely: false);

    /// <summary>The peak memory of a run, however short. Watching it so closely would spoil its time.</summary>
    protected double PeakMegabytesOf(object[] arguments) =>
        Launch([Executable, .. arguments], [], watchesClosely: true).PeakMegabytes;

    /// <summary>Runs a method of <c>peers.py</c>, and returns the seconds that it reports itself.</summary>
    protected double TimePython(string method, int dimension, string input, string output)
    {
        string script = Path.Combine(AppContext.BaseDirectory, "peers.py");
        Peer("/usr/bin/python3", script, method, $"{dimension}", input, output);
        return double.Parse(File.ReadLines(PathOf("log")).Last(), null);
    }

    /// <summary>Runs another program once, and fails unless it succeeds.</summary>
    protected TimedRun Peer(params string[] command) => Launch(command, [], watchesClosely: false);

    private TimedRun Launch(object[] words, int[] codes, bool watchesClosely)
    {
        string[] command = [.. words.Select(word => $"{word}")];
        TimedRun run = TimedRun.Of(command, PathOf("log"), 3600, watchesClosely);
        return (codes.Length == 0 ? run.Code == 0 : codes.Contains(run.Code))
            ? run
            : throw new InvalidOperationException(
                $"{command[0]} ended with {run.Code}: {File.ReadAllText(PathOf("log"))}");
    }
}
