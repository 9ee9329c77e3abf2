using Espalier.Proteins.Chemistry;

namespace Espalier.Proteins;

/// <summary>How hard to try, and how many models to keep.</summary>
public sealed record FoldOptions
{
    internal const int MaxAttempts = 1_000_000;

    /// <summary>The number of models to keep: the attempts with the lowest target. Default: 10.</summary>
    public int Models { get; init; } = 10;

    /// <summary>The number of attempts, at least <see cref="Models"/>. Default: twice that, and at least 20.</summary>
    public int? Attempts { get; init; }

    /// <summary>The seed of the random choices. Default: 1.</summary>
    public long Seed { get; init; } = 1;

    /// <summary>The number of threads, on which the result does not depend. Default: all cores.</summary>
    public int? Threads { get; init; }

    /// <summary>When to stop, and keep the attempts that are finished. Default: never.</summary>
    public TimeSpan? TimeLimit { get; init; }

    /// <summary>Whether φ and ψ are drawn to those of crystal structures.</summary>
    internal bool UsesRamachandran { get; init; } = true;

    /// <summary>The symmetry that the chains must have, if any.</summary>
    internal Symmetry? Symmetry { get; init; }

    internal int AttemptCount => Attempts ?? (int)Math.Clamp(2L * Models, 20, MaxAttempts);

    internal void Validate()
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(Models, 1);
        ArgumentOutOfRangeException.ThrowIfLessThan(AttemptCount, Models, nameof(Attempts));
        ArgumentOutOfRangeException.ThrowIfGreaterThan(AttemptCount, MaxAttempts, nameof(Attempts));
        ArgumentOutOfRangeException.ThrowIfLessThan(Threads ?? 1, 1, nameof(Threads));
        ArgumentOutOfRangeException.ThrowIfLessThan(TimeLimit ?? TimeSpan.Zero, TimeSpan.Zero, nameof(TimeLimit));
    }
}
