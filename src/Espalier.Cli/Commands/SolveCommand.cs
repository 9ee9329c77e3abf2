using System.CommandLine;
using Espalier.Cli.Cluster;
using Espalier.Cli.Shell;
using Espalier.Formats;
using Espalier.Formats.Distances;

namespace Espalier.Cli.Commands;

internal sealed class SolveCommand : EspalierCommand, IShardedCommand
{
    private readonly Argument<string> file;
    private readonly Option<string?> output;
    private readonly Option<bool> json;
    private readonly SearchInput search;
    private readonly InstanceInput input;

    public SolveCommand(Terminal terminal)
        : base(terminal, "solve", "Find coordinates that meet the distances.", "espalier solve distances.nmr -o protein.pdb")
    {
        file = Declare(new Argument<string>("FILE") { Description = InstanceInput.FileDescription });
        output = Declare(CommonOptions.Output("Where to write: .csv, .xyz, .pdb or .cif. Default: CSV on standard output."));
        json = Declare(CommonOptions.Json());
        search = new SearchInput(this);
        input = new InstanceInput(this);
    }

    public string PartExtension => ".csv";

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
        return SolveAndShow(instance, SearchInput.Defaults(instance, null), target, wantsJson, terminal).ExitCode;
    }

    /// <summary>Runs the solver into a writer, and keeps the file if there is anything in it.</summary>
    public static SolveSummary Solve(Instance instance, SolverOptions options, SolutionWriter? writer, Work work, Terminal terminal)
    {
        long? capacity = writer?.Capacity < (options.Limit ?? long.MaxValue) ? writer?.Capacity : null;
        SolveResult result = Solver.Solve(
            instance,
            options with { Limit = capacity ?? options.Limit, Progress = work, OnWarning = terminal.Warn },
            writer is null ? null : writer.Write,
            work.Cancellation);
        bool keeps = writer is not null && (!result.SolutionCount.IsZero || options.Shard.Count > 1);
        if (keeps)
        {
            writer!.Commit();
        }

        var summary = SolveSummary.Of(instance, result) with
        {
            HasWritten = keeps,
            Misfit = MisfitSummary.Of(instance, options, result),
            Message = result.Message + (SuggestsFit(options, result) ? " If the distances are noisy, --best-fit fits them as well as it can." : ""),
        };
        return result.SolutionCount == capacity && !result.IsComplete
            ? summary with { Status = SolveStatus.Undecided, Message = $"Stopped at {capacity:N0} solutions, the most that a PDB file holds; write .cif or .csv for more." }
            : summary;
    }

    public void Check(ParseResult job) => ReadJob(job, job.GetValue(output), isPart: false);

    public int Merge(ParseResult job, IReadOnlyList<ShardRecord> parts, MergeTarget target)
    {
        (Instance instance, SolverOptions options) = ReadJob(job, target.Output, isPart: false);
        SolveSummary summary;
        using (Work work = Terminal.Working())
        {
            using SolutionWriter? writer = WriterFor(instance, options, target.Output, target.WantsJson, Terminal);
            summary = new SolveParts(instance, options, parts).Merge(writer, _ => { }, work.Cancellation);
        }

        summary.Show(Terminal, target.WantsJson, target.Output, options.CountOnly);
        return summary.ExitCode;
    }

    protected override int Run(ParseResult arguments)
    {
        string? target = arguments.GetValue(output);
        Shard shard = search.ShardOf(arguments);
        (Instance instance, SolverOptions options) = ReadJob(arguments, target, isPart: shard.Count > 1);
        bool canMerge = target?.EndsWith(PartExtension, StringComparison.OrdinalIgnoreCase) == true;
        if (shard.Count > 1 && !canMerge && target is not null)
        {
            Terminal.Warn("merge joins only shards that are written as .csv");
        }

        ShardJob? job = shard.Count > 1 && canMerge ? ShardJob.Of(arguments) : null;
        SolveSummary summary = SolveAndShow(instance, options, target, arguments.GetValue(json), Terminal);
        if (job is not null)
        {
            bool isOutOfTime = summary.Status == SolveStatus.Undecided && summary.Seconds >= options.TimeLimit?.TotalSeconds;
            ShardRecord.Write(target!, job, shard, summary.Status != SolveStatus.Interrupted && !isOutOfTime, summary.WriteJson);
        }

        return summary.ExitCode;
    }

    private static SolveSummary SolveAndShow(Instance instance, SolverOptions options, string? target, bool wantsJson, Terminal terminal)
    {
        SolveSummary summary;
        using (Work work = terminal.Working(isLikelyBrief: options.Limit == 1 && !instance.HasIntervals))
        {
            using SolutionWriter? writer = WriterFor(instance, options, target, wantsJson, terminal);
            summary = Solve(instance, options, writer, work, terminal);
        }

        summary.Show(terminal, wantsJson, target, options.CountOnly);
        return summary;
    }

    private static SolutionWriter? WriterFor(Instance instance, SolverOptions options, string? target, bool wantsJson, Terminal terminal) =>
        target is not (null or "-") ? SolutionWriter.Create(target, instance)
        : wantsJson || options.CountOnly ? null
        : SolutionWriter.Create(terminal.Output, instance);

    private (Instance Instance, SolverOptions Options) ReadJob(ParseResult arguments, string? target, bool isPart)
    {
        search.Check(arguments);
        Instance instance = input.Read(arguments.GetRequiredValue(file), arguments, Terminal, out MdFile? job);
        SolverOptions options = search.Read(arguments, instance, job, input.DecimalMark(arguments));
        return options.CountOnly && target is not null && !isPart
            ? throw new UsageException("--count writes no coordinates; leave out -o, or use --all")
            : (instance, options);
    }

    private static bool SuggestsFit(SolverOptions options, SolveResult result) =>
        !options.BestFit && (result.Status == SolveStatus.Infeasible || result is { Status: SolveStatus.Undecided, BestAttempt: not null });
}
