using System.Diagnostics;
using System.Text;
using Espalier.Cli.Shell;
using Espalier.Formats;
using Espalier.Proteins;
using Espalier.Proteins.Folding;

namespace Espalier.Cli.Commands;

/// <summary>
/// One shard's part of a fold, as it travels to <see cref="Merge"/>: which job it belongs to, and the torsions of its
/// best attempts, bit for bit. The restraints are not in it; they are read again, and must not have changed.
/// </summary>
internal sealed record FoldShard(FoldJob Job, Shard Shard, FoldOutcome Outcome)
{
    private const string Signature = "espalier fold 1";

    /// <summary>
    /// Finishes a job from all its shards, in any order, as one run would have. Returns the exit code.
    /// </summary>
    public static int Merge(
        IReadOnlyList<(string Name, Stream Content)> parts, string? output, bool json, Terminal terminal)
    {
        long started = Stopwatch.GetTimestamp();
        using var ending = new FoldEnding(terminal, output, json);
        FoldShard[] shards = [.. parts.Select(part => Read(part.Name, part.Content))];
        RequireOneWholeJob(shards, [.. parts.Select(part => part.Name)]);
        FoldJob job = shards[0].Job;
        RestraintSet restraints = RestraintFile.Read(job.Files, job.Sequence);
        int torsions = new Skeleton(restraints.Molecule).Tree.VariableCount;
        if (restraints.Fingerprint() != job.Fingerprint
            || shards.Any(shard => shard.Outcome.Best.Any(conformer => conformer.Torsions.Length != torsions)))
        {
            throw new InputException(job.Files[0], 0, "the restraints have changed since the shards were folded");
        }

        EnsembleText.WriteInput(restraints, terminal);
        var outcome = FoldOutcome.Join(Array.ConvertAll(shards, shard => shard.Outcome), job.Options.Models);
        return ending.Finish(restraints, job.Options, outcome, started);
    }

    /// <summary>Reads what <see cref="Write"/> wrote. The name is for errors.</summary>
    public static FoldShard Read(string name, Stream stream)
    {
        using var reader = new BinaryReader(stream, Encoding.UTF8, leaveOpen: true);
        try
        {
            return reader.ReadString() == Signature
                ? new FoldShard(ReadJob(reader), new Shard(reader.ReadInt32(), reader.ReadInt32()), ReadOutcome(reader))
                : throw new FormatException();
        }
        catch (Exception error) when (error is IOException or FormatException or ArgumentException)
        {
            throw new InputException(name, 0, "this is not a whole shard of a fold by this version", error);
        }
    }

    public void Write(Stream stream)
    {
        using var writer = new BinaryWriter(stream, Encoding.UTF8, leaveOpen: true);
        writer.Write(Signature);
        WriteAll(writer, Job.Files, writer.Write);
        writer.Write(Job.Sequence ?? "");
        writer.Write(Job.Fingerprint);
        writer.Write(Job.Options.Models);
        writer.Write(Job.Options.AttemptCount);
        writer.Write(Job.Options.Seed);
        writer.Write(Shard.Index);
        writer.Write(Shard.Count);
        writer.Write((byte)Outcome.Status);
        writer.Write(Outcome.Attempts);
        WriteAll(writer, Outcome.Best, conformer =>
        {
            writer.Write(conformer.Attempt);
            writer.Write(conformer.Target);
            WriteAll(writer, conformer.Torsions, writer.Write);
        });
    }

    private static FoldJob ReadJob(BinaryReader reader)
    {
        var job = new FoldJob(
            ReadAll(reader, reader.ReadString) is [_, ..] files ? files : throw new FormatException(),
            reader.ReadString() is { Length: > 0 } sequence ? sequence : null,
            reader.ReadUInt64(),
            new FoldOptions { Models = reader.ReadInt32(), Attempts = reader.ReadInt32(), Seed = reader.ReadInt64() });
        job.Options.Validate();
        return job;
    }

    private static FoldOutcome ReadOutcome(BinaryReader reader)
    {
        return new FoldOutcome(
            (FoldStatus)reader.ReadByte(),
            reader.ReadInt32(),
            ReadAll(reader, () => new Conformer(reader.ReadInt32(), ReadFinite(), ReadAll(reader, ReadFinite))));

        double ReadFinite() =>
            reader.ReadDouble() is double value && double.IsFinite(value) ? value : throw new FormatException();
    }

    private static void WriteAll<T>(BinaryWriter writer, IReadOnlyCollection<T> items, Action<T> write)
    {
        writer.Write(items.Count);
        foreach (T item in items)
        {
            write(item);
        }
    }

    /// <summary>The list grows as it is read, so that a damaged count cannot claim memory.</summary>
    private static T[] ReadAll<T>(BinaryReader reader, Func<T> read)
    {
        List<T> items = [];
        for (int count = reader.ReadInt32(); items.Count < count;)
        {
            items.Add(read());
        }

        return [.. items];
    }

    private static void RequireOneWholeJob(FoldShard[] shards, string[] names)
    {
        HashSet<int> seen = [];
        foreach ((FoldShard shard, string name) in shards.Zip(names))
        {
            if (Identity(shard) != Identity(shards[0]))
            {
                throw new InputException(name, 0, $"this shard belongs to another job than {names[0]}");
            }

            if (!seen.Add(shard.Shard.Index))
            {
                throw new InputException(name, 0, $"shard {shard.Shard} is given twice");
            }
        }

        if (shards.Length < shards[0].Shard.Count)
        {
            int missing = Enumerable.Range(0, shards[0].Shard.Count).First(index => !seen.Contains(index));
            throw new UsageException($"shard {missing}/{shards[0].Shard.Count} is missing");
        }

        static (ulong, FoldOptions, int) Identity(FoldShard shard) =>
            (shard.Job.Fingerprint, shard.Job.Options, shard.Shard.Count);
    }
}

/// <summary>
/// What all shards of a fold have in common: their files by full path, what those held, and the options.
/// </summary>
internal sealed record FoldJob(string[] Files, string? Sequence, ulong Fingerprint, FoldOptions Options)
{
    public static FoldJob Of(
        IEnumerable<string> files, string? sequence, RestraintSet restraints, FoldOptions options) =>
        new(
            [.. files.Select(Path.GetFullPath)],
            sequence is null ? null : Path.GetFullPath(sequence),
            restraints.Fingerprint(),
            options);
}
