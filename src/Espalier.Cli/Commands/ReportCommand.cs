using System.CommandLine;
using Espalier.Cli.Report;
using Espalier.Cli.Shell;
using Espalier.Cli.Summaries;
using Espalier.Formats;
using Espalier.Formats.Distances;
using Espalier.Proteins;

namespace Espalier.Cli.Commands;

/// <summary>It succeeds once the page is written, whatever the verdict on it.</summary>
internal sealed class ReportCommand : EspalierCommand
{
    private readonly Option<string?> output;
    private readonly CheckInput check;
    private readonly SearchInput search;
    private readonly InstanceInput input;

    public ReportCommand(Terminal terminal)
        : base(
            terminal,
            "report",
            "Write one self-contained page on the given coordinates, or else on what solve finds.",
            "espalier report distances.nmr model.pdb -o report.html")
    {
        output = Declare(CommonOptions.Output("The page, as .html."));
        output.Required = true;
        check = new CheckInput(this, needsCoordinates: false);
        search = new SearchInput(this);
        input = new InstanceInput(this);
    }

    protected override int Run(ParseResult arguments)
    {
        search.Check(arguments);
        CheckedFiles files = check.Read(arguments, output.Name, "--tolerance");
        using var report = new ReportFile(arguments.GetRequiredValue(output)!, Terminal);
        if (files.AreRestraints)
        {
            report.Write(CheckEnsemble(files, arguments.GetValue<double?>("--tolerance")));
            return ExitCode.Success;
        }

        DecimalMark mark = input.DecimalMark(arguments);
        Instance instance = input.Read(files.Inputs[0], arguments, Terminal, out MdFile? job);
        SolverOptions options = search.Read(arguments, instance, job, mark);
        if (files.Coordinates is not null)
        {
            report.Write(CheckCoordinates(files, instance, options, mark));
            return ExitCode.Success;
        }

        SolveSummary summary = Solve(instance, options, report);
        report.WriteSolve(files.Inputs[0], summary, options.Anchors);
        return summary.Status == SolveStatus.Interrupted ? ExitCode.Interrupted : ExitCode.Success;
    }

    private Page CheckEnsemble(CheckedFiles files, double? threshold)
    {
        if (files.Coordinates is null || RestraintVerification.Accepts(files.Coordinates))
        {
            throw new UsageException("name an ensemble after the NMR restraints, or make one with 'espalier fold'");
        }

        RestraintSet restraints = files.ReadRestraints();
        Ensemble ensemble = RestraintVerification.Check(restraints, files.Coordinates, threshold);
        Page page = new EnsemblePage(restraints, ensemble).OfCheck(files.Inputs, files.Coordinates);
        Terminal.Say($"{page.Status}: {page.Verdict}");
        return page;
    }

    private Page CheckCoordinates(CheckedFiles files, Instance instance, SolverOptions options, DecimalMark mark)
    {
        List<Embedding> first = [];
        var summary = new VerifySummary(instance, KeepingTheFirst(), options.Tolerance, reference: null);
        if (!(summary.Worst.Embedding.Coordinates.ToArray().Max(Math.Abs) <= Limits.MaxLength))
        {
            throw new InputException(files.Coordinates!, 0, "a coordinate is too large to draw");
        }

        Terminal.Say($"{summary.Status}: {summary.Message}");
        var analysis = new AnalysisSummary(files.Inputs[0], instance);
        return DistancePages.OfCheck(files.Coordinates!, analysis, summary, first, options.Anchors);

        // The models are kept as they pass, since standard input cannot be read twice.
        IEnumerable<StoredEmbedding> KeepingTheFirst()
        {
            foreach (StoredEmbedding model in CoordinateFile.Read(files.Coordinates!, instance, files.Chain, mark))
            {
                first.AddRange(first.Count < ReportFile.MaxShown ? [model.Embedding] : []);
                yield return model;
            }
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
