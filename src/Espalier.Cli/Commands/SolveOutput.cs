using Espalier.Cli.Cluster;
using Espalier.Cli.Shell;
using Espalier.Formats;
using Espalier.Reports;

namespace Espalier.Cli.Commands;

/// <summary>
/// Where the solutions of a search or a merge end up: the output, the report and the summary. It is made first, so
/// that a file that cannot be written is refused before any work is done.
/// </summary>
internal sealed class SolveOutput : IDisposable
{
    private readonly Terminal terminal;
    private readonly Instance instance;
    private readonly SolverOptions options;
    private readonly Destination destination;
    private readonly SolutionWriter? writer;
    private readonly ReportFile? report;

    /// <summary>The work of the search, whose time limit the report keeps too. A merge has none.</summary>
    private Work? search;
    private bool hasWritten;

    /// <summary>Opens the files. <paramref name="open"/> makes the writer, if that is not the usual one.</summary>
    public SolveOutput(
        Terminal terminal, Problem problem, Destination destination, Func<SolutionWriter?>? open = null)
    {
        this.terminal = terminal;
        this.destination = destination;
        instance = problem.Instance;
        options = problem.Options with { IsForReport = destination.Report is not null, OnWarning = terminal.Warn };
        try
        {
            report = ReportFile.Open(destination.Report, terminal);
            writer = open is null ? OpenWriter() : open();
            if (writer?.Warning is string warning)
            {
                terminal.Warn(warning);
            }
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    /// <summary>Sums up a search that was stopped while it read, and returns the exit code.</summary>
    public static int ShowUnread(Terminal terminal, string path, int dimension, Destination destination)
    {
        using ReportFile? report = ReportFile.Open(destination.Report, terminal);
        Summary summary = Unread.Search(path, dimension, terminal);
        Tell(summary, terminal, destination);
        report?.Write(summary);
        return ExitCode.Of(summary.Status);
    }

    /// <summary>Runs the solver into this output.</summary>
    public SolveResult Solve(Work work)
    {
        search = work;
        SolverOptions timed = options with { TimeLimit = work.TimeLeft, Progress = work };
        return Commit(writer is null
            ? Solver.Solve(instance, timed, onSolution: null, terminal.Interruption)
            : writer.Solve(timed, terminal.Interruption));
    }

    /// <summary>Joins the shards of a job into this output.</summary>
    public SolveResult Merge(ShardSet shards) =>
        Commit(new SolveMerge(instance, options, shards).MergeInto(writer, terminal.Interruption));

    /// <summary>Sums up, and returns the exit code.</summary>
    public int Show(SolveResult result)
    {
        if (options.CountOnly && result.IsComplete && !destination.WantsJson)
        {
            terminal.Print(result.SolutionCount.ToString(null, null));
        }

        var summary = Summary.Of(result);
        Tell(summary, terminal, destination);
        if (hasWritten && destination is { OutputPath: string path, WantsJson: false })
        {
            terminal.Say($"  wrote {path}");
        }

        report?.Write(summary, search);
        return ExitCode.Of(result.Status);
    }

    public void Dispose()
    {
        writer?.Dispose();
        report?.Dispose();
    }

    private static void Tell(Summary summary, Terminal terminal, Destination destination)
    {
        if (destination.WantsJson)
        {
            terminal.Print(summary, asJson: true);
        }
        else
        {
            terminal.SayLines(summary.ToString());
        }
    }

    /// <summary>Keeps the output if there is anything in it.</summary>
    private SolveResult Commit(SolveResult result)
    {
        if (writer is not null && (!result.SolutionCount.IsZero || options.Shard.Count > 1))
        {
            writer.Commit();
            hasWritten = true;
        }

        return result;
    }

    private SolutionWriter? OpenWriter()
    {
        if (destination.OutputPath is string path)
        {
            return SolutionWriter.Create(path, instance);
        }

        return destination.WantsJson || options.CountOnly ? null : SolutionWriter.Create(terminal.Output, instance);
    }
}
