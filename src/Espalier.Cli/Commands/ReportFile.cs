using Espalier.Cli.Shell;
using Espalier.Formats.Text;
using Espalier.Reports;

namespace Espalier.Cli.Commands;

/// <summary>
/// The file of a report. It is opened before the work, so that a target which cannot be written is refused first, and
/// an earlier file stays as it was until the page is whole.
/// </summary>
internal sealed class ReportFile(string path, Terminal terminal) : IDisposable
{
    // The name keeps a slip of the hand from replacing distances or coordinates with a page.
    private readonly OutputFile file = Path.GetExtension(path).ToLowerInvariant() is ".html" or ".htm"
        ? new OutputFile(path)
        : throw new UsageException($"the name of a report must end in .html, and '{path}' does not");

    /// <summary>The file, or null if no report was asked for.</summary>
    public static ReportFile? Open(string? path, Terminal terminal) => path is null ? null : new(path, terminal);

    /// <summary>Writes the page of a search. Any best fit that it needs gets the time that is left.</summary>
    public void Write(Summary summary, Work? work) =>
        Write(summary, new ReportOptions { TimeLimit = work?.TimeLeft, Progress = work });

    public void Write(Summary summary, ReportOptions? options = null)
    {
        string page = summary.ToHtml(options, terminal.Interruption);
        terminal.DeferSignals();
        file.Commit(text => text.Write(page));
        terminal.Say($"  wrote {path}");
    }

    public void Dispose() => file.Dispose();
}
