using System.CommandLine;
using Espalier.Cli.Shell;
using Espalier.Cli.Summaries;
using Espalier.Formats;
using Espalier.Formats.Distances;
using Espalier.Formats.Solutions;
using Espalier.Rigidity;

namespace Espalier.Cli.Commands;

/// <summary>MD-jeep's command line and output files, on our solver.</summary>
internal sealed class MdJeepCommand : EspalierCommand
{
    private const int DefaultLimit = 10;

    private readonly Argument<string> file;
    private readonly Option<bool> one;
    private readonly Option<long?> limit;
    private readonly Option<string?> half;
    private readonly Option<bool> best;
    private readonly Option<bool> every;
    private readonly Option<string?> format;
    private readonly Option<bool> consecutivity;
    private readonly Option<bool> noMonitor;

    public MdJeepCommand(Terminal terminal)
        : base(
            terminal,
            "mdjeep",
            "Run an MD-jeep job with MD-jeep's flags and output files.",
            "espalier mdjeep -1 -p job.mdf")
    {
        file = Declare(new Argument<string>("MDFILE") { Description = "The job." });
        one = Declare(CommonOptions.Flag("-1", "Stop at the first solution."));
        limit = Declare(
            CommonOptions.Number("-l", "N", $"Stop after N solutions. Default: {DefaultLimit}.", 1, long.MaxValue));
        half = Declare(CommonOptions.Choice("-sym", "Search one mirror half of the tree.", "1", "2"));
        best = Declare(CommonOptions.Flag("-p", "Write the best solution beside the instance."));
        every = Declare(CommonOptions.Flag("-P", "Write all solutions beside the instance."));
        format = Declare(CommonOptions.Choice("-f", "Write NAME.txt or NAME.pdb. Default: xyz.", "xyz", "pdb"));
        consecutivity = Declare(CommonOptions.Flag("-consec", "Say whether the order is a DMDGP one."));
        noMonitor = Declare(CommonOptions.Flag("-nomonitor", "Show no progress."));
    }

    protected override int Run(ParseResult arguments)
    {
        string path = arguments.GetRequiredValue(file);
        var job = MdFile.Read(path);
        var source = new DistanceSource(path, job);
        bool isPdb = arguments.GetValue(format) == "pdb", writesAll = arguments.GetValue(every);
        string? target = writesAll || arguments.GetValue(best)
            ? Path.ChangeExtension(job.InstancePath, isPdb ? ".pdb" : ".txt")
            : null;
        OutputGuard.Check(source.Files, [target]);

        using Work work = Terminal.Working(source.TimeLimit, showsProgress: !arguments.GetValue(noMonitor));
        var reading = new DistanceFileOptions { OnWarning = Terminal.Warn };
        if (work.Read(stop => Problem.Read(source, reading with { Cancellation = stop })) is not Problem problem)
        {
            var unread = new UnreadSummary(reading.Dimension, Terminal.Interruption.IsCancellationRequested);
            unread.Show(Terminal, asJson: false);
            return unread.ExitCode;
        }

        Instance instance = problem.Instance;
        SolverOptions options = problem.Options with
        {
            Limit = arguments.GetValue(one) || job.Refines ? 1 : arguments.GetValue(limit) ?? DefaultLimit,
            MirrorHalf = arguments.GetValue(half) switch { "1" => 1, "2" => -1, _ => 0 },
        };
        if (arguments.GetValue(consecutivity))
        {
            Terminal.Say($"The order is {(Axioms.FindDefect(instance) is null ? "" : "not ")}consecutive (DMDGP).");
        }

        using var output = new SolveOutput(
            Terminal, problem with { Options = options }, new Destination(target, WantsJson: false), Open);
        return output.Show(output.Finish(output.Solve(work)), job.InstancePath);

        SolutionWriter? Open() => target is null ? null : SolutionWriter.Create(target, instance, stream => writesAll
            ? new MdJeepFormat(stream, instance, isPdb, numbersModels: true)
            : new BestOnly(new MdJeepFormat(stream, instance, isPdb, numbersModels: false), instance));
    }

    /// <summary>
    /// Writes only the solution with the least mean error, the first of those that rounding alone sets apart.
    /// </summary>
    private sealed class BestOnly(ISolutionFormat format, Instance instance) : ISolutionFormat
    {
        private readonly double noise = Tolerances.Of(instance).Polished;
        private (Embedding? Solution, double Error) kept = (null, double.PositiveInfinity);

        public int? Decimals => format.Decimals;

        public void Write(Embedding solution)
        {
            double error = Verifier.Check(instance, solution).MeanError;
            if (error < kept.Error - noise)
            {
                kept = (solution, error);
            }
        }

        public void Finish()
        {
            if (kept.Solution is not null)
            {
                format.Write(kept.Solution);
            }

            format.Finish();
        }
    }
}
