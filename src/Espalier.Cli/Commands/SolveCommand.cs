using System.CommandLine;
using Espalier.Cli.Cluster;
using Espalier.Cli.Report;
using Espalier.Cli.Shell;
using Espalier.Cli.Summaries;
using Espalier.Formats;
using Espalier.Formats.Distances;
using Espalier.Formats.Text;
using Espalier.Runs;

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
            ["solve", [not '-', ..] file, "-o", [not '-', ..] named] => (file, named),
            _ => default((string?, string?)),
        };
        if (path is null || MdFile.Accepts(path))
        {
            return null;
        }

        OutputGuard.Check([path], [target]);
        var destination = new Destination(target, wantsJson);
        var source = new DistanceSource(path, Job: null);
        var reading = new DistanceFileOptions { OnWarning = terminal.Warn, Cancellation = terminal.Interruption };
        using Work work = terminal.Working();
        if (work.Read(_ => Problem.Read(source, reading), mayBlock: !FileIdentity.IsRegular(path)) is not { } problem)
        {
            return ShowUnread(new(reading.Dimension, WasInterrupted: true), path, destination, terminal);
        }

        SolverOptions options = problem.Options with { IsDimensionAssumed = true };
        using var output = new SolveOutput(terminal, problem with { Options = options }, destination);
        return output.Show(output.Finish(output.Solve(work)), path);
    }

    public string?[] InputsOf(ParseResult job) => [.. SourceOf(job).Files, .. search.Files(job)];

    public void Check(ParseResult job)
    {
        Destination destination = destinations.Read(job);
        new SolveOutput(Terminal, ReadWhole(job, destination), destination).Dispose();
    }

    public int Merge(ParseResult job, IReadOnlyList<ShardRecord> parts, Destination destination)
    {
        Problem problem = ReadWhole(job, destination);
        Terminal.DeferSignals();
        using var output = new SolveOutput(Terminal, problem, destination);
        SolveSummary summary =
            new SolveParts(problem.Instance, problem.Options, parts).Merge(output.Take, output.Cancellation);
        foreach (string warning in summary.Warnings)
        {
            Terminal.Warn(warning);
        }

        return output.Show(output.Finish(summary), job.GetRequiredValue(file));
    }

    protected override int Run(ParseResult arguments)
    {
        Destination destination = destinations.Read(arguments);
        CheckOptions(arguments, destination);
        DistanceSource source = SourceOf(arguments);
        string? part = PartOf(arguments, destination);
        OutputGuard.Check(
            [.. source.Files, .. search.Files(arguments)],
            [destination.OutputPath, destination.Report, part is null ? null : part + ShardRecord.Extension]);

        using Work work = Terminal.Working(search.TimeLimit(arguments, source));
        Problem? problem = work.Read(stop => search.Read(arguments, source, input.Read(arguments, Terminal, stop)));
        ShardJob? job = part is null ? null : ShardJob.Of(arguments);
        if (problem is null)
        {
            var unread = new UnreadSummary(input.Dimension(arguments), Terminal.Interruption.IsCancellationRequested);
            if (job is not null)
            {
                // Merge refuses an unfinished part without opening it, so this one needs no header.
                OutputFile.WriteText(part!, _ => { });
                ShardRecord.Write(
                    part!, SolveParts.Format, job, search.Shard(arguments), isFinished: false, unread.WriteJson);
            }

            return ShowUnread(unread, source.Path, destination, Terminal);
        }

        SolverOptions options = problem.Options with { IsDimensionAssumed = input.AssumesDimension(arguments) };
        using var output = new SolveOutput(Terminal, problem with { Options = options }, destination);
        SolveSummary summary = output.Finish(output.Solve(work));
        if (job is not null)
        {
            bool isFinished = summary.Report.Ending is not (Ending.OutOfTime or Ending.Interrupted);
            ShardRecord.Write(part!, SolveParts.Format, job, problem.Options.Shard, isFinished, json =>
                SolveRecord.Write(json, summary));
        }

        return output.Show(summary, source.Path);
    }

    private static int ShowUnread(UnreadSummary summary, string path, Destination destination, Terminal terminal)
    {
        using ReportFile? report = ReportFile.Open(destination.Report, terminal);
        summary.Show(terminal, destination.WantsJson);
        report?.Write(DistancePages.OfUnread(path, summary));
        return summary.ExitCode;
    }

    private DistanceSource SourceOf(ParseResult arguments) => DistanceSource.Of(arguments.GetRequiredValue(file));

    /// <summary>The output, if it is that of a shard and gets a record.</summary>
    private string? PartOf(ParseResult arguments, Destination destination)
    {
        if (search.Shard(arguments).Count == 1 || destination.Output is null)
        {
            return null;
        }

        if (!ShardRecord.CanDescribe(destination.Output))
        {
            Terminal.Warn("merge joins only shards that are written as .csv");
            return null;
        }

        return destination.Output;
    }

    private void CheckOptions(ParseResult arguments, Destination destination)
    {
        search.Check(arguments);
        if (search.CountsOnly(arguments) && search.Shard(arguments).Count == 1 && destination.Output is not null)
        {
            throw new UsageException("--count writes no coordinates; leave out -o, or use --all");
        }
    }

    /// <summary>Reads the problem of a job that is not being run here, and so has no time limit.</summary>
    private Problem ReadWhole(ParseResult job, Destination destination)
    {
        CheckOptions(job, destination);
        return search.Read(job, SourceOf(job), input.Read(job, Terminal));
    }
}
