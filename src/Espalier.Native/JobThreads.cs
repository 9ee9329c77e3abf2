using System.Diagnostics;

namespace Espalier.Native;

/// <summary>
/// Gives each job a thread at once, which the thread pool would not while long jobs fill it. A thread stays a while
/// for another job, since starting one costs as much as solving a small protein.
/// </summary>
internal static class JobThreads
{
    private static readonly TimeSpan MaxIdle = TimeSpan.FromSeconds(5);

    /// <summary>Longer than a small job takes, and than its caller takes to come with the next.</summary>
    private static readonly TimeSpan MaxLinger = TimeSpan.FromMicroseconds(500);

    /// <summary>Guards the count too, and is what idle threads wait on.</summary>
    private static readonly Queue<Action> Waiting = [];
    private static int idle;

    public static void Run(Action job)
    {
        lock (Waiting)
        {
            if (idle == Waiting.Count)
            {
                new Thread(Serve) { IsBackground = true }.Start();
                idle++;
            }

            Waiting.Enqueue(job);
            Monitor.Pulse(Waiting);
        }
    }

    /// <summary>Stays awake a moment, since a core that has gone to sleep takes 50 µs to wake.</summary>
    public static void Linger(Func<bool> hasCome)
    {
        long started = Stopwatch.GetTimestamp();
        while (!hasCome() && Stopwatch.GetElapsedTime(started) < MaxLinger)
        {
            Thread.Yield();
        }
    }

    private static void Serve()
    {
        while (TryRunOne())
        {
            lock (Waiting)
            {
                idle++;
            }
        }
    }

    private static bool TryRunOne()
    {
        Linger(() => Waiting.Count > 0);
        Action? job;
        lock (Waiting)
        {
            if (Waiting.Count == 0)
            {
                Monitor.Wait(Waiting, MaxIdle);
            }

            idle--;
            if (!Waiting.TryDequeue(out job))
            {
                return false;
            }
        }

        job();
        return true;
    }
}
