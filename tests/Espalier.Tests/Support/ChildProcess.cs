using System.Diagnostics;
using Espalier.Cli;

namespace Espalier.Tests.Support;

/// <summary>
/// The command in a process of its own, for signals. Its standard input stays open, and its standard output is not
/// read until it has ended.
/// </summary>
internal sealed class ChildProcess : IDisposable
{
    private static readonly TimeSpan MaxWait = TimeSpan.FromMinutes(1);

    private readonly Process process;

    public ChildProcess(string folder, string commandLine)
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "These are POSIX signals and pipes.");
        string program = Path.ChangeExtension(typeof(Program).Assembly.Location, null);
        process = Process.Start(new ProcessStartInfo(program, commandLine.Split(' '))
        {
            WorkingDirectory = folder,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        })!;
    }

    public static void WaitUntil(Func<bool> condition) => Assert.True(SpinWait.SpinUntil(condition, MaxWait));

    /// <summary>Sends more blank lines than a pipe holds, and so returns only once the command is reading.</summary>
    public void WaitUntilReading() => process.StandardInput.Write(new string('\n', 1 << 21));

    public void WaitUntilWriting() => Assert.NotEqual(-1, process.StandardOutput.Peek());

    public void Terminate()
    {
        using Process kill = Process.Start("/bin/sh", ["-c", $"kill -TERM {process.Id} 2>/dev/null"]);
        kill.WaitForExit();
    }

    public Run Finish()
    {
        Assert.True(process.WaitForExit(MaxWait), "It keeps running.");
        return new Run(process.ExitCode, process.StandardOutput.ReadToEnd(), process.StandardError.ReadToEnd());
    }

    public void Dispose()
    {
        process.Kill();
        process.Dispose();
    }
}
