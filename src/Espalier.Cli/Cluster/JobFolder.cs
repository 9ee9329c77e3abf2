using System.IO.Hashing;
using System.Text;
using Espalier.Cli.Shell;
using Espalier.Formats.Text;

namespace Espalier.Cli.Cluster;

/// <summary>The folder of a submitted job: its script, parts and logs, and the name that its jobs have.</summary>
internal sealed class JobFolder(string path, int shards)
{
    public const string MergeLog = "merge.log";

    public string Path => path;

    public string Script => $"{path}/job.sh";

    /// <summary>It is there once a shard of a search for the first solution has found one.</summary>
    public string FoundMark => $"{path}/found";

    /// <summary>
    /// The name of the tasks. It is kept in the folder, whose path may be spelled in another way the next time.
    /// </summary>
    public string Name => field ??= Submitted?.FirstOrDefault() ?? NameOfPath;

    public string MergeName => $"{Name}-merge";

    /// <summary>All that the job writes.</summary>
    public IEnumerable<string> Files => Enumerable.Range(0, shards)
        .SelectMany(i => ShardRecord.FilesOf(PartOf(i)).Append($"{path}/part-{i}.log"))
        .Concat([Script, FoundMark, Note, $"{path}/{MergeLog}"]);

    /// <summary>The file with the name, and then any cluster of the last submission.</summary>
    private string Note => $"{path}/submitted";

    private string[]? Submitted => File.Exists(Note) ? File.ReadAllLines(Note) : null;

    /// <summary>The first release kept no name, and knew its jobs by this one.</summary>
    private string NameOfPath => $"espalier-{XxHash32.HashToUInt32(Encoding.UTF8.GetBytes(path)):x8}";

    /// <summary>The records of the shards that need not run again.</summary>
    public List<ShardRecord> FindFinished(ShardJob job)
    {
        List<ShardRecord> records =
        [
            .. Enumerable.Range(0, shards).Select(PartOf)
                .Where(part => File.Exists(part + ShardRecord.Extension))
                .Select(ShardRecord.Read),
        ];
        if (records.Find(one => one.Job.Fingerprint != job.Fingerprint || one.Shard.Count != shards) is { } foreign)
        {
            throw foreign.Error(
                "this shard belongs to another job; remove its folder, or choose another with --folder");
        }

        List<ShardRecord> finished = records.FindAll(record => record is { IsFinished: true, IsIntact: true });
        bool isWhole = finished.Count == shards && finished.TrueForAll(record => record.Format == finished[0].Format);
        return !isWhole && finished.Find(record => record.Format != ShardRecord.LatestFormat) is ShardRecord older
            ? throw older.Error(
                "this shard was made by a version of Espalier that splits the work differently; finish the job with "
                    + "that version, remove the older shards, or take what they found with 'espalier merge --partial'")
            : finished;
    }

    /// <summary>Refuses to go on beside jobs of an earlier submission, and clears away what those have left.</summary>
    public void Claim()
    {
        if (Slurm.LiveJobs([Name, MergeName, NameOfPath], Submitted?.ElementAtOrDefault(1)) is [_, ..] live)
        {
            throw new UsageException(
                $"job {string.Join(" and ", live)} is still at work in {path}; wait for it, or scancel it");
        }

        try
        {
            // A task that was killed leaves its half-written output behind.
            FileInfo[] leftovers = Directory.CreateDirectory(path).GetFiles("part-*.csv.*-*.tmp");
            Array.ForEach(leftovers, leftover => leftover.Delete());
            File.Delete(FoundMark);
        }
        catch (UnauthorizedAccessException error)
        {
            throw new IOException($"{path}: cannot write: permission denied", error);
        }
    }

    public void NoteSubmission(string? cluster) =>
        OutputFile.WriteText(Note, text => text.Write(cluster is null ? $"{Name}\n" : $"{Name}\n{cluster}\n"));

    private string PartOf(int shard) => $"{path}/part-{shard}.csv";
}
