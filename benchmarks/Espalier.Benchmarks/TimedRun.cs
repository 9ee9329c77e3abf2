using System.Diagnostics;
using System.Runtime.InteropServices;

namespace Espalier.Benchmarks;

/// <summary>
/// One process, timed from before it is spawned until it is reaped. <see cref="Process"/> would add milliseconds of
/// its own, which is as long as a small protein takes.
/// </summary>
/// <param name="Code">The exit code, or -1 if a signal or the time limit ended it.</param>
/// <param name="Seconds">The wall time.</param>
/// <param name="PeakMegabytes">The most resident memory seen; 0 for a run too short to sample.</param>
internal sealed partial record TimedRun(int Code, double Seconds, double PeakMegabytes)
{
    private const int CreateAndTruncate = 0x241;
    private const int Kill = 9;

    /// <summary>Runs a command line, with both its output streams going to <paramref name="log"/>.</summary>
    public static TimedRun Of(string[] command, string log, double limit, bool watchesClosely = false)
    {
        var actions = new byte[256];
        _ = posix_spawn_file_actions_init(actions);
        _ = posix_spawn_file_actions_addopen(actions, 1, log, CreateAndTruncate, 0b110_100_100);
        _ = posix_spawn_file_actions_adddup2(actions, 1, 2);
        long start = Stopwatch.GetTimestamp();
        int error = posix_spawn(out int pid, command[0], actions, 0, [.. command, null], [null]);
        _ = posix_spawn_file_actions_destroy(actions);
        if (error != 0)
        {
            throw new IOException($"{command[0]}: {Marshal.GetPInvokeErrorMessage(error)}");
        }

        double peak = 0;
        using var monitor = new Timer(_ => Watch(), null, watchesClosely ? 1 : 100, watchesClosely ? 1 : 20);
        int status;
        while (waitpid(pid, out status, 0) < 0)
        {
        }

        return new TimedRun(
            (status & 0x7F) == 0 ? status >> 8 : -1, Stopwatch.GetElapsedTime(start).TotalSeconds, peak);

        void Watch()
        {
            peak = Math.Max(peak, PeakOf(pid));
            _ = Stopwatch.GetElapsedTime(start).TotalSeconds > limit ? kill(pid, Kill) : 0;
        }
    }

    private static double PeakOf(int pid)
    {
        try
        {
            string? line = File.ReadLines($"/proc/{pid}/status")
                .FirstOrDefault(entry => entry.StartsWith("VmHWM", StringComparison.Ordinal));
            return line is null ? 0 : double.Parse(line[6..^2], null) / 1024;
        }
        catch (IOException)
        {
            return 0;
        }
    }

    [LibraryImport("libc")]
    private static partial int posix_spawn_file_actions_init([Out] byte[] actions);

    [LibraryImport("libc")]
    private static partial int posix_spawn_file_actions_destroy([In, Out] byte[] actions);

    [LibraryImport("libc", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int posix_spawn_file_actions_addopen(
        [In, Out] byte[] actions, int descriptor, string path, int flags, int mode);

    [LibraryImport("libc")]
    private static partial int posix_spawn_file_actions_adddup2([In, Out] byte[] actions, int descriptor, int copy);

    [LibraryImport("libc", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int posix_spawn(
        out int pid,
        string path,
        [In] byte[] actions,
        nint attributes,
        [In] string?[] arguments,
        [In] string?[] environment);

    [LibraryImport("libc")]
    private static partial int waitpid(int pid, out int status, int options);

    [LibraryImport("libc")]
    private static partial int kill(int pid, int signal);
}
