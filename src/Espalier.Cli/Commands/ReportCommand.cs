using System.CommandLine;
using Espalier.Cli.Report;
using Espalier.Cli.Shell;
using Espalier.Cli.Summaries;
using Espalier.Formats;
using Espalier.Formats.Distances;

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
        DistanceSource source = DistanceSource.Of(files.Inputs[0]);
        string path = arguments.GetRequiredValue(output)!;
        OutputGuard.Check(
            [.. files.Inputs, .. source.Files, files.Coordinates, files.Sequence, .. search.Files(arguments)], [path]);
        using var report = new ReportFile(path, Terminal);
        if (files.AreRestraints)
        {
            report.Write(CheckEnsemble(arguments, files));
            return ExitCode.Success;
        }

        if (files.Coordinates is not null)
        {
            Problem problem = search.Read(arguments, source, input.Read(arguments, Terminal));
            report.Write(CheckCoordinates(files, problem, input.DecimalMark(arguments)));
            return ExitCode.Success;
        }

        return Solve(arguments, source, report) == ExitCode.Interrupted ? ExitCode.Interrupted : ExitCode.Success;
    }

    private Page CheckEnsemble(ParseResult arguments, CheckedFiles files)
    {
        if (files.Coordinates is null || RestraintFile.IsNamedSo(files.Coordinates))
        {
            throw new UsageException("name an ensemble after the NMR restraints, or make one with 'espalier fold'");
        }

        RestraintVerification found = check.Verify(arguments, files, arguments.GetValue<double?>("--tolerance"));
        Page page = new EnsemblePage(found.Restraints, found.Ensemble).OfCheck(files.Inputs, files.Coordinates);
        Terminal.Say($"{page.Status}: {page.Verdict}");
        return page;
    }

    private Page CheckCoordinates(CheckedFiles files, Problem problem, DecimalMark mark)
    {
        (Instance instance, Reading reading, SolverOptions options) = problem;
        List<Embedding> first = [];
        var summary = new VerifySummary(instance, KeepingTheFirst(), options.Tolerance, reference: null);
        Terminal.Say($"{summary.Status}: {summary.Message}");
        var analysis = new AnalysisSummary(files.Inputs[0], instance) { Reading = reading };
        return DistancePages.OfCheck(files.Coordinates!, analysis, summary, first, options.Anchors);

        // The models are kept as they pass, since standard input cannot be read twice.
        IEnumerable<StoredEmbedding> KeepingTheFirst()
        {
            foreach (StoredEmbedding model in CoordinateFile.Read(files.Coordinates!, instance, files.Chain, mark))
            {
                if (first.Count < ReportFile.MaxShown)
                {
                    first.Add(model.Embedding);
                }

                yield return model;
            }
        }
    }

    /// <summary>Solves, writes the page, and returns the exit code that <c>solve</c> would.</summary>
    private int Solve(ParseResult arguments, DistanceSource source, ReportFile report)
    {
        using Work work = Terminal.Working(search.TimeLimit(arguments, source));
        Problem? problem = work.Read(stop => search.Read(arguments, source, input.Read(arguments, Terminal, stop)));
        if (problem is null)
        {
            var unread = new UnreadSummary(input.Dimension(arguments), Terminal.Interruption.IsCancellationRequested);
            unread.Show(Terminal, asJson: false);
            report.Write(DistancePages.OfUnread(source.Path, unread));
            return unread.ExitCode;
        }

        SolverOptions options = ReportFile.WithNeedsOfPage(problem.Options, problem.Instance) with
        {
            TimeLimit = work.TimeLeft,
            Progress = work,
            OnWarning = Terminal.Warn,
            IsDimensionAssumed = input.AssumesDimension(arguments),
        };
        SolveResult result = Solver.Solve(problem.Instance, options, report.Keep, Terminal.Interruption);
        report.Keep(result.BestAttempt);
        SolveSummary summary = SolveSummary.Of(problem.Instance, options, result) with { Reading = problem.Reading };
        Terminal.Say($"{SolveSummary.NameOf(result.Status)}: {summary.Message}");
        report.WriteSolve(source.Path, summary, work);
        return summary.ExitCode;
    }
}
