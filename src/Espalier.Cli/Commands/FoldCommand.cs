using System.CommandLine;
using System.Diagnostics;
using Espalier.Cli.Shell;
using Espalier.Formats;
using Espalier.Proteins;
using Espalier.Proteins.Folding;

namespace Espalier.Cli.Commands;

internal sealed class FoldCommand : EspalierCommand
{
    private readonly Argument<string[]> files;
    private readonly Option<string?> sequence;
    private readonly Option<string?> output;
    private readonly Option<int?> models;
    private readonly Option<int?> attempts;
    private readonly Option<long?> seed;
    private readonly Option<int?> threads;
    private readonly Option<double?> timeLimit;
    private readonly Option<bool> json;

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
        output = Declare(CommonOptions.Output("The ensemble, as .pdb or .cif. Default: PDB on standard output."));
        models = Declare(CommonOptions.Number(
            "--models", "N", "Number of models to keep. Default: 10.", 1, FoldOptions.MaxAttempts));
        attempts = Declare(CommonOptions.Number(
            "--attempts", "N", "Models to compute. Default: twice --models, at least 20.", 1, FoldOptions.MaxAttempts));
        seed = Declare(CommonOptions.Seed());
        threads = Declare(CommonOptions.Threads());
        timeLimit = Declare(CommonOptions.TimeLimit());
        json = Declare(CommonOptions.Json());
    }

    protected override int Run(ParseResult arguments)
    {
        long started = Stopwatch.GetTimestamp();
        FoldOptions options = OptionsOf(arguments);
        RestraintSet restraints = Read(arguments);

        // From here on Ctrl-C only cancels, so that no temporary file is left behind.
        using Work work = Terminal.Working();
        using var ending = new FoldEnding(Terminal, arguments.GetValue(output), arguments.GetValue(json));
        ending.RequireWritable(restraints);
        FoldOutcome outcome = ProteinFolder.MakeAttempts(restraints, options, shard: default, work, work.Cancellation);
        return ending.Finish(restraints, options, outcome, started);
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
