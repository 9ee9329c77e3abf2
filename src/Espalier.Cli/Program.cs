using System.CommandLine;
using System.CommandLine.Parsing;
using Espalier.Cli.Commands;
using Espalier.Cli.Shell;
using Espalier.Formats;

namespace Espalier.Cli;

internal static class Program
{
    private const string CommandNames = "solve analyze verify generate fold report mdjeep submit merge completion";

    /// <summary>Runs one command line, and turns every expected failure into a message and an exit code.</summary>
    internal static int Run(string[] args, Terminal terminal)
    {
        try
        {
            return SolveCommand.TryRunPlain(args, terminal) ?? Parse(args, terminal).Invoke(new InvocationConfiguration
            {
                EnableDefaultExceptionHandler = false,
                Output = terminal.OutputText,
            });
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

    /// <summary>Parses a command line, or throws a <see cref="UsageException"/>.</summary>
    internal static ParseResult Parse(string[] args, Terminal terminal)
    {
        ParseResult parsed = Root(args.FirstOrDefault(), terminal).Parse(
            args.Length == 0 ? ["--help"] : args,
            new ParserConfiguration { ResponseFileTokenReplacer = null, EnablePosixBundling = false });
        if (parsed.Errors is [.., ParseError error])
        {
            // An unknown option can pass for a file name, and push the real one out.
            string? unknown = parsed
                .Tokens.TakeWhile(token => token.Type != TokenType.DoubleDash)
                .FirstOrDefault(token => token.Value is ['-', '-', ..] && token.Type == TokenType.Argument)
                ?.Value;
            string command = parsed.CommandResult.Command is EspalierCommand named
                ? string.Concat(named.Parents.OfType<EspalierCommand>().Append(named).Select(part => $" {part.Name}"))
                : "";
            string cause = unknown is null ? error.Message : $"There is no option {unknown}.";
            throw new UsageException($"{cause} See 'espalier{command} --help'.");
        }

        return parsed;
    }

    /// <summary>The tree of commands. Only the one that is asked for is built, which shortens the start.</summary>
    internal static Command Root(string? wanted, Terminal terminal)
    {
        var root = new Command("espalier", "Coordinates from distances, and protein ensembles from NMR restraints.")
        {
            HelpWithExample.NewOption(),
            new VersionOption(),
        };
        if (wanted is ['[', ..])
        {
            // Only a root command takes the [suggest] directive, but it insists on being named after the assembly.
            root = new RootCommand { Options = { HelpWithExample.NewOption() } };
            root.Options.RemoveAt(0);
        }

        string[] names = CommandNames.Split(' ');
        foreach (string name in wanted is not null && names.Contains(wanted) ? [wanted] : names)
        {
            root.Subcommands.Add(NewCommand(name, terminal));
        }

        return root;
    }

    private static int Main(string[] args)
    {
        HugePages.Request();
        return Run(args, Terminal.OfProcess());
    }

    private static Command NewCommand(string name, Terminal terminal) => name switch
    {
        "solve" => new SolveCommand(terminal),
        "analyze" => new AnalyzeCommand(terminal),
        "verify" => new VerifyCommand(terminal),
        "generate" => GenerateCommand.Group(terminal),
        "fold" => new FoldCommand(terminal),
        "report" => new ReportCommand(terminal),
        "mdjeep" => new MdJeepCommand(terminal),
        "submit" => new SubmitCommand(terminal),
        "merge" => new MergeCommand(terminal),
        "completion" => new CompletionCommand(terminal),
        _ => throw new ArgumentOutOfRangeException(nameof(name)),
    };
}
