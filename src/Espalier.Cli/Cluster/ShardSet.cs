using Espalier.Cli.Shell;

namespace Espalier.Cli.Cluster;

/// <summary>The shards that a user gives to <c>merge</c>, once they are known to be those of one job.</summary>
internal sealed class ShardSet
{
    private const int MaxNamed = 10_000;
    private const string WayOut = "for what the others have found, add --partial";

    /// <summary>Reads the records of outputs, or of all in a folder, and refuses any that does not belong.</summary>
    /// <param name="paths">The outputs, their records or their folders.</param>
    /// <param name="mayLackSome">Whether shards may be missing or unfinished.</param>
    public ShardSet(string[] paths, bool mayLackSome)
    {
        // A pattern such as part-* names both an output and its record.
        All =
        [
            .. paths
                .Where(path => !IsRecord(path) || !paths.Contains(path[..^ShardRecord.Extension.Length]))
                .SelectMany(RecordsAt)
                .Select(ShardRecord.Read)
                .OrderBy(record => record.Shard.Index),
        ];
        Usual = All
            .GroupBy(record => (record.Job.Fingerprint, record.Shard.Count, record.Format))
            .MaxBy(job => (job.Count(record => record.IsFinished), job.Count()))
            ?.First()
            ?? throw new UsageException("there are no shards in that folder");
        for (int i = 0; i < All.Count; i++)
        {
            if (FaultOf(All[i], i > 0 ? All[i - 1] : null, mayLackSome) is string fault)
            {
                throw All[i].Error($"shard {All[i].Shard} {fault}");
            }
        }

        Records = All.FindAll(record => record.IsFinished);
        int count = Usual.Shard.Count;
        int[] lacking = [.. Enumerable.Range(0, count).Except(Records.Select(one => one.Shard.Index)).Take(MaxNamed)];
        if (lacking.Length > 0)
        {
            string verb = lacking.Length == 1 ? "is" : "are";
            string missing = $"of {count} shards, {Slurm.Ranges(lacking)} {verb} missing";
            Shortfall = mayLackSome && Records.Count > 0
                ? missing + " or unfinished"
                : throw new UsageException(mayLackSome ? "no shard is finished" : $"{missing}; {WayOut}");
        }
    }

    public List<ShardRecord> All { get; }

    /// <summary>The finished ones, in the order of their parts.</summary>
    public List<ShardRecord> Records { get; }

    /// <summary>One that stands for the job.</summary>
    public ShardRecord Usual { get; }

    /// <summary>The shards that are lacking, in words; or null.</summary>
    public string? Shortfall { get; }

    private static bool IsRecord(string path) => path.EndsWith(ShardRecord.Extension, StringComparison.Ordinal);

    private static IEnumerable<string> RecordsAt(string path) =>
        Directory.Exists(path) ? Directory.GetFiles(path, "*" + ShardRecord.Extension).Order() : [path];

    private string? FaultOf(ShardRecord record, ShardRecord? previous, bool mayLackSome) => record switch
    {
        _ when record.Job.Fingerprint != Usual.Job.Fingerprint || record.Shard.Count != Usual.Shard.Count =>
            $"belongs to another job than {Usual.Part}: the input, the options or the number of shards differ",
        _ when record.Shard == previous?.Shard => $"is repeated: {previous.Part} is the same part",
        { IsFinished: false } => mayLackSome ? null : $"is unfinished; run it again, or {WayOut}",
        _ when record.Format != Usual.Format =>
            $"was made by another version of Espalier than {Usual.Part}, which splits the work differently; "
                + "run the older shards again",
        { IsIntact: false } => "has been changed or removed since it was written; run it again",
        _ => null,
    };
}
