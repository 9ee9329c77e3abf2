using Espalier.Formats;
using Espalier.Formats.Distances;
using Espalier.Formats.Solutions;
using Espalier.Proteins;

namespace Espalier.Cli.MdJeep;

/// <summary>A file of distances as the user named it, which may be an MDfile that names them in turn.</summary>
internal sealed class DistanceSource
{
    private readonly MdFile? job;

    private DistanceSource(string path, MdFile? job)
    {
        Path = path;
        this.job = job;
    }

    public string Path { get; }

    /// <summary>The file that holds the distances.</summary>
    public string InstancePath => job?.InstancePath ?? Path;

    /// <summary>The file, and those that it names.</summary>
    public string?[] Files => [Path, job?.InstancePath, job?.StartPoint];

    public TimeSpan? TimeLimit => job?.MaxTime is double seconds ? TimeSpan.FromSeconds(seconds) : null;

    public static bool IsJob(string path) => MdFile.Accepts(path);

    public static DistanceSource Of(string path) => IsJob(path) ? OfJob(path) : new(path, job: null);

    /// <summary>Reads an MDfile of any name.</summary>
    public static DistanceSource OfJob(string path) => new(path, MdFile.Read(path));

    public Instance Read(DistanceFileOptions options) => job?.ReadInstance(options) ?? DistanceFile.Read(Path, options);

    /// <summary>The options that an MDfile sets, or the command's defaults without one.</summary>
    public SolverOptions OptionsFor(Instance instance) => new()
    {
        Hand = NaturalHand.For(instance),
        StartPoint = job is { Refines: true } ? StartPointReader.Read(job.StartPoint!, instance) : null,
        Tolerance = job?.Tolerance,
    };
}
