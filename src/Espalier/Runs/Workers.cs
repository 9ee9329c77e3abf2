using System.Runtime.ExceptionServices;

namespace Espalier.Runs;

/// <summary>Runs numbered tasks on plain threads, which start faster than the thread pool ramps up.</summary>
internal static class Workers
{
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
