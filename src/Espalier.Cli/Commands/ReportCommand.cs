using System.CommandLine;
using Espalier.Cli.MdJeep;
using Espalier.Cli.Shell;
using Espalier.Formats;
using Espalier.Reports;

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
        if (files.Coordinates is null && !files.AreRestraints)
        {
            return Solve(arguments, source, report);
        }

        (Summary summary, IReadOnlyList<Anchor> anchors) =
            files.AreRestraints ? (CheckEnsemble(arguments, files), []) : CheckCoordinates(arguments, files, source);
        string inputs = string.Join(", ", files.Inputs.Select(Path.GetFileName));
        string title = $"{Path.GetFileName(files.Coordinates)} against {inputs}";
        Terminal.SayLines(summary.ToString());
        report.Write(summary, new ReportOptions { Title = title, Anchors = anchors });
        return ExitCode.Success;
    }

    private Summary CheckEnsemble(ParseResult arguments, CheckedFiles files) =>
        files.Coordinates is null || RestraintFile.IsNamedSo(files.Coordinates)
            ? throw new UsageException("name an ensemble after the NMR restraints, or make one with 'espalier fold'")
            : check.Verify(arguments, files, arguments.GetValue<double?>("--tolerance"));

    private (Summary, IReadOnlyList<Anchor>) CheckCoordinates(
        ParseResult arguments, CheckedFiles files, DistanceSource source)
    {
        (Instance instance, SolverOptions options) = search.Read(arguments, source, input.Read(arguments, Terminal));
        IEnumerable<StoredEmbedding> models =
            CoordinateFile.Read(files.Coordinates!, instance, files.Chain, input.DecimalMark(arguments));
        return (Summary.Of(new CoordinateCheck(instance, models, options.Tolerance)), options.Anchors);
    }

    private int Solve(ParseResult arguments, DistanceSource source, ReportFile report)
    {
        using Work work = Terminal.Working(search.TimeLimit(arguments, source));
        Problem? problem = work.Read(stop => search.Read(arguments, source, input.Read(arguments, Terminal, stop)));
        Summary summary = problem is null
            ? Unread.Search(source.Path, input.Dimension(arguments), Terminal)
            : Summary.Of(Solver.Solve(problem.Instance, ForPage(problem.Options), null, Terminal.Interruption));
        Terminal.SayLines(summary.ToString());
        report.Write(summary, work);
        return summary.Status == SolveStatus.Interrupted ? ExitCode.Interrupted : ExitCode.Success;

        SolverOptions ForPage(SolverOptions options) => options with
        {
            IsForReport = true,
            IsDimensionAssumed = input.AssumesDimension(arguments),
            TimeLimit = work.TimeLeft,
            Progress = work,
            OnWarning = Terminal.Warn,
        };
    }
}
