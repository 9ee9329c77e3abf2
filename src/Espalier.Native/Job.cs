using System.Globalization;

namespace Espalier.Native;

/// <summary>The part of a command that can take long. It uses none of the caller's memory.</summary>
internal delegate Answer Work(IProgress<WorkProgress> progress, CancellationToken stop);

/// <summary>The values of <c>espalier_wait</c>.</summary>
internal enum JobState
{
    Running,
    Done,
    BadInput,
    CannotWrite,
    NoMemory,
    Failed,
}

/// <summary>One command on a thread of its own, with every failure turned into a state and a message.</summary>
[System.Diagnostics.CodeAnalysis.SuppressMessage("Design", "CA1001", Justification = "Neither field holds a handle.")]
internal sealed class Job : IProgress<WorkProgress>
{
    private readonly CancellationTokenSource stop = new();
    private readonly ManualResetEventSlim ended = new(initialState: false, spinCount: 0);
    private volatile JobState state;
    private volatile Tuple<WorkProgress>? progress;
    private string? error;

    /// <summary>Null unless the job is done.</summary>
    public Answer? Answer { get; private set; }

    /// <summary>Prepares the work on this thread, and starts it on another.</summary>
    public void Start(Func<Work> prepare) => Guard(() =>
    {
        Work work = prepare();
        JobThreads.Run(() => Guard(() =>
        {
            Answer = work(this, stop.Token);
            End(JobState.Done, cause: null);
        }));
    });

    public JobState Wait(int milliseconds)
    {
        if (milliseconds != 0)
        {
            JobThreads.Linger(() => state != JobState.Running);
        }

        return ended.Wait(milliseconds) ? state : JobState.Running;
    }

    public void Cancel() => stop.Cancel();

    public void Report(WorkProgress value) => progress = Tuple.Create(value);

    public Output? Find(string name) => (name, state) switch
    {
        ("progress", _) when progress?.Item1 is (string stage, var fraction) =>
            new Output($"{stage}\t{fraction?.ToString(CultureInfo.InvariantCulture)}"),
        ("error", > JobState.Done) => new Output(error!),
        (_, JobState.Done) => Answer!.Outputs.GetValueOrDefault(name),
        _ => null,
    };

    private void Guard(Action action)
    {
        try
        {
            action();
        }
        catch (Exception failure)
        {
            (JobState ending, string cause) = failure switch
            {
                Formats.InputException or System.Text.Json.JsonException => (JobState.BadInput, failure.Message),

                // The name of a parameter in C# means nothing to this caller.
                ArgumentException => (JobState.BadInput, failure.Message.Split(" (Parameter '")[0]),
                IOException => (JobState.CannotWrite, failure.Message),
                InsufficientMemoryException => (JobState.NoMemory, failure.Message),
                OutOfMemoryException => (JobState.NoMemory, "there is not enough memory for this input"),
                OperationCanceledException => (JobState.Failed, "the job was cancelled"),
                _ => (JobState.Failed, failure.ToString()),
            };
            End(ending, cause);
        }
    }

    private void End(JobState ending, string? cause)
    {
        error = cause;
        state = ending;
        ended.Set();
    }
}
