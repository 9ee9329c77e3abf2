using System.CommandLine;
using Espalier.Cli.Cluster;
using Espalier.Cli.Shell;
using Espalier.Cli.Summaries;
using Espalier.Formats.Restraints;
using Espalier.Formats.Text;
using Espalier.Proteins;
using Espalier.Proteins.Chemistry;
using Espalier.Proteins.Folding;

namespace Espalier.Cli.Commands;

internal sealed class FoldCommand : EspalierCommand, IShardedCommand
{
    private readonly Argument<string[]> files;
    private readonly RestraintInput input;
    private readonly DestinationInput destinations;
    private readonly Option<string[]> components;
    private readonly Option<string?> symmetry;
    private readonly Option<bool> withoutMap;
    private readonly Option<int?> models;
    private readonly Option<int?> attempts;
    private readonly Option<long?> seed;
    private readonly Option<int?> threads;
    private readonly Option<double?> timeLimit;
    private readonly Option<Shard> shard;

    public FoldCommand(Terminal terminal)
        : base(terminal, "fold", "Fold a protein from NMR restraints.", "espalier fold entry.nef -o ensemble.pdb")
    {
        files = Declare(new Argument<string[]>("RESTRAINTS")
        {
            Description = "NEF, NMR-STAR, the archive's .mr, or XPLOR/CNS, CYANA and TALOS tables.",
            Arity = ArgumentArity.OneOrMore,
        });
        input = new RestraintInput(this);
        components = Declare(new Option<string[]>("--component")
        {
            Description = "A residue or ligand, as CIF of the PDB's or CCP4's dictionary. May be repeated.",
            HelpName = "FILE",
        });
        symmetry =
            Declare(CommonOptions.Text("--symmetry", "GROUP", "Make like chains symmetric: C2, C3, D2 and so on."));
        withoutMap = Declare(CommonOptions.Flag(
            "--no-ramachandran", "Leave out the map of phi and psi, so that it is an independent check."));
        destinations = new(this, "The ensemble, as .pdb or .cif. Default: PDB on standard output.");
        models = Declare(CommonOptions.Number(
            "--models", "N", "Number of models to keep. Default: 10.", 1, FoldOptions.MaxAttempts));
        attempts = Declare(CommonOptions.Number(
            "--attempts", "N", "Models to compute. Default: twice --models, at least 20.", 1, FoldOptions.MaxAttempts));
        seed = Declare(CommonOptions.Seed());
        threads = Declare(CommonOptions.Threads());
        timeLimit = Declare(CommonOptions.TimeLimit());
        shard = Declare(CommonOptions.Shard());
    }

    public string?[] InputsOf(ParseResult job) =>
        [.. job.GetRequiredValue(files), input.Sequence(job), .. job.GetValue(components) ?? []];

    public void Check(ParseResult job)
    {
        OptionsOf(job);
        using var output = new FoldOutput(Terminal, destinations.Read(job), job.GetRequiredValue(files));
        output.RequireWritable(Read(job, CancellationToken.None));
    }

    public int Merge(ParseResult job, IReadOnlyList<ShardRecord> parts, Destination destination)
    {
        bool isFormat1 = parts[0].Format == 1;
        FoldOptions options = isFormat1 ? OptionsOf(job) with { UsesRamachandran = false } : OptionsOf(job);
        RestraintSet restraints = Read(job, CancellationToken.None, isFormat1);
        using var output = new FoldOutput(Terminal, destination, job.GetRequiredValue(files));
        output.RequireWritable(restraints);
        FoldOutcome outcome = FoldParts.Join(parts, restraints, options.Models);
        Terminal.DeferSignals();
        return output.Finish(restraints, options, outcome);
    }

    protected override int Run(ParseResult arguments) =>
        arguments.GetValue(shard) is { Count: > 1 } part
            ? RunPart(arguments, destinations.Read(arguments), part)
            : RunWhole(arguments, destinations.Read(arguments));

    private int RunWhole(ParseResult arguments, Destination destination)
    {
        FoldOptions options = OptionsOf(arguments);
        OutputGuard.Check(InputsOf(arguments), [destination.Output, destination.Report]);
        using var output = new FoldOutput(Terminal, destination, arguments.GetRequiredValue(files));
        using Work work = Terminal.Working(options.TimeLimit);
        RestraintSet? restraints = work.Read(stop => Read(arguments, stop));
        if (restraints is not null)
        {
            output.RequireWritable(restraints);
        }

        return output.Finish(restraints, options, MakeAttempts(restraints, options, part: default, work));
    }

    private int RunPart(ParseResult arguments, Destination destination, Shard part)
    {
        if (!ShardRecord.CanDescribe(destination.Output) || destination is not { WantsJson: false, Report: null })
        {
            throw new UsageException(
                "a shard of a fold writes its attempts to -o PART.csv; merge makes the ensemble, JSON and report");
        }

        FoldOptions options = OptionsOf(arguments);
        OutputGuard.Check(InputsOf(arguments), [destination.Output, destination.Output + ShardRecord.Extension]);
        using var file = new OutputFile(destination.Output);
        using Work work = Terminal.Working(options.TimeLimit);
        RestraintSet? restraints = work.Read(stop => Read(arguments, stop));
        var job = ShardJob.Of(arguments);
        FoldOutcome outcome = MakeAttempts(restraints, options, part, work);
        FoldParts.Write(file, outcome);
        bool isFinished = outcome.Status == FoldStatus.Finished;
        ShardRecord.Write(destination.Output, FoldParts.Format, job, part, isFinished, json =>
            json.WriteNumber("attempts", outcome.Attempts));
        Terminal.Say(
            $"Part {part} {(isFinished ? "made" : "was stopped after")} {Wording.Count(outcome.Attempts, "attempt")}.");
        return FoldOutput.Verdict(outcome.Status).Code;
    }

    /// <summary>Makes none if the restraints are null, as they are when reading was stopped.</summary>
    private FoldOutcome MakeAttempts(RestraintSet? restraints, FoldOptions options, Shard part, Work work)
    {
        if (restraints is null)
        {
            bool wasInterrupted = Terminal.Interruption.IsCancellationRequested;
            return new FoldOutcome(wasInterrupted ? FoldStatus.Interrupted : FoldStatus.TimedOut, 0, []);
        }

        return ProteinFolder.MakeAttempts(
            restraints, options with { TimeLimit = work.TimeLeft }, part, work, Terminal.Interruption);
    }

    private FoldOptions OptionsOf(ParseResult arguments)
    {
        FoldOptions options = new()
        {
            Attempts = arguments.GetValue(attempts),
            Threads = arguments.GetValue(threads),
            TimeLimit = arguments.GetValue(timeLimit) is double seconds ? TimeSpan.FromSeconds(seconds) : null,
            UsesRamachandran = !arguments.GetValue(withoutMap),
            Symmetry = SymmetryOf(arguments),
        };
        options = options with
        {
            Models = arguments.GetValue(models) ?? Math.Min(options.Models, options.AttemptCount),
            Seed = arguments.GetValue(seed) ?? options.Seed,
        };
        return options.AttemptCount >= options.Models
            ? options
            : throw new UsageException($"--attempts {options.Attempts} cannot give {options.Models} models");
    }

    private Symmetry? SymmetryOf(ParseResult arguments) => arguments.GetValue(symmetry) is string group
        ? Symmetry.Parse(group) ?? throw new UsageException($"--symmetry takes C2, C3, D2 and so on, not '{group}'")
        : null;

    private RestraintSet Read(ParseResult arguments, CancellationToken cancellation, bool isForFormat1 = false)
    {
        string[] paths = arguments.GetRequiredValue(files);
        if (paths.FirstOrDefault(path => path is ['-', _, ..]) is string unknown)
        {
            throw new UsageException($"there is no option {unknown}. See --help.");
        }

        Deposition deposition = input.Read(arguments, paths, cancellation);
        foreach (string path in arguments.GetValue(components) ?? [])
        {
            using var dictionary = TextSource.Open(path, cancellation);
            deposition.Define(dictionary);
        }

        RestraintSet restraints =
            deposition.Resolve(input.ResolveOptions(arguments, cancellation) with { IsForFormat1 = isForFormat1 });
        if (SymmetryOf(arguments)?.ObjectionTo(restraints.Molecule) is string objection)
        {
            throw new UsageException($"--symmetry {objection}");
        }

        EnsembleText.WriteInput(restraints, Terminal);
        return restraints;
    }
}
