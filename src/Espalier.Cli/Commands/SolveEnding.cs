using Espalier.Cli.Report;
using Espalier.Cli.Shell;
using Espalier.Cli.Summaries;
using Espalier.Formats;

namespace Espalier.Cli.Commands;

/// <summary>
/// Where the solutions of a search or a merge end up: the output, the report and the summary. It is made first, so
/// that a file that cannot be written is refused before any work is done.
/// </summary>
internal sealed class SolveEnding : IDisposable
{
    private const string FitHint = " If the distances are noisy, --best-fit fits them as well as it can.";

    private readonly Terminal terminal;
    private readonly Instance instance;
    private readonly SolverOptions options;
    private readonly Destination destination;
    private readonly SolutionWriter? writer;
    private readonly ReportFile? report;

    /// <summary>Opens the files. <paramref name="open"/> makes the writer, if that is not the usual one.</summary>
    public SolveEnding(
        Terminal terminal,
        Instance instance,
        SolverOptions options,
        Destination destination,
        Func<SolutionWriter?>? open = null)
    {
        (this.terminal, this.instance, this.options, this.destination) = (terminal, instance, options, destination);
        try
        {
            report = ReportFile.Open(destination.Report, terminal);
            writer = open is not null ? open()
                : destination.Output is not (null or "-") ? SolutionWriter.Create(destination.Output, instance)
                : destination.WantsJson || options.CountOnly ? null
                : SolutionWriter.Create(terminal.Output, instance);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    /// <summary>The most solutions that are wanted and that the output can hold; null for no limit.</summary>
    public long? Limit => writer?.Capacity < (options.Limit ?? long.MaxValue) ? writer.Capacity : options.Limit;

    public void Take(Embedding solution)
    {
        writer?.Write(solution);
        report?.Keep(solution);
    }

    /// <summary>Runs the solver into this ending.</summary>
    public SolveSummary Solve(Work work)
    {
        SolveResult result = Solver.Solve(
            instance,
            options with
            {
                Limit = Limit,
                Progress = work,
                OnWarning = terminal.Warn,
            },
            Take,
            work.Cancellation);
        report?.Keep(result.BestAttempt);
        bool suggestsFit =
            !options.BestFit
            && (result.Status == SolveStatus.Infeasible
                || result is { Status: SolveStatus.Undecided, BestAttempt: not null });
        return SolveSummary.Of(instance, result) with
        {
            Misfit = MisfitSummary.Of(instance, options, result),
            Message = result.Message + (suggestsFit ? FitHint : ""),
        };
    }

    /// <summary>
    /// Keeps the output if there is anything in it, and sums up. The report names <paramref name="input"/>.
    /// </summary>
    public SolveSummary Finish(SolveSummary summary, string input)
    {
        if (writer is not null && (!summary.Solutions.IsZero || options.Shard.Count > 1))
        {
            writer.Commit();
            summary = summary with { HasWritten = true };
        }

        if (Limit != options.Limit && summary.Solutions == Limit && !summary.IsComplete)
        {
            summary = summary with
            {
                Status = SolveStatus.Undecided,
                Message =
                    $"Stopped at {Limit:N0} solutions, the most that a PDB file holds; write .cif or .csv for more.",
            };
        }

        summary.Show(terminal, destination.WantsJson, destination.Output, options.CountOnly);
        report?.WriteSolve(input, summary, options.Anchors);
        return summary;
    }

    public void Dispose()
    {
        writer?.Dispose();
        report?.Dispose();
    }
}
