using Espalier.Proteins.Folding;

namespace Espalier.Proteins;

/// <summary>Why folding ended.</summary>
public enum FoldStatus
{
    /// <summary>Every attempt was made.</summary>
    Finished,

    /// <summary>The time limit passed first.</summary>
    TimedOut,

    /// <summary>The caller cancelled it.</summary>
    Interrupted,
}

/// <summary>The outcome of folding. However it ended, it holds only whole models.</summary>
public sealed class FoldResult
{
    internal FoldResult(FoldOptions options, FoldOutcome outcome, Ensemble? ensemble)
    {
        Options = options;
        Status = outcome.Status;
        Attempts = outcome.Attempts;
        Shortfall = outcome.Shortfall;
        Targets = [.. outcome.Best.Select(best => best.Target)];
        Ensemble = ensemble;
    }

    /// <summary>Why folding ended.</summary>
    public FoldStatus Status { get; }

    /// <summary>The number of attempts that were finished.</summary>
    public int Attempts { get; }

    /// <summary>The target function of each model kept, lowest first. It compares models of one protein only.</summary>
    public IReadOnlyList<double> Targets { get; }

    /// <summary>
    /// The models, best first, and how well they meet the restraints. Null if no attempt was finished.
    /// </summary>
    public Ensemble? Ensemble { get; }

    /// <summary>
    /// Whether the attempts agree: no model's target is above 1.5 times the best plus 5, and at least a third of the
    /// residues are ordered. If not, more attempts or more restraints are needed.
    /// </summary>
    public bool IsConverged =>
        Ensemble is not null
        && Targets[^1] <= 1.5 * Targets[0] + 5
        && 3 * Ensemble.Residues.Count(residue => residue.IsOrdered) >= Ensemble.Residues.Count;

    internal FoldOptions Options { get; }

    /// <inheritdoc cref="FoldOutcome.Shortfall"/>
    internal string? Shortfall { get; }

    /// <summary>Null only if the command was stopped while it read them.</summary>
    internal RestraintSet? Restraints { get; init; }

    internal TimeSpan Elapsed { get; init; }
}
