using Espalier.Cli.Report;
using Espalier.Cli.Shell;
using Espalier.Cli.Summaries;
using Espalier.Formats;
using Espalier.Formats.Distances;
using Espalier.Runs;

namespace Espalier.Cli.Commands;

/// <summary>
/// Where the solutions of a search or a merge end up: the output, the report and the summary. It is made first, so
/// that a file that cannot be written is refused before any work is done.
/// </summary>
internal sealed class SolveOutput : IDisposable
{
    private const string FullRemark = "That is the most that a PDB file holds; write .cif or .csv for more.";

    private readonly Terminal terminal;
    private readonly Instance instance;
    private readonly Reading reading;
    private readonly SolverOptions options;
    private readonly Destination destination;
    private readonly SolutionWriter? writer;
    private readonly ReportFile? report;
    private readonly CancellationTokenSource stop;

    /// <summary>The work of the search, whose time limit the report keeps too. A merge has none.</summary>
    private Work? search;
    private long taken;
    private bool isFull;

    /// <summary>Opens the files. <paramref name="open"/> makes the writer, if that is not the usual one.</summary>
    public SolveOutput(
        Terminal terminal, Problem problem, Destination destination, Func<SolutionWriter?>? open = null)
    {
        this.terminal = terminal;
        (instance, reading, options) = problem;
        this.destination = destination;
        stop = CancellationTokenSource.CreateLinkedTokenSource(terminal.Interruption);
        try
        {
            report = ReportFile.Open(destination.Report, terminal);
            writer = open is null ? OpenWriter() : open();
            if (writer?.Warning is string warning)
            {
                terminal.Warn(warning);
            }

            if (options.WantsUncertainty && writer is { HoldsDeviations: false })
            {
                terminal.Warn($"{destination.Output} cannot hold the standard deviations; write .csv for them");
            }
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    /// <summary>Cancelled by a signal, or by a solution for which the output has no room.</summary>
    public CancellationToken Cancellation => stop.Token;

    public void Take(Embedding solution)
    {
        if (taken == writer?.Capacity)
        {
            isFull = true;
            stop.Cancel();
            return;
        }

        taken++;
        report?.Keep(solution);

        // Deviations come with the result, after the solution.
        if (!options.WantsUncertainty)
        {
            writer?.Write(solution);
        }
    }

    /// <summary>Runs the solver into this output.</summary>
    public SolveSummary Solve(Work work)
    {
        search = work;
        SolverOptions needed = report is null ? options : ReportFile.WithNeedsOfPage(options, instance);
        SolveResult result = Solver.Solve(
            instance,
            needed with
            {
                TimeLimit = work.TimeLeft,
                Progress = work,
                OnWarning = terminal.Warn,
            },
            Take,
            Cancellation);
        if (options.WantsUncertainty && result.First is Embedding fitted)
        {
            writer?.Write(fitted, Uncertainty.Of(result.Fit, instance)?.OfCoordinates());
        }

        report?.Keep(result.BestAttempt);
        return SolveSummary.Of(instance, options, result);
    }

    /// <summary>Keeps the output if there is anything in it.</summary>
    public SolveSummary Finish(SolveSummary summary)
    {
        if (writer is not null && (!summary.Solutions.IsZero || options.Shard.Count > 1))
        {
            writer.Commit();
            summary = summary with { HasWritten = true };
        }

        if (isFull)
        {
            SearchReport full =
                summary.Report with { Ending = Ending.OutputFull, Solutions = taken, Remark = FullRemark };
            summary = summary with { Report = full };
        }

        return summary;
    }

    /// <summary>Sums up, and returns the exit code. The report names <paramref name="input"/>.</summary>
    public int Show(SolveSummary summary, string input)
    {
        summary = summary with { Reading = reading };
        summary.Show(terminal, destination.WantsJson, destination.Output);
        report?.WriteSolve(input, summary, search);
        return summary.ExitCode;
    }

    public void Dispose()
    {
        writer?.Dispose();
        report?.Dispose();
        stop.Dispose();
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
