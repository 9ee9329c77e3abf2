using System.CommandLine;
using Espalier.Cli.Shell;

namespace Espalier.Cli.Commands;

internal sealed class AnalyzeCommand : EspalierCommand
{
    private readonly Argument<string[]> files;
    private readonly Option<bool> json;
    private readonly InstanceInput input;

    public AnalyzeCommand(Terminal terminal)
        : base(
            terminal,
            "analyze",
            "Say how many solutions there are and how hard the search is, without searching.",
            "espalier analyze distances.nmr")
    {
        files = Declare(new Argument<string[]>("FILE")
        {
            Description = InstanceInput.FileDescription + " Several give one table.",
            Arity = ArgumentArity.OneOrMore,
        });
        json = Declare(CommonOptions.Json());
        input = new InstanceInput(this);
    }

    protected override int Run(ParseResult arguments)
    {
        string[] paths = arguments.GetRequiredValue(files);
        if (Array.Find(paths, path => path is ['-', '-', ..] && !File.Exists(path)) is string unknown)
        {
            throw new UsageException($"There is no option {unknown}. See 'espalier analyze --help'.");
        }

        List<AnalysisSummary> summaries =
            [.. paths.Select(path => new AnalysisSummary(path, input.Read(path, arguments, Terminal)))];
        if (arguments.GetValue(json))
        {
            Terminal.PrintJson(writer => AnalysisJson.Write(writer, summaries));
            return ExitCode.Success;
        }

        foreach (string line in summaries is [AnalysisSummary only] ? only.Lines() : AnalysisTable.Lines(summaries))
        {
            Terminal.Print(line);
        }

        return ExitCode.Success;
    }
}
