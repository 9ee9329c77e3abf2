using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;

namespace Espalier.Cli.Commands;

/// <summary>The usual help, and then an example.</summary>
internal sealed class HelpWithExample : SynchronousCommandLineAction
{
    private const string FirstExample = "espalier solve distances.nmr -o protein.pdb";

    public override bool ClearsParseErrors => true;

    public static Option NewOption() => new HelpOption("--help", "-h") { Action = new HelpWithExample() };

    public override int Invoke(ParseResult parseResult)
    {
        int code = new HelpAction().Invoke(parseResult);
        string example = (parseResult.CommandResult.Command as EspalierCommand)?.Example ?? FirstExample;
        parseResult.InvocationConfiguration.Output.WriteLine($"Example:\n  {example}");
        return code;
    }
}
