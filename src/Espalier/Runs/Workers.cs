using System.Collections.Concurrent;
using System.Runtime.ExceptionServices;

namespace Espalier.Runs;

/// <summary>Runs numbered tasks on plain threads, which start faster than the thread pool ramps up.</summary>
internal static class Workers
{
    /// <summary>
    /// Runs tasks that come in slices of work, each giving null or a result. The last few take turns on the threads, so
    /// that three tasks on two threads take the time of one and a half.
    /// </summary>
    public static void TakeTurns<T>(int count, int threads, Action<T> keep, Func<int, IEnumerable<T?>> start)
        where T : class
    {
        int sharing = count <= threads || count % threads == 0 ? 0 : threads + count % threads;
        For(count - sharing, threads, task => start(task).OfType<T>().ToList().ForEach(keep));
        var waiting = new ConcurrentQueue<IEnumerator<T?>>(
            Enumerable.Range(count - sharing, sharing).Select(task => start(task).GetEnumerator()));
        For(Math.Min(threads, sharing), threads, _ =>
        {
            while (waiting.TryDequeue(out IEnumerator<T?>? slices))
            {
                if (slices.MoveNext())
                {
                    if (slices.Current is T result)
                    {
                        keep(result);
                    }

                    waiting.Enqueue(slices);
                }
            }
        });
    }

    /// <summary>Runs tasks 0…count − 1, each once, and rethrows the first failure as it was thrown.</summary>
    public static void For(int count, int threads, Action<int> task)
    {
        int next = -1;
        ExceptionDispatchInfo? failure = null;
        var helpers = new Thread[Math.Max(Math.Min(threads, count) - 1, 0)];
        for (int i = 0; i < helpers.Length; i++)
        {
            helpers[i] = new Thread(Drain) { IsBackground = true };
            helpers[i].Start();
        }

        Drain();
        Array.ForEach(helpers, helper => helper.Join());
        failure?.Throw();

        void Drain()
        {
            try
            {
                int index = Interlocked.Increment(ref next);
                while (index < count && Volatile.Read(ref failure) is null)
                {
                    task(index);
                    index = Interlocked.Increment(ref next);
                }
            }
            catch (Exception error)
            {
                Interlocked.CompareExchange(ref failure, ExceptionDispatchInfo.Capture(error), null);
            }
        }
    }
}
