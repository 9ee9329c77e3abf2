namespace Espalier.Exact.Proof;

/// <summary>How well a position meets its distances, from best to worst.</summary>
internal enum Feasibility
{
    /// <summary>Within the tolerance.</summary>
    Feasible,

    /// <summary>Outside it by no more than rounding error can explain, so that polishing may mend it.</summary>
    Marginal,

    /// <summary>Wrong as it stands, but moving the other distances within the tolerance might make it fit.</summary>
    Doubtful,

    /// <summary>No such move can make it fit.</summary>
    Infeasible,
}

/// <summary>What a branch has met on its way down, which must be settled before it counts as a solution.</summary>
[Flags]
internal enum Caveats : byte
{
    None = 0,

    /// <summary>It has a <see cref="Feasibility.Marginal"/> position.</summary>
    Marginal = 1,

    /// <summary>It has a <see cref="Feasibility.Doubtful"/> position.</summary>
    Doubtful = 2,

    /// <summary>It has a vertex that the tolerance may flatten, and stands for both sides of that.</summary>
    NearlyFlat = 4,

    /// <summary>The tolerance does not hold it in place, or apart from another branch.</summary>
    Blurred = 8,

    /// <summary>It has ended.</summary>
    Pruned = 16,
}

internal static class FeasibilityExtensions
{
    public static Feasibility OrWorse(this Feasibility one, Feasibility other) => other > one ? other : one;

    public static Caveats ToCaveats(this Feasibility feasibility) => feasibility switch
    {
        Feasibility.Feasible => Caveats.None,
        Feasibility.Marginal => Caveats.Marginal,
        Feasibility.Doubtful => Caveats.Doubtful,
        _ => Caveats.Pruned,
    };

    public static bool NeedRefining(this Caveats caveats) => (caveats & (Caveats.Marginal | Caveats.Doubtful)) != 0;
}
