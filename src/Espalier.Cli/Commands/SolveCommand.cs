using System.CommandLine;
using Espalier.Cli.Cluster;
using Espalier.Cli.Shell;
using Espalier.Cli.Summaries;
using Espalier.Formats;
using Espalier.Formats.Distances;

namespace Espalier.Cli.Commands;

internal sealed class SolveCommand : EspalierCommand, IShardedCommand
{
    private readonly Argument<string> file;
    private readonly DestinationInput destinations;
    private readonly SearchInput search;
    private readonly InstanceInput input;

    public SolveCommand(Terminal terminal)
        : base(
            terminal,
            "solve",
            "Find coordinates that meet the distances.",
            "espalier solve distances.nmr -o protein.pdb")
    {
        file = Declare(new Argument<string>("FILE") { Description = InstanceInput.FileDescription });
        destinations = new(this, "Where to write: .csv, .xyz, .pdb or .cif. Default: CSV on standard output.");
        search = new SearchInput(this);
        input = new InstanceInput(this);
    }

    /// <summary>
    /// Runs <c>solve FILE [-o OUT] [--json]</c> without the command-line parser, whose start takes longer than solving
    /// a small protein. Null for any other command line.
    /// </summary>
    public static int? TryRunPlain(ReadOnlySpan<string> args, Terminal terminal)
    {
        bool wantsJson = args is [.., "--json"];
        (string? path, string? target) = args[..^(wantsJson ? 1 : 0)] switch
        {
            ["solve", [not '-', ..] file] => (file, null),
            ["solve", [not '-', ..] file, "-o", [not '-', ..] output] => (file, output),
            _ => default((string?, string?)),
        };
        if (path is null || MdFile.Accepts(path))
        {
            return null;
        }

        Instance instance = DistanceFile.Read(path, new DistanceFileOptions { OnWarning = terminal.Warn });
        return Solve(path, instance, SearchInput.Defaults(instance, null), new(target, wantsJson), terminal).ExitCode;
    }

    public void Check(ParseResult job)
    {
        Destination destination = destinations.Read(job);
        (Instance instance, SolverOptions options) = Read(job, destination);
        new SolveEnding(Terminal, instance, options, destination).Dispose();
    }

    public int Merge(ParseResult job, IReadOnlyList<ShardRecord> parts, Destination destination)
    {
        (Instance instance, SolverOptions options) = Read(job, destination);
        using Work work = Terminal.Working();
        using var ending = new SolveEnding(Terminal, instance, options, destination);
        SolveSummary summary = new SolveParts(instance, options, parts).Merge(ending.Take, work.Cancellation);
        return ending.Finish(summary, job.GetRequiredValue(file)).ExitCode;
    }

    protected override int Run(ParseResult arguments)
    {
        Destination destination = destinations.Read(arguments);
        (Instance instance, SolverOptions options) = Read(arguments, destination);
        bool isPart = options.Shard.Count > 1 && destination.Output is not null;
        ShardJob? job = isPart && ShardRecord.CanDescribe(destination.Output) ? ShardJob.Of(arguments) : null;
        if (isPart && job is null)
        {
            Terminal.Warn("merge joins only shards that are written as .csv");
        }

        SolveSummary summary = Solve(arguments.GetRequiredValue(file), instance, options, destination, Terminal);
        if (job is not null)
        {
            bool isOutOfTime =
                summary.Status == SolveStatus.Undecided && summary.Seconds >= options.TimeLimit?.TotalSeconds;
            bool isFinished = summary.Status != SolveStatus.Interrupted && !isOutOfTime;
            ShardRecord.Write(destination.Output!, job, options.Shard, isFinished, summary.WriteJson);
        }

        return summary.ExitCode;
    }

    private static SolveSummary Solve(
        string path, Instance instance, SolverOptions options, Destination destination, Terminal terminal)
    {
        using Work work = terminal.Working(isLikelyBrief: options.Limit == 1 && !instance.HasIntervals);
        using var ending = new SolveEnding(terminal, instance, options, destination);
        return ending.Finish(ending.Solve(work), path);
    }

    private (Instance Instance, SolverOptions Options) Read(ParseResult arguments, Destination destination)
    {
        search.Check(arguments);
        Instance instance = input.Read(arguments.GetRequiredValue(file), arguments, Terminal, out MdFile? job);
        SolverOptions options = search.Read(arguments, instance, job, input.DecimalMark(arguments));
        return options is { CountOnly: true, Shard.Count: 1 } && destination.Output is not null
            ? throw new UsageException("--count writes no coordinates; leave out -o, or use --all")
            : (instance, options);
    }
}
