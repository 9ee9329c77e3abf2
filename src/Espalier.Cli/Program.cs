using System.CommandLine;
using System.CommandLine.Parsing;
using Espalier.Cli.Commands;
using Espalier.Cli.Shell;
using Espalier.Formats;

namespace Espalier.Cli;

internal static class Program
{
    private static int Main(string[] args) => Run(args, Terminal.OfProcess());

    /// <summary>Runs one command line, and turns every expected failure into a message and an exit code.</summary>
    internal static int Run(string[] args, Terminal terminal)
    {
        try
        {
            return Invoke(args, terminal);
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

    private static int Invoke(string[] args, Terminal terminal)
    {
        var root = new Command("espalier", "Coordinates from distances.") { new System.CommandLine.Help.HelpOption(), new VersionOption() };
        foreach (Command command in Subcommands(terminal))
        {
            root.Subcommands.Add(command);
        }

        ParseResult parsed = root.Parse(args, new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (parsed.Errors is [ParseError first, ..])
        {
            throw new UsageException($"{first.Message} See --help.");
        }

        return parsed.Invoke(new InvocationConfiguration
        {
            EnableDefaultExceptionHandler = false,
            Output = terminal.OutputText,
        });
    }

    private static Command[] Subcommands(Terminal terminal) =>
    [
        new FoldCommand(terminal),
    ];
}
