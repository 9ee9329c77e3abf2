using System.Diagnostics;
using System.Runtime.InteropServices;
using Espalier.Formats.Text;

namespace Espalier.Cli.Shell;

/// <summary>The reader of standard output has gone, as <c>head</c> does when it has enough.</summary>
internal sealed class ClosedPipeException : IOException;

/// <summary>
/// Standard output or error by write(2). The console's own streams set up the terminal, which is slow, and hide a
/// closed pipe, which would leave an endless listing running.
/// </summary>
internal sealed partial class StandardStream(int descriptor) : OneWayStream
{
    private const int Interrupted = 4;
    private const int BrokenPipe = 32;

    private long writingSince;

    /// <summary>How long the write in progress, if any, has waited for the reader.</summary>
    public TimeSpan TimeBlocked =>
        Volatile.Read(ref writingSince) is not 0 and long since ? Stopwatch.GetElapsedTime(since) : TimeSpan.Zero;

    private static int WouldBlock => OperatingSystem.IsLinux() ? 11 : 35;

    public static Stream Output() => OperatingSystem.IsWindows() ? Console.OpenStandardOutput() : new StandardStream(1);

    public static Stream Error() => OperatingSystem.IsWindows() ? Console.OpenStandardError() : new StandardStream(2);

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        Volatile.Write(ref writingSince, Stopwatch.GetTimestamp());
        while (!buffer.IsEmpty)
        {
            nint written = Write(descriptor, buffer, (nuint)buffer.Length);
            int error = written < 0 ? Marshal.GetLastPInvokeError() : 0;
            if (error == 0)
            {
                buffer = buffer[(int)written..];
            }
            else if (error == Interrupted || error == WouldBlock)
            {
                Thread.Sleep(1);
            }
            else
            {
                throw error == BrokenPipe
                    ? new ClosedPipeException()
                    : new IOException($"stdout: cannot write: {Marshal.GetPInvokeErrorMessage(error)}");
            }
        }

        Volatile.Write(ref writingSince, 0);
    }

    [LibraryImport("libc", EntryPoint = "write", SetLastError = true)]
    private static partial nint Write(int descriptor, ReadOnlySpan<byte> buffer, nuint count);
}
