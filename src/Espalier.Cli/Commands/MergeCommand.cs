using System.CommandLine;
using Espalier.Cli.Cluster;
using Espalier.Cli.Shell;
using Espalier.Formats;

namespace Espalier.Cli.Commands;

internal sealed class MergeCommand : EspalierCommand
{
    private readonly Argument<string[]> parts;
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
        destinations = new(this, "Where to write, as for the command that was split.");
    }

    protected override int Run(ParseResult arguments)
    {
        // A pattern such as part-* names both an output and its record.
        string[] paths = arguments.GetRequiredValue(parts);
        List<ShardRecord> records =
        [
            .. paths
                .Where(path =>
                    !path.EndsWith(ShardRecord.Extension, StringComparison.Ordinal)
                    || !paths.Contains(path[..^ShardRecord.Extension.Length]))
                .SelectMany(path =>
                    Directory.Exists(path)
                        ? Directory.GetFiles(path, "*" + ShardRecord.Extension).Order().ToArray()
                        : [path])
                .Select(ShardRecord.Read)
                .OrderBy(record => record.Shard.Index),
        ];
        ShardRecord usual = RequireOneWholeJob(records);

        // Only a command that can be split is run from a record, and never with an output of the record's choosing.
        ParseResult job = CommandTree.Parse(usual.Job.Arguments, Terminal);
        if (job.CommandResult.Command is not IShardedCommand command)
        {
            throw new InputException(usual.Part + ShardRecord.Extension, 0, "the record of this shard is damaged");
        }

        Destination destination = destinations.Read(arguments);
        OutputGuard.Check(
            [.. command.InputsOf(job), .. records.SelectMany(record => ShardRecord.FilesOf(record.Part))],
            [destination.OutputPath, destination.Report]);
        return ShardJob.Of(job).Fingerprint == usual.Job.Fingerprint
            ? command.Merge(job, records, destination)
            : throw new InputException(usual.Part, 0, "the input files have changed since this shard ran");
    }

    /// <summary>Refuses a foreign, repeated, unfinished or missing shard, and returns one that is typical.</summary>
    private static ShardRecord RequireOneWholeJob(List<ShardRecord> records)
    {
        ShardRecord usual = records
            .GroupBy(record => (record.Job.Fingerprint, record.Shard.Count, record.Format))
            .MaxBy(job => job.Count())
            ?.First()
            ?? throw new UsageException("there are no shards in that folder");
        ShardRecord? previous = null;
        foreach (ShardRecord record in records)
        {
            if (FaultOf(record, usual, previous) is string fault)
            {
                throw new InputException(record.Part, 0, $"shard {record.Shard} {fault}");
            }

            previous = record;
        }

        int[] missing =
        [
            .. Enumerable
                .Range(0, usual.Shard.Count)
                .Except(records.Select(record => record.Shard.Index))
                .Take(10_000),
        ];
        string verb = missing.Length == 1 ? "is" : "are";
        return missing.Length == 0
            ? usual
            : throw new UsageException($"of {usual.Shard.Count} shards, {Wording.Ranges(missing)} {verb} missing");
    }

    private static string? FaultOf(ShardRecord record, ShardRecord usual, ShardRecord? previous) => record switch
    {
        _ when record.Job.Fingerprint != usual.Job.Fingerprint || record.Shard.Count != usual.Shard.Count =>
            $"belongs to another job than {usual.Part}: the input, the options or the number of shards differ",
        _ when record.Format != usual.Format =>
            $"was made by another version of Espalier than {usual.Part}; run the older shards again",
        _ when record.Shard == previous?.Shard => $"is repeated: {previous.Part} is the same part",
        { IsFinished: false } => "is unfinished; run it again",
        { IsIntact: false } => "has been changed or removed since it was written; run it again",
        _ => null,
    };
}
