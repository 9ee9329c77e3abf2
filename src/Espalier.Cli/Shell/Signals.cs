using System.Runtime.InteropServices;
using Espalier.Formats.Text;

namespace Espalier.Cli.Shell;

/// <summary>
/// Ctrl-C and SIGTERM, for the whole life of the process. While a command has nothing to lose they end it at once.
/// After <see cref="Defer"/> they only cancel <see cref="Interruption"/>, and the command ends by itself with what it
/// has found. No way out leaves a temporary file.
/// </summary>
[System.Diagnostics.CodeAnalysis.SuppressMessage("Design", "CA1001", Justification = "A signal can come until exit.")]
internal sealed class Signals
{
    /// <summary>How long an interrupted command may write nothing before it can be taken to be stuck.</summary>
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(1);

    /// <summary>A registration that is collected stops catching.</summary>
    private static readonly List<PosixSignalRegistration> Registrations = [];

    private readonly CancellationTokenSource interruption = new();
    private readonly Lock gate = new();
    private readonly StandardStream? output;
    private bool isDeferred;
    private int received;

    /// <summary>Starts catching. A command whose standard output is blocked cannot end by itself.</summary>
    public Signals(StandardStream? output)
    {
        this.output = output;
        Registrations.Add(PosixSignalRegistration.Create(PosixSignal.SIGINT, Receive));
        Registrations.Add(PosixSignalRegistration.Create(PosixSignal.SIGTERM, Receive));
    }

    public CancellationToken Interruption => interruption.Token;

    public void Defer()
    {
        lock (gate)
        {
            isDeferred = true;
        }
    }

    private void Receive(PosixSignalContext context)
    {
        context.Cancel = true;
        lock (gate)
        {
            if (!isDeferred)
            {
                TemporaryFiles.DeleteAllAndExit(ExitCode.Interrupted);
            }
        }

        if (Interlocked.Increment(ref received) == 1)
        {
            interruption.Cancel();
            new Thread(ExitIfStuck) { IsBackground = true }.Start();
        }
    }

    /// <summary>
    /// A second signal does not end the process outright, since <c>timeout</c> and an impatient hand both send two in
    /// a row, and the solutions are still being saved.
    /// </summary>
    private void ExitIfStuck()
    {
        while (true)
        {
            long written = OutputFile.BytesWritten;
            Thread.Sleep(Grace);
            bool cannotWait = Volatile.Read(ref received) > 1 || output?.TimeBlocked > Grace / 2;
            if (cannotWait && OutputFile.BytesWritten == written)
            {
                TemporaryFiles.DeleteAllAndExit(ExitCode.Interrupted);
            }
        }
    }
}
