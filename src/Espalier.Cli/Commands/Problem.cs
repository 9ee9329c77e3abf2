using Espalier.Cli.MdJeep;
using Espalier.Formats;

namespace Espalier.Cli.Commands;

/// <summary>All that is read for a search: the instance, and what is asked of it.</summary>
internal sealed record Problem(Instance Instance, SolverOptions Options)
{
    /// <summary>Reads the distances, with the options that an MDfile sets, or the defaults without one.</summary>
    public static Problem Read(DistanceSource source, DistanceFileOptions options)
    {
        Instance instance = source.Read(options);
        return new Problem(instance, source.OptionsFor(instance));
    }
}
