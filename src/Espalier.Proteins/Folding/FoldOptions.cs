using Espalier.Proteins.Chemistry;

namespace Espalier.Proteins;

/// <summary>How hard to try, and how many models to keep.</summary>
public sealed record FoldOptions
{
    /// <summary>The most attempts of one fold.</summary>
    public const int MaxAttempts = 1_000_000;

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

    /// <summary>Whether φ and ψ are drawn to those of crystal structures. Default: true.</summary>
    public bool UsesRamachandran { get; init; } = true;

    /// <summary>The point group that like chains must have, such as C2, C3 or D2. Default: none.</summary>
    public string? Symmetry { get; init; }

    internal int AttemptCount => Attempts ?? (int)Math.Clamp(2L * Models, 20, MaxAttempts);

    internal PointGroup? Group => Symmetry is null
        ? null
        : PointGroup.Parse(Symmetry)
            ?? throw new ArgumentException($"a symmetry is C2, C3, D2 and so on, not '{Symmetry}'");

    /// <summary>Refuses options that could not fold these restraints, as folding would at its start.</summary>
    /// <exception cref="ArgumentException">A number is out of range, or the chains lack the symmetry.</exception>
    public void Validate(RestraintSet restraints)
    {
        ArgumentNullException.ThrowIfNull(restraints);
        ArgumentOutOfRangeException.ThrowIfLessThan(Models, 1);
        ArgumentOutOfRangeException.ThrowIfLessThan(AttemptCount, Models, nameof(Attempts));
        ArgumentOutOfRangeException.ThrowIfGreaterThan(AttemptCount, MaxAttempts, nameof(Attempts));
        ArgumentOutOfRangeException.ThrowIfLessThan(Threads ?? 1, 1, nameof(Threads));
        ArgumentOutOfRangeException.ThrowIfLessThan(TimeLimit ?? TimeSpan.Zero, TimeSpan.Zero, nameof(TimeLimit));
        ArgumentOutOfRangeException.ThrowIfGreaterThan(Threads ?? 1, Limits.MaxThreads, nameof(Threads));
        if (Group?.ObjectionTo(restraints.Molecule) is string objection)
        {
            throw new ArgumentException($"the symmetry {objection}");
        }
    }
}
