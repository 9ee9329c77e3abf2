using System.CommandLine;
using System.Diagnostics;
using Espalier.Cli.Cluster;
using Espalier.Cli.Shell;
using Espalier.Cli.Summaries;
using Espalier.Formats;
using Espalier.Formats.Text;
using Espalier.Proteins;
using Espalier.Proteins.Folding;

namespace Espalier.Cli.Commands;

internal sealed class FoldCommand : EspalierCommand, IShardedCommand
{
    private readonly Argument<string[]> files;
    private readonly Option<string?> sequence;
    private readonly DestinationInput destinations;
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
            Description = "NEF, NMR-STAR, XPLOR/CNS tables, or CYANA .upl, .lol and .aco files.",
            Arity = ArgumentArity.OneOrMore,
        });
        sequence =
            Declare(CommonOptions.Text("--sequence", "FILE", "FASTA or CYANA .seq, if the restraints have none."));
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

    public void Check(ParseResult job)
    {
        OptionsOf(job);
        using var ending = new FoldEnding(Terminal, destinations.Read(job), job.GetRequiredValue(files));
        ending.RequireWritable(Read(job));
    }

    public int Merge(ParseResult job, IReadOnlyList<ShardRecord> parts, Destination destination) =>
        Fold(job, destination, parts);

    protected override int Run(ParseResult arguments) =>
        arguments.GetValue(shard) is { Count: > 1 } part
            ? RunPart(arguments, destinations.Read(arguments), part)
            : Fold(arguments, destinations.Read(arguments), parts: null);

    /// <summary>Makes the attempts, or takes them from the shards that have, and ends the job.</summary>
    private int Fold(ParseResult arguments, Destination destination, IReadOnlyList<ShardRecord>? parts)
    {
        long started = Stopwatch.GetTimestamp();
        FoldOptions options = OptionsOf(arguments);
        RestraintSet restraints = Read(arguments);

        // From here on Ctrl-C only cancels, so that no temporary file is left behind.
        using Work work = Terminal.Working();
        using var ending = new FoldEnding(Terminal, destination, arguments.GetRequiredValue(files));
        ending.RequireWritable(restraints);
        FoldOutcome outcome = parts is null
            ? ProteinFolder.MakeAttempts(restraints, options, shard: default, work, work.Cancellation)
            : FoldParts.Join(parts, restraints, options.Models);
        return ending.Finish(restraints, options, outcome, started);
    }

    private int RunPart(ParseResult arguments, Destination destination, Shard part)
    {
        if (!ShardRecord.CanDescribe(destination.Output) || destination is not { WantsJson: false, Report: null })
        {
            throw new UsageException(
                "a shard of a fold writes its attempts to -o PART.csv; merge makes the ensemble, JSON and report");
        }

        FoldOptions options = OptionsOf(arguments);
        RestraintSet restraints = Read(arguments);
        var job = ShardJob.Of(arguments);
        using Work work = Terminal.Working();
        using var file = new OutputFile(destination.Output);
        FoldOutcome outcome = ProteinFolder.MakeAttempts(restraints, options, part, work, work.Cancellation);
        FoldParts.Write(file, outcome);
        bool isFinished = outcome.Status == FoldStatus.Finished;
        ShardRecord.Write(destination.Output, job, part, isFinished, json =>
            json.WriteNumber("attempts", outcome.Attempts));
        Terminal.Say(
            $"Part {part} {(isFinished ? "made" : "was stopped after")} {Wording.Count(outcome.Attempts, "attempt")}.");
        return FoldEnding.Verdict(outcome.Status).Code;
    }

    private FoldOptions OptionsOf(ParseResult arguments)
    {
        FoldOptions options = new()
        {
            Attempts = arguments.GetValue(attempts),
            Threads = arguments.GetValue(threads),
            TimeLimit = arguments.GetValue(timeLimit) is double seconds ? TimeSpan.FromSeconds(seconds) : null,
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

    private RestraintSet Read(ParseResult arguments)
    {
        string[] paths = arguments.GetRequiredValue(files);
        if (paths.FirstOrDefault(path => path is ['-', _, ..]) is string unknown)
        {
            throw new UsageException($"there is no option {unknown}. See --help.");
        }

        RestraintSet restraints = RestraintFile.Read(paths, arguments.GetValue(sequence));
        EnsembleText.WriteInput(restraints, Terminal);
        return restraints;
    }
}
