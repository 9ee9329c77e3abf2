using System.Diagnostics;
using System.Runtime.InteropServices;

namespace Espalier.Cli.Shell;

/// <summary>A stretch of long work, which Ctrl-C cancels and whose progress a person at a terminal can watch.</summary>
internal sealed class Work : IProgress<WorkProgress>, IDisposable
{
    private const int BarWidth = 20;

    /// <summary>Catching signals takes a thread, which work that is over by this time does without.</summary>
    private static readonly TimeSpan Brief = TimeSpan.FromSeconds(0.01);

    private static readonly TimeSpan QuietStart = TimeSpan.FromSeconds(0.5);
    private static readonly TimeSpan RedrawInterval = TimeSpan.FromSeconds(0.1);

    private readonly Terminal terminal;
    private readonly bool showsProgress;
    private readonly CancellationTokenSource cancellation;
    private readonly long started = Stopwatch.GetTimestamp();
    private readonly Lock drawing = new();
    private PosixSignalRegistration[] signals = [];
    private TimeSpan nextDraw = QuietStart;
    private (string Stage, TimeSpan Time, double Fraction) stageStart = ("", TimeSpan.Zero, 0);

    public Work(Terminal terminal, bool showsProgress, bool isLikelyBrief)
    {
        this.showsProgress = showsProgress;
        this.terminal = terminal;
        cancellation = CancellationTokenSource.CreateLinkedTokenSource(terminal.Interruption);
        if (!isLikelyBrief)
        {
            CatchSignals();
        }
    }

    public CancellationToken Cancellation => cancellation.Token;

    public void Report(WorkProgress value)
    {
        lock (drawing)
        {
            TimeSpan now = Stopwatch.GetElapsedTime(started);
            if (signals.Length == 0 && now > Brief)
            {
                CatchSignals();
            }

            if (value.Stage != stageStart.Stage || value.Fraction < stageStart.Fraction)
            {
                stageStart = (value.Stage, now, value.Fraction ?? 0);
            }

            if (showsProgress && now >= nextDraw)
            {
                nextDraw = now + RedrawInterval;
                terminal.ShowStatus(Describe(value, now));
            }
        }
    }

    public void Dispose()
    {
        Array.ForEach(signals, signal => signal.Dispose());
        if (nextDraw > QuietStart)
        {
            terminal.ShowStatus("");
        }
    }

    private string Describe(WorkProgress progress, TimeSpan now)
    {
        string line = $"{progress.Stage}, {Wording.Duration(now.TotalSeconds)}";
        if (progress.Fraction is not double fraction || fraction <= stageStart.Fraction)
        {
            return line;
        }

        int filled = (int)(Math.Min(fraction, 1) * BarWidth);
        double left = (now - stageStart.Time).TotalSeconds * (1 - fraction) / (fraction - stageStart.Fraction);
        return $"{new string('█', filled)}{new string('░', BarWidth - filled)} {line}, {Wording.Duration(left)} to go";
    }

    private void CatchSignals() => signals =
    [
        PosixSignalRegistration.Create(PosixSignal.SIGINT, Interrupt),
        PosixSignalRegistration.Create(PosixSignal.SIGTERM, Interrupt),
    ];

    private void Interrupt(PosixSignalContext context)
    {
        // A second signal ends the process at once.
        context.Cancel = !cancellation.IsCancellationRequested;
        cancellation.Cancel();
    }
}
