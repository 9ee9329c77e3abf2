namespace Espalier.Runs;

/// <summary>A distance that a search could not meet.</summary>
/// <param name="Depth">How far the search had come.</param>
/// <param name="Edge">The distance.</param>
/// <param name="Length">The nearest length that it reached.</param>
internal readonly record struct DeadEnd(int Depth, Edge Edge, double Length)
{
    public double Miss => Edge.Violation(Length);

    public bool TellsMoreThan(DeadEnd? other) =>
        other is not DeadEnd known || Depth > known.Depth || (Depth == known.Depth && Miss < known.Miss);
}

/// <summary>
/// What a search has learnt from its failures: enough to say whether finding nothing proves anything.
/// </summary>
internal sealed class Evidence
{
    /// <summary>The deepest dead end, and of those the nearest miss.</summary>
    public DeadEnd? Deepest { get; private set; }

    public long DeadEnds { get; private set; }

    /// <summary>Whether a branch was dropped that might hold a solution within the tolerance.</summary>
    public bool HasDoubt { get; set; }

    /// <summary>Whether a branch was dropped that probably holds solutions, so that a listing may lack some.</summary>
    public bool HasGap { get; set; }

    public void Record(DeadEnd deadEnd)
    {
        DeadEnds++;
        Deepest = deadEnd.TellsMoreThan(Deepest) ? deadEnd : Deepest;
    }

    public void Include(Evidence other)
    {
        DeadEnds += other.DeadEnds;
        HasDoubt |= other.HasDoubt;
        HasGap |= other.HasGap;
        Deepest = other.Deepest?.TellsMoreThan(Deepest) == true ? other.Deepest : Deepest;
    }
}
