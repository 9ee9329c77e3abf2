using System.CommandLine;
using Espalier.Cli.Cluster;
using Espalier.Cli.Shell;
using Espalier.Formats;
using Espalier.Proteins;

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
        FoldOptions options = OptionsOf(job);
        using var output = new FoldOutput(Terminal, destinations.Read(job));
        output.RequireWritable(Read(job, options, CancellationToken.None));
    }

    public int Merge(ParseResult job, ShardSet shards, Destination destination)
    {
        var merge = new FoldMerge(shards, job.GetRequiredValue(files), ReadingOf(job), OptionsOf(job));
        Tell(merge.Restraints);
        using var output = new FoldOutput(Terminal, destination);
        output.RequireWritable(merge.Restraints);
        FoldResult result = merge.Join();
        Terminal.DeferSignals();
        return output.Finish(result);
    }

    protected override int Run(ParseResult arguments) =>
        arguments.GetValue(shard) is { Count: > 1 } part
            ? RunPart(arguments, destinations.Read(arguments), part)
            : RunWhole(arguments, destinations.Read(arguments));

    private int RunWhole(ParseResult arguments, Destination destination)
    {
        FoldOptions options = OptionsOf(arguments);
        OutputGuard.Check(InputsOf(arguments), [destination.Output, destination.Report]);
        using var output = new FoldOutput(Terminal, destination);
        using Work work = Terminal.Working(options.TimeLimit);
        if (work.Read(stop => Read(arguments, options, stop)) is not RestraintSet restraints)
        {
            return output.Finish(Unread.Fold(options, Terminal));
        }

        output.RequireWritable(restraints);
        return output.Finish(
            ProteinFolder.Fold(restraints, options with { TimeLimit = work.TimeLeft }, work, Terminal.Interruption));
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
        using var output = new FoldPart(destination.Output, part, Terminal);
        using Work work = Terminal.Working(options.TimeLimit);
        RestraintSet? restraints = work.Read(stop => Read(arguments, options, stop));
        return output.Run(ShardJob.Of(arguments), restraints, options, work);
    }

    private FoldOptions OptionsOf(ParseResult arguments)
    {
        FoldOptions options = new()
        {
            Attempts = arguments.GetValue(attempts),
            Threads = arguments.GetValue(threads),
            TimeLimit = arguments.GetValue(timeLimit) is double seconds ? TimeSpan.FromSeconds(seconds) : null,
            UsesRamachandran = !arguments.GetValue(withoutMap),
            Symmetry = arguments.GetValue(symmetry),
        };
        options = options with
        {
            Models = arguments.GetValue(models) ?? Math.Min(options.Models, options.Attempts ?? int.MaxValue),
            Seed = arguments.GetValue(seed) ?? options.Seed,
        };
        return options.Attempts is null || options.Attempts >= options.Models
            ? options
            : throw new UsageException($"--attempts {options.Attempts} cannot give {options.Models} models");
    }

    private RestraintFileOptions ReadingOf(ParseResult arguments) =>
        input.Read(arguments) with { Components = arguments.GetValue(components) ?? [] };

    private RestraintSet Read(ParseResult arguments, FoldOptions options, CancellationToken cancellation)
    {
        string[] paths = arguments.GetRequiredValue(files);
        if (paths.FirstOrDefault(path => path is ['-', _, ..]) is string unknown)
        {
            throw new UsageException($"there is no option {unknown}. See --help.");
        }

        return UsageException.Passing(() =>
        {
            RestraintSet read = RestraintFile.Read(paths, ReadingOf(arguments) with { Cancellation = cancellation });
            options.Validate(read);
            Tell(read);
            return read;
        });
    }

    private void Tell(RestraintSet restraints)
    {
        Terminal.SayLines(restraints.ToString());
        foreach (string warning in restraints.Warnings)
        {
            Terminal.Warn(warning);
        }
    }
}
