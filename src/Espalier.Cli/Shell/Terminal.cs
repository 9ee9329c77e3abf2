using System.Diagnostics;
using System.Globalization;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;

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

    /// <summary>Makes control characters visible, so that a name from the input cannot steer the terminal.</summary>
    public static string Printable(string text)
    {
        var safe = new StringBuilder(text.Length);
        foreach (char c in text)
        {
            bool reordersText = c is (>= '\u202A' and <= '\u202E') or (>= '\u2066' and <= '\u2069');
            if (char.IsControl(c) || reordersText)
            {
                safe.Append(CultureInfo.InvariantCulture, $"\\u{(int)c:X4}");
            }
            else
            {
                safe.Append(c);
            }
        }

        return safe.ToString();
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
    public void Print(string line = "") => output.Write(Encoding.UTF8.GetBytes(Printable(line) + "\n"));

    /// <summary>Writes one line to standard error.</summary>
    public void Say(string line = "") => WriteError(Printable(line) + "\n", isStatus: false);

    public void Warn(string warning) => Say("warning: " + warning);

    /// <summary>Shows a line that the next write replaces.</summary>
    public void ShowStatus(string line) => WriteError(Printable(line), isStatus: line.Length > 0);

    /// <summary>Writes one JSON object to standard output.</summary>
    public void PrintJson(Action<Utf8JsonWriter> writeProperties)
    {
        using (
            var json = new Utf8JsonWriter(
                output, new JsonWriterOptions { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping }))
        {
            json.WriteStartObject();
            writeProperties(json);
            json.WriteEndObject();
        }

        output.Write("\n"u8);
    }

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
