using System.Diagnostics.CodeAnalysis;
using System.IO.Hashing;
using System.Text.Json;
using Espalier.Formats;
using Espalier.Formats.Text;
using Espalier.Reports.Summaries;

namespace Espalier.Cli.Cluster;

/// <summary>
/// The file <c>PART.shard</c> that a shard leaves beside its output: which part of which job that is, and how it
/// ended. It is written last, so a task that was killed leaves none, or that of the run before.
/// </summary>
/// <param name="Part">The path of the shard's output.</param>
/// <param name="Job">The job.</param>
/// <param name="Shard">Which part of it.</param>
internal sealed record ShardRecord(string Part, ShardJob Job, Shard Shard)
{
    public const string Extension = ".shard";

    /// <summary>It goes up whenever the parts mean something else, or the work is split in another way.</summary>
    public const int LatestFormat = 2;

    private const string DamagedCause = "the record of this shard is damaged";

    public int Format { get; private init; } = LatestFormat;

    /// <summary>Whether the part was done to its end.</summary>
    public bool IsFinished { get; init; }

    /// <summary>That of the output.</summary>
    public string Checksum { get; init; } = "";

    /// <summary>Where an unfinished shard can go on from; null if there is none that this build can use.</summary>
    public byte[]? Progress { get; init; }

    /// <summary>Whether the output is still there, and as the shard wrote it.</summary>
    public bool IsIntact => File.Exists(Part) && ShardJob.ChecksumOf(Part) == Checksum;

    /// <summary>Whatever else the command needs for merging.</summary>
    private JsonElement Summary { get; init; }

    /// <summary>Whether an output is one that merge can read back with every digit.</summary>
    public static bool CanDescribe([NotNullWhen(true)] string? output) =>
        output?.EndsWith(".csv", StringComparison.OrdinalIgnoreCase) == true;

    /// <summary>An output and its record.</summary>
    public static string[] FilesOf(string part) => [part, part + Extension];

    /// <summary>Reads the record of an output, given either's path.</summary>
    public static ShardRecord Read(string path)
    {
        string part = path.EndsWith(Extension, StringComparison.Ordinal) ? path[..^Extension.Length] : path;
        if (!File.Exists(part + Extension))
        {
            throw new InputException(part, 0, $"this is no shard, or an unfinished one: there is no {part}{Extension}");
        }

        return Interpret(part, () =>
        {
            JsonElement json = JsonElement.Parse(File.ReadAllBytes(part + Extension));
            int format = json.GetProperty("format").GetInt32();
            if (format is < 1 or > LatestFormat)
            {
                throw new InputException(part + Extension, 0, "this shard was written by a later version of Espalier");
            }

            string[] command = [.. json.GetProperty("command").EnumerateArray().Select(TextOf)];
            var shard = new Shard(json.GetProperty("index").GetInt32(), json.GetProperty("count").GetInt32());
            return new ShardRecord(part, new ShardJob(command, TextOf(json.GetProperty("job"))), shard)
            {
                Format = format,
                IsFinished = json.GetProperty("finished").GetBoolean(),
                Checksum = TextOf(json.GetProperty("checksum")),
                Summary = json.GetProperty("summary"),
                Progress = json.TryGetProperty("progress", out JsonElement progress) ? ReadProgress(progress) : null,
            };
        });
    }

    /// <summary>The record of a stopped run of this same shard, if there is one to go on from.</summary>
    public ShardRecord? FindStopped()
    {
        try
        {
            ShardRecord earlier = Read(Part);
            return earlier.Progress is not null && earlier.Job.Fingerprint == Job.Fingerprint && earlier.Shard == Shard
                ? earlier
                : null;
        }
        catch (InputException)
        {
            // With no sound record, the shard starts afresh.
            return null;
        }
    }

    /// <summary>Writes the record of an output that is already in place.</summary>
    public void Write(Action<Utf8JsonWriter> writeSummary)
    {
        using var file = new OutputFile(Part + Extension);
        using (var json = new Utf8JsonWriter(file, new JsonWriterOptions { Indented = true }))
        {
            json.WriteStartObject();
            json.WriteNumber("format", Format);
            json.WriteStrings("command", Job.Arguments);
            json.WriteString("job", Job.Fingerprint);
            json.WriteNumber("index", Shard.Index);
            json.WriteNumber("count", Shard.Count);
            json.WriteBoolean("finished", IsFinished);
            json.WriteString("checksum", Checksum);
            json.WriteStartObject("summary");
            writeSummary(json);
            json.WriteEndObject();
            if (!IsFinished && Progress is not null)
            {
                json.WriteStartObject("progress");
                json.WriteBase64String("notes", Progress);
                json.WriteString("seal", SealOf(Progress));
                json.WriteEndObject();
            }

            json.WriteEndObject();
        }

        file.Commit();
    }

    public InputException Error(string cause) => new(Part, 0, cause);

    public InputException Damaged() => new(Part + Extension, 0, DamagedCause);

    /// <summary>Reads values out of the summary, turning any that is missing or amiss into a located error.</summary>
    public T FromSummary<T>(Func<JsonElement, T> read) => Interpret(Part, () => read(Summary));

    private static string TextOf(JsonElement value) => value.GetString() ?? throw new FormatException();

    /// <summary>A hash of the notes and of this build. Notes are trusted only under it.</summary>
    private static string SealOf(byte[] notes)
    {
        var hash = new XxHash128();
        hash.Append(typeof(Solver).Module.ModuleVersionId.ToByteArray());
        hash.Append(typeof(Proteins.ProteinFolder).Module.ModuleVersionId.ToByteArray());
        hash.Append(typeof(ShardRecord).Module.ModuleVersionId.ToByteArray());
        hash.Append(notes);
        return ShardJob.Digest(hash);
    }

    private static byte[]? ReadProgress(JsonElement progress)
    {
        byte[] notes = progress.GetProperty("notes").GetBytesFromBase64();
        return TextOf(progress.GetProperty("seal")) == SealOf(notes) ? notes : null;
    }

    private static T Interpret<T>(string part, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is JsonException or KeyNotFoundException or InvalidOperationException
            or FormatException or ArgumentException or UnauthorizedAccessException)
        {
            int line = (int)((error as JsonException)?.LineNumber + 1 ?? 0);
            throw new InputException(part + Extension, line, DamagedCause, error);
        }
    }
}
