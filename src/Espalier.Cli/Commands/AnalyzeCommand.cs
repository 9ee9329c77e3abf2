using System.CommandLine;
using Espalier.Cli.MdJeep;
using Espalier.Cli.Shell;
using Espalier.Formats;
using Espalier.Reports;
using Espalier.Theory;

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
        var summary = Summary.Of(Array.ConvertAll(sources, source => Analysis.Of(source.Read(options))));
        Terminal.Print(summary, arguments.GetValue(json));
        report?.Write(summary);
        return ExitCode.Success;
    }
}
