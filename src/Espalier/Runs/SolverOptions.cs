using Espalier.Runs;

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

    /// <summary>Whether a best fit only lists its outliers, and so is plain weighted least squares.</summary>
    public bool KeepsOutliers { get; init; }

    /// <summary>Whether a best fit gives <see cref="FitReport.StandardDeviations"/>.</summary>
    public bool WantsUncertainty { get; init; }

    /// <summary>The ranges that a best fit must keep to; at most one for each axis.</summary>
    public IReadOnlyList<AxisBound> Bounds { get; init; } = [];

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

    /// <summary>Whether K is only a default, so that the summary should remark on a flat solution.</summary>
    public bool IsDimensionAssumed { get; init; }

    /// <summary>
    /// Whether the result keeps what only a report shows: the first sixteen solutions, or the uncertainty of a best
    /// fit of moderate size.
    /// </summary>
    public bool IsForReport { get; init; }

    /// <summary>Receives progress during long searches.</summary>
    public IProgress<WorkProgress>? Progress { get; init; }

    /// <summary>Receives each warning as it arises. The result has them too.</summary>
    public Action<string>? OnWarning { get; init; }

    /// <summary>
    /// Positive for the half of the tree whose first free sign is +, negative for its mirror image, 0 for both.
    /// </summary>
    internal int MirrorHalf { get; init; }

    /// <summary>Where a shard goes on from. The search brings it up to date.</summary>
    internal Checkpoint? Checkpoint { get; init; }

    /// <summary>For a best fit; of vertices that are no anchors.</summary>
    internal IReadOnlyList<HeldCoordinate> HeldCoordinates { get; init; } = [];

    /// <summary>The options as a search takes them, in which only a whole position is an anchor.</summary>
    internal SolverOptions WithWholeAnchors()
    {
        if (!BestFit || Anchors.Count == 0)
        {
            return this;
        }

        ILookup<bool, Anchor> byWholeness = Anchors.ToLookup(anchor => !anchor.Position.Any(double.IsNaN));
        IEnumerable<HeldCoordinate> held = byWholeness[false]
            .SelectMany(row => row.Position.Select((value, axis) => new HeldCoordinate(row.Vertex, axis, value)))
            .Where(coordinate => !double.IsNaN(coordinate.Value));
        return this with { Anchors = [.. byWholeness[true]], HeldCoordinates = [.. HeldCoordinates, .. held] };
    }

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
        ValidateFit(instance);
        ValidateAnchors(instance);
    }

    private void ValidateFit(Instance instance)
    {
        ArgumentNullException.ThrowIfNull(Bounds);
        Require(
            BestFit || this is { KeepsOutliers: false, WantsUncertainty: false, Bounds.Count: 0 },
            "Only a best fit has bounds, outliers and uncertainty.");
        for (int i = 0; i < Bounds.Count; i++)
        {
            (int axis, double min, double max) = Bounds[i];
            Require(
                (uint)axis < instance.Dimension && Bounds.Count(other => other.Axis == axis) == 1,
                "Each bound must have an axis of its own, within the dimension.");
            Require(min <= max && min <= Limits.MaxLength && max >= -Limits.MaxLength, "A bound leaves no room.");
        }
    }

    private void ValidateAnchors(Instance instance)
    {
        if (Anchors.Count == 0)
        {
            return;
        }

        // The distances between anchors join the instance, and so have its limit.
        double maxCoordinate = Limits.MaxLength / (2 * instance.Dimension);
        Require(
            Anchors.DistinctBy(anchor => anchor.Vertex).Count() == Anchors.Count && Anchors.All(IsSound),
            "Anchors must be distinct vertices, each with K finite coordinates. Only a best fit takes NaN for some.");

        bool IsSound(Anchor anchor) =>
            (uint)anchor.Vertex < instance.VertexCount
            && anchor.Position.Count == instance.Dimension
            && anchor.Position.All(value => Math.Abs(value) <= maxCoordinate || (BestFit && double.IsNaN(value)));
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
