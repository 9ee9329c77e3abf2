using System.CommandLine;
using System.CommandLine.Parsing;
using Espalier.Cli.Shell;

namespace Espalier.Cli.Commands;

/// <summary>All commands, and the parser that picks one.</summary>
internal static class CommandTree
{
    private const string CommandNames = "solve analyze verify generate fold report mdjeep submit merge completion";

    /// <summary>Parses a command line, or throws a <see cref="UsageException"/>.</summary>
    public static ParseResult Parse(string[] args, Terminal terminal)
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
    private static Command Root(string? wanted, Terminal terminal)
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
