using System.Diagnostics;
using System.Text;
using Espalier.Reports;

namespace Espalier.Cli.Shell;

/// <summary>Where a command writes: results to standard output, and words for people to standard error.</summary>
internal sealed class Terminal(
    Stream output, Stream error, bool isInteractive, CancellationToken interruption = default)
{
    private const string EraseLine = "\r\e[K";

    private readonly Lock writing = new();
    private readonly long started = Stopwatch.GetTimestamp();
    private Signals? signals;
    private bool showsStatus;

    public Stream Output => output;

    /// <summary>Standard output, for text that is already safe to show.</summary>
    public TextWriter OutputText => field ??= new StreamWriter(output) { AutoFlush = true, NewLine = "\n" };

    /// <summary>Cancelled by Ctrl-C or SIGTERM, once the command has called <see cref="DeferSignals"/>.</summary>
    public CancellationToken Interruption => interruption;

    /// <summary>The time since the command started.</summary>
    public TimeSpan Elapsed => Stopwatch.GetElapsedTime(started);

    public static Terminal OfProcess()
    {
        Stream output = StandardStream.Output();
        var signals = new Signals(output as StandardStream);
        return new(output, StandardStream.Error(), !Console.IsErrorRedirected, signals.Interruption)
        {
            signals = signals,
        };
    }

    /// <summary>From here on the command has something to lose, so a signal no longer ends it at once.</summary>
    public void DeferSignals() => signals?.Defer();

    /// <summary>Starts long work that keeps what it finds. The limit counts from the start of the command.</summary>
    public Work Working(TimeSpan? timeLimit = null, bool showsProgress = true)
    {
        DeferSignals();
        return new Work(this, timeLimit, showsProgress && isInteractive);
    }

    /// <summary>Writes one line of a result to standard output.</summary>
    public void Print(string line = "") => output.Write(Encoding.UTF8.GetBytes(Wording.Printable(line) + "\n"));

    /// <summary>Writes one line to standard error.</summary>
    public void Say(string line = "") => WriteError(Wording.Printable(line) + "\n", isStatus: false);

    public void Warn(string warning) => Say("warning: " + warning);

    /// <summary>Shows a line that the next write replaces.</summary>
    public void ShowStatus(string line) => WriteError(Wording.Printable(line), isStatus: line.Length > 0);

    /// <summary>Writes a summary to standard output, in words or as JSON, and returns its exit code.</summary>
    public int Print(Summary summary, bool asJson)
    {
        output.Write(Encoding.UTF8.GetBytes((asJson ? summary.ToJson() : summary.ToString()) + "\n"));
        return ExitCode.Of(summary.Status);
    }

    /// <summary>Writes to standard error the lines of a summary or of restraints, which are safe to show.</summary>
    public void SayLines(string text) => WriteError(text + "\n", isStatus: false);

    private void WriteError(string text, bool isStatus)
    {
        lock (writing)
        {
            try
            {
                error.Write(Encoding.UTF8.GetBytes(showsStatus ? EraseLine + text : text));
                showsStatus = isStatus;
            }
            catch (IOException)
            {
                // There is nowhere left to report this, and the result still stands.
            }
        }
    }
}
