using System.CommandLine;
using Espalier.Cli.Shell;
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
        var job = MdFile.Read(arguments.GetRequiredValue(file));
        Instance instance = job.ReadInstance(new DistanceFileOptions { OnWarning = Terminal.Warn });
        SolverOptions options = SearchInput.Defaults(instance, job) with
        {
            Limit = arguments.GetValue(one) || job.Refines ? 1 : arguments.GetValue(limit) ?? DefaultLimit,
            MirrorHalf = arguments.GetValue(half) switch { "1" => 1, "2" => -1, _ => 0 },
        };
        bool isPdb = arguments.GetValue(format) == "pdb", writesAll = arguments.GetValue(every);
        string? target = writesAll || arguments.GetValue(best) ? TargetOf(job, isPdb) : null;
        if (arguments.GetValue(consecutivity))
        {
            Terminal.Say($"The order is {(Axioms.FindDefect(instance) is null ? "" : "not ")}consecutive (DMDGP).");
        }

        using Work work = Terminal.Working(showsProgress: !arguments.GetValue(noMonitor));
        using var ending = new SolveEnding(
            Terminal, instance, options, new Destination(target, WantsJson: false), Open);
        return ending.Finish(ending.Solve(work), job.InstancePath).ExitCode;

        SolutionWriter? Open() => target is null ? null : SolutionWriter.Create(target, instance, stream => writesAll
            ? new MdJeepFormat(stream, instance, isPdb, numbersModels: true)
            : new BestOnly(new MdJeepFormat(stream, instance, isPdb, numbersModels: false), instance));
    }

    private static string TargetOf(MdFile job, bool isPdb)
    {
        string target = Path.ChangeExtension(job.InstancePath, isPdb ? ".pdb" : ".txt");
        return target == job.InstancePath
            ? throw new UsageException(
                $"the output would replace the distances in {target}; rename them, or use 'espalier solve -o'")
            : target;
    }

    /// <summary>
    /// Writes only the solution with the least mean error, the first of those that rounding alone sets apart.
    /// </summary>
    private sealed class BestOnly(ISolutionFormat format, Instance instance) : ISolutionFormat
    {
        private readonly double noise = Tolerances.Of(instance).Polished;
        private (Embedding? Solution, double Error) kept = (null, double.PositiveInfinity);

        public void Write(Embedding solution)
        {
            double error = Verifier.Check(instance, solution).MeanError;
            kept = error < kept.Error - noise ? (solution, error) : kept;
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
