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
    private readonly Func<TTask, IEnumerable<TResult>> run;
    private readonly BlockingCollection<Outbox> outboxes;
    private readonly CancellationTokenSource closing = new();
    private readonly Lock taking = new();

    private OrderedPipeline(IEnumerable<TTask> tasks, Func<TTask, IEnumerable<TResult>> run, int threads)
    {
        this.tasks = tasks.GetEnumerator();
        this.run = run;
        outboxes = new BlockingCollection<Outbox>(2 * threads);
    }

    /// <summary>
    /// The results in order. Leaving the loop early abandons <paramref name="watch"/>, to stop the workers.
    /// </summary>
    public static IEnumerable<TResult> Run(
        IEnumerable<TTask> tasks, Func<TTask, IEnumerable<TResult>> run, int threads, Watch watch) =>
        threads == 1 ? tasks.SelectMany(run) : RunInParallel(tasks, run, threads, watch);

    public void Dispose()
    {
        tasks.Dispose();
        outboxes.Dispose();
        closing.Dispose();
    }

    private static IEnumerable<TResult> RunInParallel(
        IEnumerable<TTask> tasks, Func<TTask, IEnumerable<TResult>> run, int threads, Watch watch)
    {
        using var pipeline = new OrderedPipeline<TTask, TResult>(tasks, run, threads);
        Thread[] workers =
        [
            .. Enumerable.Range(0, threads).Select(_ => new Thread(pipeline.Work) { IsBackground = true }),
        ];
        Array.ForEach(workers, worker => worker.Start());
        bool finished = false;
        try
        {
            foreach (Outbox outbox in pipeline.outboxes.GetConsumingEnumerable())
            {
                foreach (TResult result in outbox.GetConsumingEnumerable())
                {
                    yield return result;
                }

                outbox.Failure?.Throw();
            }

            finished = true;
        }
        finally
        {
            if (!finished)
            {
                watch.Abandon();
            }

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
                foreach (TResult result in goesOn ? run(task) : [])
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
