namespace Espalier;

/// <summary>The ways to search.</summary>
public enum SolverMethod
{
    /// <summary>The best method for the instance.</summary>
    Auto,

    /// <summary>The paper's Algorithm 1. It visits the whole tree to list or count, and counts its nodes.</summary>
    BranchAndPrune,
}

/// <summary>What the solver is asked for. Mirror images count as separate solutions.</summary>
public sealed record SolverOptions
{
    /// <summary>The most solutions to find, or null for all. The default is one.</summary>
    public long? Limit { get; init; } = 1;

    /// <summary>Counts all solutions, and lists none.</summary>
    public bool CountOnly { get; init; }

    /// <summary>Draws this many distinct solutions, uniformly at random, in place of the first ones.</summary>
    public int? Sample { get; init; }

    /// <summary>How to search.</summary>
    public SolverMethod Method { get; init; }

    /// <summary>
    /// The largest violation allowed on any one distance, or null for one that suits the data's unit and digits.
    /// </summary>
    public double? Tolerance { get; init; }

    /// <summary>Given positions: the first K vertices, as the paper's x′, or any others.</summary>
    public IReadOnlyList<Anchor> Anchors { get; init; } = [];

    /// <summary>
    /// Says which of two mirror images should come first: positive for the one that it is given, negative for the
    /// other, and zero if it cannot tell. Not used with anchors.
    /// </summary>
    public Func<Embedding, int>? Hand { get; init; }

    /// <summary>Torsion ranges in three dimensions, which every solution must meet to a tenth of a degree.</summary>
    public IReadOnlyList<TorsionRange> Torsions { get; init; } = [];

    /// <summary>Asks for the coordinates that fit noisy distances best, and not for ones that meet them.</summary>
    public bool BestFit { get; init; }

    /// <summary>Coordinates to refine before anything else is tried. Unlike anchors, they may move.</summary>
    public Embedding? StartPoint { get; init; }

    /// <summary>The spacing of the samples on an interval's arc, or null for one that suits the data.</summary>
    public double? Resolution { get; init; }

    /// <summary>
    /// The least RMSD between two solutions out of a continuum, or null for a tenth of the data's unit: 0.1 Å for a
    /// protein.
    /// </summary>
    public double? MinRmsd { get; init; }

    /// <summary>When to stop, with what has been found.</summary>
    public TimeSpan? TimeLimit { get; init; }

    /// <summary>The number of threads, or null for all cores. The result does not depend on it.</summary>
    public int? Threads { get; init; }

    /// <summary>The seed of every random choice.</summary>
    public long Seed { get; init; } = 1;

    /// <summary>The part of the work to do.</summary>
    public Shard Shard { get; init; }

    /// <summary>The most bytes that one meet-in-the-middle join may hold. With less it works in more blocks.</summary>
    public long MemoryLimit { get; init; } = 512L << 20;

    /// <summary>Receives progress during long searches.</summary>
    public IProgress<WorkProgress>? Progress { get; init; }

    /// <summary>Receives each warning as it arises. The result has them too.</summary>
    public Action<string>? OnWarning { get; init; }

    /// <summary>
    /// Positive for the half of the tree whose first free sign is +, negative for its mirror image, 0 for both.
    /// </summary>
    internal int MirrorHalf { get; init; }

    /// <summary>Whether a best fit only lists its suspects, and so is plain weighted least squares.</summary>
    internal bool KeepsOutliers { get; init; }

    /// <summary>Whether a best fit gives <see cref="FitReport.Covariances"/>.</summary>
    internal bool WantsUncertainty { get; init; }

    /// <summary>For a best fit; at most one for each axis.</summary>
    internal IReadOnlyList<AxisBound> Bounds { get; init; } = [];

    /// <summary>For a best fit; of vertices that are no anchors.</summary>
    internal IReadOnlyList<HeldCoordinate> HeldCoordinates { get; init; } = [];

    /// <summary>Whether K is only a default, so that a flat solution is worth remarking on.</summary>
    internal bool IsDimensionAssumed { get; init; }

    internal void Validate(Instance instance)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(Limit ?? 1, 1, nameof(Limit));
        ArgumentOutOfRangeException.ThrowIfLessThan(Sample ?? 1, 1, nameof(Sample));
        ArgumentOutOfRangeException.ThrowIfLessThan(Threads ?? 1, 1, nameof(Threads));
        ArgumentOutOfRangeException.ThrowIfGreaterThan(Threads ?? 1, Limits.MaxThreads, nameof(Threads));
        ArgumentOutOfRangeException.ThrowIfLessThan(MemoryLimit, 1 << 20, nameof(MemoryLimit));
        ArgumentNullException.ThrowIfNull(Anchors);
        Require(Tolerance is null or (> 0 and < double.PositiveInfinity), "The tolerance must be a positive number.");
        Require(Sample is null || (!CountOnly && Shard.Count == 1), "A sample cannot be counted or split into shards.");
        ValidateMeasured(instance);
    }

    private void ValidateMeasured(Instance instance)
    {
        ArgumentNullException.ThrowIfNull(Torsions);
        Require(Resolution is null or > 0, "The resolution must be a positive number.");
        Require(MinRmsd is null or >= 0, "The least RMSD must not be negative.");
        Require(
            !BestFit || this is { Limit: 1, CountOnly: false, Sample: null, Shard.Count: 1 },
            "There is one best fit, and it cannot be split into shards.");
        Require(
            StartPoint is null || double.IsFinite(Verifier.Check(instance, StartPoint).MaxError),
            "The start point must be finite.");
        Require(Torsions.Count == 0 || instance.Dimension == 3, "Torsions need three dimensions.");
        for (int i = 0; i < Torsions.Count; i++)
        {
            if (Torsions[i].Flaw(instance.VertexCount) is string need)
            {
                throw new ArgumentException($"Torsion {i} needs {need}.");
            }
        }
    }

    private static void Require(bool condition, string message)
    {
        if (!condition)
        {
            throw new ArgumentException(message);
        }
    }
}
