using Espalier.Runs;

namespace Espalier.Cli.Shell;

/// <summary>
/// A stretch of long work, from reading on, which a signal or the time limit stops, and whose progress a person at a
/// terminal can watch.
/// </summary>
internal sealed class Work(Terminal terminal, TimeSpan? timeLimit, bool showsProgress)
    : IProgress<WorkProgress>, IDisposable
{
    private const int BarWidth = 20;

    private static readonly TimeSpan QuietStart = TimeSpan.FromSeconds(0.5);
    private static readonly TimeSpan RedrawInterval = TimeSpan.FromSeconds(0.1);

    private readonly Lock drawing = new();
    private TimeSpan nextDraw = QuietStart;
    private (string Stage, TimeSpan Time, double Fraction) stageStart = ("", TimeSpan.Zero, 0);

    /// <summary>What is left of the time limit, for the next phase; null if there is none.</summary>
    public TimeSpan? TimeLeft =>
        timeLimit is TimeSpan limit ? TimeSpan.FromTicks(Math.Max((limit - terminal.Elapsed).Ticks, 0)) : null;

    /// <summary>Reads the input, or returns null if a signal or the time limit comes first.</summary>
    /// <param name="read">Looks at its token as it goes.</param>
    /// <param name="mayBlock">
    /// Whether it can wait for a pipe, which no token ends. It then gets a thread that can be left behind.
    /// </param>
    public T? Read<T>(Func<CancellationToken, T> read, bool mayBlock = true)
        where T : class
    {
        using var deadline = new Deadline(TimeLeft, terminal.Interruption);
        CancellationToken token = deadline.Token;
        try
        {
            return mayBlock ? OnOwnThread(() => read(token), token) : read(token);
        }
        catch (OperationCanceledException) when (token.IsCancellationRequested)
        {
            return null;
        }
    }

    public void Report(WorkProgress value)
    {
        lock (drawing)
        {
            TimeSpan now = terminal.Elapsed;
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
        if (nextDraw > QuietStart)
        {
            terminal.ShowStatus("");
        }
    }

    private static T OnOwnThread<T>(Func<T> step, CancellationToken token)
    {
        Task<T> task = Task.Factory.StartNew(step, token, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        return task.WaitAsync(token).GetAwaiter().GetResult();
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
}
