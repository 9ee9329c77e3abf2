using System.Diagnostics.CodeAnalysis;
using System.Text.Json;
using Espalier.Cli.Shell;
using Espalier.Formats;
using Espalier.Formats.Text;

namespace Espalier.Cli.Cluster;

/// <summary>
/// The file <c>PART.shard</c> that a shard leaves beside its output: which part of which job that is, and how it
/// ended. It is written last, so a task that was killed leaves none.
/// </summary>
/// <param name="Part">The path of the shard's output.</param>
/// <param name="Job">The job.</param>
/// <param name="Shard">Which part of it.</param>
/// <param name="IsFinished">Whether the part was done to its end.</param>
/// <param name="Checksum">That of the output.</param>
/// <param name="Summary">Whatever else the command needs for merging.</param>
internal sealed record ShardRecord(
    string Part, ShardJob Job, Shard Shard, bool IsFinished, string Checksum, JsonElement Summary)
{
    public const string Extension = ".shard";

    private const int LatestFormat = 2;

    /// <summary>The version of the part, which tells the command how to read it.</summary>
    public int Format { get; private init; }

    /// <summary>Whether the output is still there, and as the shard wrote it.</summary>
    public bool IsIntact => File.Exists(Part) && ShardJob.ChecksumOf(Part) == Checksum;

    /// <summary>Whether an output is one that merge can read back with every digit.</summary>
    public static bool CanDescribe([NotNullWhen(true)] string? output) =>
        output?.EndsWith(".csv", StringComparison.OrdinalIgnoreCase) == true;

    /// <summary>An output and its record.</summary>
    public static string[] FilesOf(string part) => [part, part + Extension];

    /// <summary>Writes the record of an output that is already in place.</summary>
    public static void Write(
        string part, int format, ShardJob job, Shard shard, bool isFinished, Action<Utf8JsonWriter> writeSummary)
    {
        using var file = new OutputFile(part + Extension);
        using (var json = new Utf8JsonWriter(file, new JsonWriterOptions { Indented = true }))
        {
            json.WriteStartObject();
            json.WriteNumber("format", format);
            json.WriteStrings("command", job.Arguments);
            json.WriteString("job", job.Fingerprint);
            json.WriteNumber("index", shard.Index);
            json.WriteNumber("count", shard.Count);
            json.WriteBoolean("finished", isFinished);
            json.WriteString("checksum", ShardJob.ChecksumOf(part));
            json.WriteStartObject("summary");
            writeSummary(json);
            json.WriteEndObject();
            json.WriteEndObject();
        }

        file.Commit();
    }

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
            string Text(JsonElement value) => value.GetString() ?? throw new FormatException();

            int format = json.GetProperty("format").GetInt32();
            return format is < 1 or > LatestFormat
                ? throw new InputException(
                    part + Extension, 0, "this shard was written by a later version of Espalier")
                : new ShardRecord(
                    part,
                    new ShardJob(
                        [.. json.GetProperty("command").EnumerateArray().Select(Text)], Text(json.GetProperty("job"))),
                    new Shard(json.GetProperty("index").GetInt32(), json.GetProperty("count").GetInt32()),
                    json.GetProperty("finished").GetBoolean(),
                    Text(json.GetProperty("checksum")),
                    json.GetProperty("summary"))
                {
                    Format = format,
                };
        });
    }

    /// <summary>Reads values out of the summary, turning any that is missing or amiss into a located error.</summary>
    public T FromSummary<T>(Func<JsonElement, T> read) => Interpret(Part, () => read(Summary));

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
            throw new InputException(part + Extension, line, "the record of this shard is damaged", error);
        }
    }
}
