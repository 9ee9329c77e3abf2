using System.CommandLine;
using Espalier.Cli.Shell;

namespace Espalier.Cli.Commands;

/// <summary>
/// Prints a script that completes commands and options. It asks the program itself, through the parser's
/// <c>[suggest]</c> directive, so it never falls behind; where that has nothing to offer, the shell offers files.
/// </summary>
internal sealed class CompletionCommand : EspalierCommand
{
    private const string Bash = """
        _espalier() {
            local word=${COMP_WORDS[COMP_CWORD]} line=${COMP_LINE:0:COMP_POINT} IFS=$'\n'
            line=${line#* }
            local offers=$(espalier "[suggest:${#line}]" "$line" 2>/dev/null)
            [[ $word == -* ]] || offers=$(grep -v '^-' <<<"$offers")
            COMPREPLY=($(compgen -W "$offers" -- "$word"))
        }
        complete -o default -F _espalier espalier

        """;

    private const string Zsh = "autoload -U +X bashcompinit && bashcompinit\n" + Bash;

    private const string Fish = """
        function __espalier
            set -l line (commandline --current-process --cut-at-cursor | string replace -r '^\S+\s+' '')
            espalier "[suggest:"(string length -- "$line")"]" "$line" 2>/dev/null
        end
        complete -c espalier -a '(__espalier)'

        """;

    private readonly Argument<string> shell;

    public CompletionCommand(Terminal terminal)
        : base(
            terminal,
            "completion",
            "Print a script that makes a shell complete commands and options.",
            "source <(espalier completion bash)") =>
        shell = Declare(
            new Argument<string>("SHELL") { Description = "The shell." }.AcceptOnlyFromAmong("bash", "zsh", "fish"));

    protected override int Run(ParseResult arguments)
    {
        Terminal.OutputText.Write(arguments.GetValue(shell) switch { "bash" => Bash, "zsh" => Zsh, _ => Fish });
        return ExitCode.Success;
    }
}
