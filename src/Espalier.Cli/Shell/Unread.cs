using Espalier.Proteins;
using Espalier.Proteins.Folding;
using Espalier.Reports;
using Espalier.Reports.Summaries;

namespace Espalier.Cli.Shell;

/// <summary>
/// Stands in for the result of a command that was stopped while it read. A program gets an exception there, but a
/// script needs the usual JSON keys.
/// </summary>
internal static class Unread
{
    public static Summary Search(string path, int dimension, Terminal terminal) =>
        Summary.Of(new UnreadSummary(path, dimension, terminal.Interruption.IsCancellationRequested));

    public static FoldResult Fold(FoldOptions options, Terminal terminal)
    {
        bool wasInterrupted = terminal.Interruption.IsCancellationRequested;
        var outcome = new FoldOutcome(wasInterrupted ? FoldStatus.Interrupted : FoldStatus.TimedOut, 0, []);
        return new FoldResult(options, outcome, ensemble: null) { Elapsed = terminal.Elapsed };
    }
}
