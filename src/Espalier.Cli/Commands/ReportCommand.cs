using System.CommandLine;
using Espalier.Cli.Report;
using Espalier.Cli.Shell;
using Espalier.Formats;
using Espalier.Formats.Distances;

namespace Espalier.Cli.Commands;

/// <summary>It succeeds once the page is written, whatever the verdict on it.</summary>
internal sealed class ReportCommand : EspalierCommand
{
    private readonly Argument<string> file;
    private readonly Argument<string?> coordinates;
    private readonly Option<string?> output;
    private readonly Option<string?> chain;
    private readonly SearchInput search;
    private readonly InstanceInput input;

    public ReportCommand(Terminal terminal)
        : base(
            terminal,
            "report",
            "Write one self-contained page that shows a result.",
            "espalier report distances.nmr model.pdb -o report.html")
    {
        file = Declare(new Argument<string>("FILE") { Description = InstanceInput.FileDescription });
        coordinates = Declare(new Argument<string?>("COORDINATES")
        {
            Description = $"{VerifyCommand.CoordinatesDescription} Without them, FILE is solved.",
            Arity = ArgumentArity.ZeroOrOne,
        });
        output = Declare(CommonOptions.Output("The page, as .html."));
        output.Required = true;
        chain = Declare(VerifyCommand.ChainOption());
        search = new SearchInput(this);
        input = new InstanceInput(this);
    }

    protected override int Run(ParseResult arguments)
    {
        search.Check(arguments);
        using var report = new ReportFile(arguments.GetRequiredValue(output)!, Terminal);
        string path = arguments.GetRequiredValue(file);
        Instance instance = input.Read(path, arguments, Terminal, out MdFile? job);
        SolverOptions options = search.Read(arguments, instance, job, input.DecimalMark(arguments));
        if (arguments.GetValue(coordinates) is not string models)
        {
            SolveSummary summary = Solve(instance, options, report);
            report.WriteSolve(path, summary, options.Anchors);
            return summary.Status == SolveStatus.Interrupted ? ExitCode.Interrupted : ExitCode.Success;
        }

        List<Embedding> first = [];
        IEnumerable<StoredEmbedding> stored =
            CoordinateFile.Read(models, instance, arguments.GetValue(chain), input.DecimalMark(arguments));
        var check = new VerifySummary(instance, Keeping(first, stored, models), options.Tolerance, reference: null);
        Terminal.Say($"{check.Status}: {check.Message}");
        report.Write(DistancePages.OfCheck(models, new AnalysisSummary(path, instance), check, first, options.Anchors));
        return ExitCode.Success;
    }

    /// <summary>Keeps the first few models as they pass, since standard input cannot be read twice.</summary>
    private static IEnumerable<StoredEmbedding> Keeping(List<Embedding> first, IEnumerable<StoredEmbedding> models, string path)
    {
        foreach (StoredEmbedding model in models)
        {
            if (model.Embedding.Coordinates.ToArray().Any(value => Math.Abs(value) > Limits.MaxLength))
            {
                throw new InputException(path, 0, $"a coordinate is larger than the limit of {Limits.MaxLength:0e0}");
            }

            first.AddRange(first.Count < ReportFile.MostShown ? [model.Embedding] : []);
            yield return model;
        }
    }

    private SolveSummary Solve(Instance instance, SolverOptions options, ReportFile report)
    {
        SolveResult result;
        using (Work work = Terminal.Working())
        {
            result = Solver.Solve(
                instance, options with { Progress = work, OnWarning = Terminal.Warn }, report.Keep, work.Cancellation);
        }

        report.Keep(result.BestAttempt);
        Terminal.Say($"{SolveSummary.NameOf(result.Status)}: {result.Message}");
        return SolveSummary.Of(instance, result);
    }
}
