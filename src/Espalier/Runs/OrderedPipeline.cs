using System.Collections.Concurrent;
using System.Runtime.ExceptionServices;

namespace Espalier.Runs;

/// <summary>
/// Runs tasks on several threads, and hands their results to one consumer in task order. Workers may get only a
/// little ahead, so memory stays constant however many results there are.
/// </summary>
internal sealed class OrderedPipeline<TTask, TResult> : IDisposable
{
    private const int ResultsAhead = 2;

    private readonly IEnumerator<TTask> tasks;
    private readonly Worker run;
    private readonly BlockingCollection<Outbox> outboxes;
    private readonly CancellationTokenSource closing;
    private readonly Lock taking = new();

    private OrderedPipeline(
        Func<CancellationToken, IEnumerable<TTask>> tasks, Worker run, int threads, CancellationToken stop)
    {
        closing = CancellationTokenSource.CreateLinkedTokenSource(stop);
        this.tasks = tasks(closing.Token).GetEnumerator();
        this.run = run;
        outboxes = new BlockingCollection<Outbox>(2 * threads);
    }

    public delegate IEnumerable<TResult> Worker(TTask task, CancellationToken stop);

    /// <summary>
    /// The results in order. The tasks are made and run under a token that follows <paramref name="stop"/>, and that
    /// leaving the loop early cancels too.
    /// </summary>
    public static IEnumerable<TResult> Run(
        Func<CancellationToken, IEnumerable<TTask>> tasks, Worker run, int threads, CancellationToken stop) =>
        threads == 1 ? tasks(stop).SelectMany(task => run(task, stop)) : RunInParallel(tasks, run, threads, stop);

    public void Dispose()
    {
        tasks.Dispose();
        outboxes.Dispose();
        closing.Dispose();
    }

    private static IEnumerable<TResult> RunInParallel(
        Func<CancellationToken, IEnumerable<TTask>> tasks, Worker run, int threads, CancellationToken stop)
    {
        using var pipeline = new OrderedPipeline<TTask, TResult>(tasks, run, threads, stop);
        Thread[] workers =
        [
            .. Enumerable.Range(0, threads).Select(_ => new Thread(pipeline.Work) { IsBackground = true }),
        ];
        Array.ForEach(workers, worker => worker.Start());
        try
        {
            foreach (Outbox outbox in pipeline.outboxes.GetConsumingEnumerable(stop))
            {
                foreach (TResult result in outbox.GetConsumingEnumerable(stop))
                {
                    yield return result;
                }

                outbox.Failure?.Throw();
            }
        }
        finally
        {
            pipeline.closing.Cancel();
            Array.ForEach(workers, worker => worker.Join());
        }
    }

    private void Work()
    {
        for (bool goesOn = true; goesOn;)
        {
            var outbox = new Outbox();
            try
            {
                goesOn = TryTake(outbox, out TTask task);
                foreach (TResult result in goesOn ? run(task, closing.Token) : [])
                {
                    outbox.Add(result, closing.Token);
                }
            }
            catch (Exception error)
            {
                outbox.Failure = ExceptionDispatchInfo.Capture(error);
                goesOn = false;
            }

            outbox.CompleteAdding();
        }
    }

    private bool TryTake(Outbox outbox, out TTask task)
    {
        lock (taking)
        {
            task = default!;
            if (outboxes.IsAddingCompleted)
            {
                return false;
            }

            // The outbox is queued first, so that a failure to make the next task reaches the consumer too.
            outboxes.Add(outbox, closing.Token);
            if (!tasks.MoveNext())
            {
                outboxes.CompleteAdding();
                return false;
            }

            task = tasks.Current;
            return true;
        }
    }

    private sealed class Outbox() : BlockingCollection<TResult>(ResultsAhead)
    {
        public ExceptionDispatchInfo? Failure { get; set; }
    }
}
