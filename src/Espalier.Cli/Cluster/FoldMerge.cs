using System.Diagnostics;
using Espalier.Formats;
using Espalier.Formats.Restraints;
using Espalier.Proteins;
using Espalier.Proteins.Folding;

namespace Espalier.Cli.Cluster;

/// <summary>Joins the shards of <c>fold</c>, on the molecule that their format was written for.</summary>
internal sealed class FoldMerge
{
    private readonly long started = Stopwatch.GetTimestamp();
    private readonly ShardSet shards;
    private readonly FoldOptions options;

    public FoldMerge(ShardSet shards, string[] paths, RestraintFileOptions reading, FoldOptions options)
    {
        bool isFormat1 = shards.Usual.Format == 1;
        this.shards = shards;
        this.options = isFormat1 ? options with { UsesRamachandran = false } : options;
        Restraints =
            Deposition.Read(paths, reading).Resolve(reading.ForResolving() with { IsForFormat1 = isFormat1 });
    }

    public RestraintSet Restraints { get; }

    /// <summary>What one run of all the attempts would have come to.</summary>
    public FoldResult Join()
    {
        FoldOutcome outcome = FoldOutcome.Join([.. FoldPart.Read(shards.Records, Restraints)], options.Models);
        if (shards.Shortfall is string shortfall)
        {
            outcome = outcome with { Status = FoldStatus.TimedOut, Shortfall = shortfall };
        }

        return ProteinFolder.Finish(Restraints, options, outcome, started);
    }
}
