using System.CommandLine;
using Espalier.Cli.MdJeep;
using Espalier.Cli.Shell;
using Espalier.Formats;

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
        var source = DistanceSource.OfJob(arguments.GetRequiredValue(file));
        bool isPdb = arguments.GetValue(format) == "pdb", writesAll = arguments.GetValue(every);
        string? target = writesAll || arguments.GetValue(best)
            ? Path.ChangeExtension(source.InstancePath, isPdb ? ".pdb" : ".txt")
            : null;
        OutputGuard.Check(source.Files, [target]);
        var destination = new Destination(target, WantsJson: false);

        using Work work = Terminal.Working(source.TimeLimit, showsProgress: !arguments.GetValue(noMonitor));
        var reading = new DistanceFileOptions { OnWarning = Terminal.Warn };
        if (work.Read(stop => Problem.Read(source, reading with { Cancellation = stop })) is not Problem problem)
        {
            return SolveOutput.ShowUnread(Terminal, source.Path, reading.Dimension, destination);
        }

        (Instance instance, SolverOptions options) = problem;
        bool wantsOne = arguments.GetValue(one) || options.StartPoint is not null;
        options = MdJeepWays.InHalf(options, arguments.GetValue(half)) with
        {
            Limit = wantsOne ? 1 : arguments.GetValue(limit) ?? DefaultLimit,
        };
        if (arguments.GetValue(consecutivity))
        {
            Terminal.Say($"The order is {(MdJeepWays.IsConsecutive(instance) ? "" : "not ")}consecutive (DMDGP).");
        }

        using var output = new SolveOutput(Terminal, new Problem(instance, options), destination, Open);
        return output.Show(output.Solve(work));

        SolutionWriter? Open() => target is null ? null : MdJeepWays.OpenWriter(target, instance, isPdb, writesAll);
    }
}
