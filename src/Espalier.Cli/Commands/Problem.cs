using Espalier.Formats;
using Espalier.Formats.Distances;
using Espalier.Formats.Solutions;
using Espalier.Proteins;

namespace Espalier.Cli.Commands;

/// <summary>All that is read for a search: the instance, how it was read, and what is asked of it.</summary>
internal sealed record Problem(Instance Instance, Reading Reading, SolverOptions Options)
{
    /// <summary>Reads the distances, with the options that an MDfile sets, or the defaults without one.</summary>
    public static Problem Read(DistanceSource source, DistanceFileOptions options)
    {
        (Instance instance, Reading reading) = source.Read(options);
        string? start = source.Job is { Refines: true } job ? job.StartPoint : null;
        return new Problem(instance, reading, new SolverOptions
        {
            Hand = NaturalHand.For(instance),
            StartPoint = start is null ? null : StartPointReader.Read(start, instance),
            Tolerance = source.Job?.Tolerance,
        });
    }
}
