using Espalier.Cli.Shell;
using Espalier.Formats;
using Espalier.Formats.Text;
using Espalier.Reports.Summaries;
using Espalier.Runs;

namespace Espalier.Cli.Cluster;

/// <summary>A shard of <c>solve</c>, which goes on from where an earlier run of it was stopped.</summary>
internal sealed class SolvePart : IDisposable
{
    private readonly ShardRecord record;
    private readonly Checkpoint checkpoint = new();
    private readonly TimeSpan earlierTime;
    private readonly PartFile file;

    public SolvePart(ShardRecord record, Terminal terminal)
    {
        this.record = record;
        PartFile? begun = null;
        if (record.FindStopped() is ShardRecord stopped)
        {
            using BinaryReader notes = Checkpoint.ReaderOf(stopped.Progress!);
            long size = notes.ReadInt64();
            var time = TimeSpan.FromTicks(notes.ReadInt64());
            var earlier = Checkpoint.Restore(notes);
            begun = earlier.Listed == 0 ? new(record.Part) : PartFile.TryAppend(record.Part, size, stopped.Checksum);
            if (begun is not null)
            {
                checkpoint = earlier;
                earlierTime = time;
            }

            terminal.Say(begun is null
                ? $"Part {record.Shard} starts afresh, as {record.Part} has been changed or removed."
                : $"Part {record.Shard} goes on from where it was stopped.");
        }

        file = begun ?? new PartFile(record.Part);
    }

    /// <summary>Leaves an unfinished part for a shard that was stopped while it read, unless it has one.</summary>
    public static void RecordUnread(ShardRecord record, int dimension, Terminal terminal)
    {
        if (record.FindStopped() is null)
        {
            // Merge refuses an unfinished part without opening it, so this one needs no header.
            OutputFile.WriteText(record.Part, _ => { });
            var summary = new UnreadSummary(record.Part, dimension, terminal.Interruption.IsCancellationRequested);
            (record with { Checksum = ShardJob.ChecksumOf(record.Part) }).Write(summary.WriteJson);
        }
    }

    public SolverOptions GoingOn(SolverOptions options) => options with { Checkpoint = checkpoint };

    public SolutionWriter OpenWriter(Instance instance) => SolutionWriter.Append(file, instance, checkpoint.Listed);

    /// <summary>Puts the part in place once its writer has been committed, and then its record.</summary>
    public void Commit(SolveResult result)
    {
        file.Commit();
        var whole = new SolveResult(result.Outcome with { Elapsed = earlierTime + result.Elapsed });
        ShardRecord ended = record with
        {
            IsFinished = result.Report.Ending is not (Ending.OutOfTime or Ending.Interrupted),
            Checksum = file.Checksum,
            Progress = Checkpoint.NotesOf(notes =>
            {
                notes.Write(file.Size);
                notes.Write(whole.Elapsed.Ticks);
                checkpoint.Save(notes);
            }),
        };
        ended.Write(json => SolveRecord.Write(json, whole));
    }

    public void Dispose() => file.Dispose();
}
