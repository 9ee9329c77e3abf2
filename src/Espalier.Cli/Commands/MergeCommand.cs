using System.CommandLine;
using Espalier.Cli.Cluster;
using Espalier.Cli.Shell;

namespace Espalier.Cli.Commands;

internal sealed class MergeCommand : EspalierCommand
{
    private readonly Argument<string[]> parts;
    private readonly Option<bool> partial;
    private readonly DestinationInput destinations;

    public MergeCommand(Terminal terminal)
        : base(
            terminal,
            "merge",
            "Join the shards of solve or fold into what one run would have given.",
            "espalier merge part-*.csv -o all.csv")
    {
        parts = Declare(
            new Argument<string[]>("PARTS")
            {
                Description = "The outputs of all shards, or their folder.",
                Arity = ArgumentArity.OneOrMore,
            });
        partial = Declare(CommonOptions.Flag(
            "--partial", "Give what the finished shards have found, marked as incomplete, if others are lacking."));
        destinations = new(this, "Where to write, as for the command that was split.");
    }

    protected override int Run(ParseResult arguments)
    {
        var shards = new ShardSet(arguments.GetRequiredValue(parts), arguments.GetValue(partial));
        ShardRecord usual = shards.Usual;

        // Only a command that can be split is run from a record, and never with an output of the record's choosing.
        ParseResult job = CommandTree.Parse(usual.Job.Arguments, Terminal);
        if (job.CommandResult.Command is not IShardedCommand command)
        {
            throw usual.Damaged();
        }

        Destination destination = destinations.Read(arguments);
        OutputGuard.Check(
            [.. command.InputsOf(job), .. shards.All.SelectMany(record => ShardRecord.FilesOf(record.Part))],
            [destination.OutputPath, destination.Report]);
        return ShardJob.Of(job).Fingerprint == usual.Job.Fingerprint
            ? command.Merge(job, shards, destination)
            : throw usual.Error("the input files have changed since this shard ran");
    }
}
