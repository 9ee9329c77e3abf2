using System.CommandLine;
using Espalier.Cli.Report;
using Espalier.Cli.Shell;
using Espalier.Cli.Summaries;
using Espalier.Formats;
using Espalier.Formats.Distances;

namespace Espalier.Cli.Commands;

internal sealed class AnalyzeCommand : EspalierCommand
{
    private readonly Argument<string[]> files;
    private readonly Option<bool> json;
    private readonly Option<string?> page;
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
        page = Declare(CommonOptions.Report());
        input = new InstanceInput(this);
    }

    protected override int Run(ParseResult arguments)
    {
        string[] paths = arguments.GetRequiredValue(files);
        CheckInput.RefuseUnknownOptions(paths, this);
        if (paths.Length > 1 && arguments.GetValue(page) is not null)
        {
            throw new UsageException("--report shows one file, not several");
        }

        DistanceSource[] sources = Array.ConvertAll(paths, DistanceSource.Of);
        OutputGuard.Check(sources[0].Files, [arguments.GetValue(page)]);
        using ReportFile? report = ReportFile.Open(arguments.GetValue(page), Terminal);
        DistanceFileOptions options = input.Read(arguments, Terminal);
        List<AnalysisSummary> summaries = [];
        foreach (DistanceSource source in sources)
        {
            (Instance instance, Reading reading) = source.Read(options);
            summaries.Add(new AnalysisSummary(source.Path, instance) { Reading = reading });
        }

        Show(summaries, arguments.GetValue(json));
        report?.Write(DistancePages.OfAnalysis(summaries[0]));
        return ExitCode.Success;
    }

    private void Show(List<AnalysisSummary> summaries, bool asJson)
    {
        if (asJson)
        {
            Terminal.PrintJson(writer => AnalysisJson.Write(writer, summaries));
            return;
        }

        foreach (string line in summaries is [AnalysisSummary only] ? only.Lines() : AnalysisTable.Lines(summaries))
        {
            Terminal.Print(line);
        }
    }
}
