using Espalier.Cli.Shell;
using Espalier.Cli.Summaries;
using Espalier.Formats.Text;
using Espalier.Proteins;

namespace Espalier.Cli.Report;

/// <summary>
/// The file of a report. It is opened before the work, so that a target which cannot be written is refused first, and
/// an earlier file stays as it was until the page is whole.
/// </summary>
internal sealed class ReportFile : IDisposable
{
    /// <summary>The most solutions that a page steps through.</summary>
    public const int MaxShown = 16;

    /// <summary>Beyond these, the covariances of a fit may take longer than the fit, and must be asked for.</summary>
    private const int MaxCoordinatesForUncertainty = 20_000, MaxEdgesForUncertainty = 500_000;

    private readonly string path;
    private readonly Terminal terminal;
    private readonly OutputFile file;
    private readonly List<Embedding> shown = [];

    public ReportFile(string path, Terminal terminal)
    {
        this.path = path;
        this.terminal = terminal;

        // The name keeps a slip of the hand from replacing distances or coordinates with a page.
        file = Path.GetExtension(path).ToLowerInvariant() is ".html" or ".htm"
            ? new OutputFile(path)
            : throw new UsageException($"the name of a report must end in .html, and '{path}' does not");
    }

    /// <summary>The file, or null if no report was asked for.</summary>
    public static ReportFile? Open(string? path, Terminal terminal) => path is null ? null : new(path, terminal);

    /// <summary>The options, with what the page of a fit needs besides.</summary>
    public static SolverOptions WithNeedsOfPage(SolverOptions options, Instance instance)
    {
        bool isModerate = (long)instance.VertexCount * instance.Dimension <= MaxCoordinatesForUncertainty
            && instance.Edges.Length <= MaxEdgesForUncertainty;
        return options.BestFit && isModerate ? options with { WantsUncertainty = true } : options;
    }

    /// <summary>Takes each solution as it is found, or else the best attempt, and keeps the first few.</summary>
    public void Keep(Embedding? embedding)
    {
        if (embedding is not null && shown.Count < MaxShown)
        {
            shown.Add(embedding);
        }
    }

    /// <summary>
    /// Writes the page of a search, which shows what <see cref="Keep"/> was given. Where there is no solution it shows
    /// a best fit, made in the time that <paramref name="work"/> has left.
    /// </summary>
    public void WriteSolve(string input, SolveSummary summary, Work? work)
    {
        // Counting lists no solution, but has one to show.
        if (shown.Count == 0)
        {
            Keep(summary.First);
        }

        Misfit? misfit = summary switch
        {
            { Status: SolveStatus.Infeasible } => Misfit.Find(summary, work, terminal.Interruption),
            { Status: SolveStatus.Fitted, First: Embedding fitted } => new Misfit(summary, fitted, summary.Report.Fit),
            _ => null,
        };
        Write(new SolvePage(input, summary, shown, misfit).Build());
    }

    /// <summary>Writes the page of a fold, however it ended.</summary>
    public void WriteFold(IEnumerable<string> inputs, RestraintSet? restraints, FoldResult result) => Write(
        restraints is not null && result.Ensemble is Ensemble ensemble
            ? new EnsemblePage(restraints, ensemble).OfFold(inputs, result)
            : new Page(EnsemblePage.NamesOf(inputs), "stopped", Tone.Doubtful, "No attempt was finished."));

    public void Write(Page page)
    {
        string markup = page.Render(Assets.Viewer).Markup;
        terminal.DeferSignals();
        file.Commit(text => text.Write(markup));
        terminal.Say($"  wrote {path}");
    }

    public void Dispose() => file.Dispose();
}
