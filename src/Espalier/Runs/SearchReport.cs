using System.Numerics;
using Espalier.Verification;

namespace Espalier.Runs;

/// <summary>Why a search ended. Of several parts of one search, the latest in this list speaks for the whole.</summary>
internal enum Ending
{
    /// <summary>It went through its whole tree.</summary>
    Exhausted,

    /// <summary>It had all the solutions that were asked for.</summary>
    Satisfied,

    /// <summary>It went through the orbit of one solution that a heuristic had found.</summary>
    Reflected,

    /// <summary>It used up its work.</summary>
    GaveUp,

    /// <summary>It did not start, as it cannot do what was asked.</summary>
    Declined,

    /// <summary>It made a best fit.</summary>
    Fitted,

    /// <summary>The output could hold no more solutions.</summary>
    OutputFull,

    OutOfTime,

    Interrupted,
}

/// <summary>The dead end that a search came to last on its way down.</summary>
/// <param name="Depth">How far the search had come.</param>
/// <param name="Violation">By how much it missed a distance there.</param>
/// <param name="Description">That distance and the nearest length reached, in a sentence.</param>
internal sealed record Obstacle(int Depth, double Violation, string Description);

/// <summary>
/// What a search did. It draws no conclusion: that is for the verdict alone. The reports of a job's shards add up to
/// that of the whole.
/// </summary>
internal sealed record SearchReport(Ending Ending)
{
    /// <summary>The solutions that were verified, and listed or counted.</summary>
    public BigInteger Solutions { get; init; }

    /// <summary>The branches that were dropped with no proof that they hold no solution.</summary>
    public long Doubts { get; init; }

    /// <summary>Whether the tolerance lets some solution move so far that it may stand for several.</summary>
    public bool IsBlurred { get; init; }

    public Obstacle? Obstacle { get; init; }

    /// <summary>The vertex, in the user's order, near which a contradiction is likeliest.</summary>
    public int? Suspect { get; init; }

    /// <summary>Distances that provably cannot all hold.</summary>
    public Contradiction? Contradiction { get; init; }

    /// <summary>What else the method has to say of its result, in a sentence.</summary>
    public string? Remark { get; init; }

    /// <summary>The nodes that a tree search kept on each level.</summary>
    public IReadOnlyList<long>? NodesPerLevel { get; init; }

    /// <summary>Whether it was a shard's, and does not know if other shards have solutions.</summary>
    public bool IsOfShardAlone { get; init; }

    /// <summary>The tolerance that all this holds for, if that is not the run's relaxed one.</summary>
    public double? Tolerance { get; init; }

    /// <summary>Whether one run that found nothing would have gone on to a wider tolerance.</summary>
    public bool HasToleranceLeft { get; init; }

    /// <summary>
    /// The largest error in any solution that was verified in full, whether it was listed or only counted.
    /// </summary>
    public double MaxError { get; init; }

    public VertexOrder Order { get; init; }

    /// <summary>Why the order is not a DMDGP one, if it is not.</summary>
    public string? OrderDefect { get; init; }

    /// <summary>The coordinates that came nearest to a solution.</summary>
    public Embedding? BestAttempt { get; init; }

    public FitReport? Fit { get; init; }

    /// <summary>The groups, in the user's order, that were found to have another place.</summary>
    public IReadOnlyList<AmbiguousGroup> Ambiguous { get; init; } = [];

    /// <summary>Whether those include all that the free hinges move, and no vertex had two places besides.</summary>
    public bool KnowsAmbiguous { get; init; }

    /// <summary>If there is no solution, more dimensions than K in which one was verified.</summary>
    public int? HigherDimension { get; init; }

    /// <summary>1 or 2, if the solution was seen to lie on a line or in a plane.</summary>
    public int? LowerDimension { get; init; }

    /// <summary>Whether no branch that could hold a solution was left out.</summary>
    public bool IsExhaustive => Ending == Ending.Exhausted && Doubts == 0;

    public static SearchReport operator +(SearchReport first, SearchReport second) =>
        first with
        {
            Ending = (Ending)Math.Max((int)first.Ending, (int)second.Ending),
            Solutions = first.Solutions + second.Solutions,
            Doubts = first.Doubts + second.Doubts,
            IsBlurred = first.IsBlurred || second.IsBlurred,
            Obstacle = new[] { first.Obstacle, second.Obstacle }
                .OfType<Obstacle>()
                .MaxBy(obstacle => (obstacle.Depth, -obstacle.Violation)),
            MaxError = Math.Max(first.MaxError, second.MaxError),
            Contradiction = first.Contradiction ?? second.Contradiction,
            Remark = first.Remark ?? second.Remark,
            Ambiguous = first.Ambiguous.Count > 0 ? first.Ambiguous : second.Ambiguous,
            NodesPerLevel = first.NodesPerLevel is { } some && second.NodesPerLevel is { } more
                ? [.. some.Zip(more, (a, b) => a + b)]
                : null,
        };
}
