using System.CommandLine;
using Espalier.Cli.Commands;
using Espalier.Cli.Shell;
using Espalier.Formats;

namespace Espalier.Cli;

internal static class Program
{
    /// <summary>Runs one command line, and turns every expected failure into a message and an exit code.</summary>
    internal static int Run(string[] args, Terminal terminal)
    {
        try
        {
            return SolveCommand.TryRunPlain(args, terminal) ?? CommandTree.Parse(args, terminal).Invoke(
                new InvocationConfiguration { EnableDefaultExceptionHandler = false, Output = terminal.OutputText });
        }
        catch (ClosedPipeException)
        {
            return ExitCode.ClosedPipe;
        }
        catch (Exception error) when (error is InputException or IOException)
        {
            terminal.Say(error.Message);
        }
        catch (UsageException error)
        {
            terminal.Say($"espalier: {error.Message}");
        }
        catch (OutOfMemoryException)
        {
            terminal.Say("espalier: there is not enough memory for this input");
        }

        return ExitCode.BadInput;
    }

    private static int Main(string[] args)
    {
        var terminal = Terminal.OfProcess();
        int code = Run(args, terminal);

        // The command has finished, and a late signal must not change how.
        terminal.DeferSignals();
        return code;
    }
}
