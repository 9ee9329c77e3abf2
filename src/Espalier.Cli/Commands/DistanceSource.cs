using Espalier.Formats;
using Espalier.Formats.Distances;

namespace Espalier.Cli.Commands;

/// <summary>A file of distances as the user named it, and the job that it holds if it is an MDfile.</summary>
internal sealed record DistanceSource(string Path, MdFile? Job)
{
    /// <summary>The file, and those that it names.</summary>
    public string?[] Files => [Path, Job?.InstancePath, Job?.StartPoint];

    public TimeSpan? TimeLimit => Job?.MaxTime is double seconds ? TimeSpan.FromSeconds(seconds) : null;

    public static DistanceSource Of(string path) => new(path, MdFile.Accepts(path) ? MdFile.Read(path) : null);

    public (Instance Instance, Reading Reading) Read(DistanceFileOptions options) =>
        Job?.ReadInstance(options) ?? DistanceFile.ReadWithAccount(Path, options);
}
