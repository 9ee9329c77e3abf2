using System.Diagnostics;

namespace Espalier.Runs;

/// <summary>The clock of one run: says when to stop, and passes progress on. Safe to use from any thread.</summary>
#pragma warning disable CA1001
internal sealed class Watch(TimeSpan? limit, IProgress<WorkProgress>? progress, CancellationToken cancellation)
{
    private readonly long started = Stopwatch.GetTimestamp();
    private volatile bool abandoned;
    private Deadline? deadline;

    public CancellationToken Token => (deadline ??= new Deadline(limit - Elapsed, cancellation)).Token;

    public TimeSpan Elapsed => Stopwatch.GetElapsedTime(started);

    public bool WasCancelled => cancellation.IsCancellationRequested;

    public bool IsOutOfTime =>
        limit is not null && (Elapsed >= limit || deadline?.Token.IsCancellationRequested == true);

    public bool ShouldStop => abandoned || WasCancelled || IsOutOfTime;

    /// <summary>Stops workers whose results are no longer wanted.</summary>
    public void Abandon() => abandoned = true;

    public void ThrowIfStopped()
    {
        if (ShouldStop)
        {
            throw new OperationCanceledException();
        }
    }

    public void Report(string stage, double? fraction = null) => progress?.Report(new WorkProgress(stage, fraction));
}
