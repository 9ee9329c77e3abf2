using System.Diagnostics;

namespace Espalier.Runs;

/// <summary>
/// The one way to stop: a token that is cancelled when the time is up or the caller cancels. Every loop that can run
/// long looks at that token, which costs one read, and leaves by <see cref="OperationCanceledException"/>.
/// </summary>
internal sealed class Deadline : IDisposable
{
    /// <summary>The longest that a thread can wait. A longer limit is as good as none.</summary>
    private static readonly TimeSpan MaxWait = TimeSpan.FromMilliseconds(int.MaxValue);

    private readonly long started = Stopwatch.GetTimestamp();
    private readonly CancellationToken interruption;
    private readonly CancellationTokenSource source;
    private readonly ManualResetEventSlim? finished;
    private readonly Thread? alarm;

    public Deadline(TimeSpan? limit, CancellationToken interruption)
    {
        this.interruption = interruption;
        source = CancellationTokenSource.CreateLinkedTokenSource(interruption);
        Token = source.Token;
        if (limit <= TimeSpan.Zero)
        {
            source.Cancel();
        }
        else if (limit < MaxWait)
        {
            // A timer would wait its turn in the thread pool, which a busy host can hold up for seconds.
            finished = new ManualResetEventSlim();
            alarm = new Thread(() => CancelAfter(limit.Value, finished)) { IsBackground = true };
            alarm.Start();
        }
    }

    public CancellationToken Token { get; }

    public TimeSpan Elapsed => Stopwatch.GetElapsedTime(started);

    /// <summary>Whether the caller cancelled, as opposed to the time being up.</summary>
    public bool WasInterrupted => interruption.IsCancellationRequested;

    public void Dispose()
    {
        finished?.Set();
        alarm?.Join();
        finished?.Dispose();
        source.Dispose();
    }

    private void CancelAfter(TimeSpan limit, ManualResetEventSlim done)
    {
        // A wait is rounded down to whole milliseconds, and must not end before the limit.
        if (!done.Wait((int)Math.Ceiling(limit.TotalMilliseconds)))
        {
            source.Cancel();
        }
    }
}
