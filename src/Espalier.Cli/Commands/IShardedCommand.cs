using System.CommandLine;
using Espalier.Cli.Cluster;

namespace Espalier.Cli.Commands;

/// <summary>A command whose work can be split with <c>--shard</c> and joined again.</summary>
internal interface IShardedCommand
{
    /// <summary>Every file that a job reads. A null is one that it does not name.</summary>
    string?[] InputsOf(ParseResult job);

    /// <summary>Refuses a job that is bound to fail, before it waits in a queue.</summary>
    void Check(ParseResult job);

    /// <summary>Ends the job as one run would have, from its finished parts. Returns the exit code.</summary>
    int Merge(ParseResult job, ShardSet shards, Destination destination);
}
