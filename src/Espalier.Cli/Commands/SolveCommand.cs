using System.CommandLine;
using Espalier.Cli.Cluster;
using Espalier.Cli.MdJeep;
using Espalier.Cli.Shell;
using Espalier.Formats;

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
        if (path is null || DistanceSource.IsJob(path))
        {
            return null;
        }

        OutputGuard.Check([path], [target]);
        var destination = new Destination(target, wantsJson);
        var source = DistanceSource.Of(path);
        var reading = new DistanceFileOptions { OnWarning = terminal.Warn, Cancellation = terminal.Interruption };
        using Work work = terminal.Working();
        if (work.Read(_ => Problem.Read(source, reading), mayBlock: !FileIdentity.IsRegular(path)) is not { } problem)
        {
            return SolveOutput.ShowUnread(terminal, path, reading.Dimension, destination);
        }

        SolverOptions options = problem.Options with { IsDimensionAssumed = true };
        using var output = new SolveOutput(terminal, problem with { Options = options }, destination);
        return output.Show(output.Solve(work));
    }

    public string?[] InputsOf(ParseResult job) => [.. SourceOf(job).Files, .. search.Files(job)];

    public void Check(ParseResult job)
    {
        Destination destination = destinations.Read(job);
        new SolveOutput(Terminal, ReadWhole(job, destination), destination).Dispose();
    }

    public int Merge(ParseResult job, ShardSet shards, Destination destination)
    {
        Problem problem = ReadWhole(job, destination);
        Terminal.DeferSignals();
        using var output = new SolveOutput(Terminal, problem, destination);
        return output.Show(output.Merge(shards));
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
        ShardRecord? record = part is null ? null : new(part, ShardJob.Of(arguments), search.Shard(arguments));
        if (problem is null)
        {
            int dimension = input.Dimension(arguments);
            if (record is not null)
            {
                SolvePart.RecordUnread(record, dimension, Terminal);
            }

            return SolveOutput.ShowUnread(Terminal, source.Path, dimension, destination);
        }

        SolverOptions options = problem.Options with { IsDimensionAssumed = input.AssumesDimension(arguments) };
        if (record is not null)
        {
            return RunPart(record, problem with { Options = options }, destination, work);
        }

        using var output = new SolveOutput(Terminal, problem with { Options = options }, destination);
        return output.Show(output.Solve(work));
    }

    private int RunPart(ShardRecord record, Problem problem, Destination destination, Work work)
    {
        using var part = new SolvePart(record, Terminal);
        problem = problem with { Options = part.GoingOn(problem.Options) };
        using var output = new SolveOutput(Terminal, problem, destination, () => part.OpenWriter(problem.Instance));
        SolveResult result = output.Solve(work);
        part.Commit(result);
        return output.Show(result);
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
