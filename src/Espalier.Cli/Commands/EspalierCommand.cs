using System.CommandLine;
using Espalier.Cli.Shell;

namespace Espalier.Cli.Commands;

/// <summary>A subcommand: it declares its options in its constructor, and does its work in <see cref="Run"/>.</summary>
internal abstract class EspalierCommand : Command
{
    protected EspalierCommand(Terminal terminal, string name, string description, string example)
        : base(name, description)
    {
        Terminal = terminal;
        Example = example;
        SetAction(Run);
    }

    /// <summary>A whole command line, shown at the end of <c>--help</c>.</summary>
    public string Example { get; }

    protected Terminal Terminal { get; }

    /// <summary>Does the work, and returns an <see cref="ExitCode"/>.</summary>
    protected abstract int Run(ParseResult arguments);

    protected Option<T> Declare<T>(Option<T> option)
    {
        Options.Add(option);
        return option;
    }

    protected Argument<T> Declare<T>(Argument<T> argument)
    {
        Arguments.Add(argument);
        return argument;
    }
}
