namespace Espalier.Heuristic.Sampling;

/// <summary>One way to add a vertex to a partial solution.</summary>
/// <param name="Parent">The partial solution.</param>
/// <param name="Choice">The closing reflections to apply first, one bit each.</param>
/// <param name="At">Where the brancher keeps the vertex's position.</param>
/// <param name="Added">The penalty that it adds.</param>
internal readonly record struct Candidate(Node Parent, ulong Choice, int At, double Added) : IComparable<Candidate>
{
    public int CompareTo(Candidate other) =>
        (Parent.Penalty + Added, At).CompareTo((other.Parent.Penalty + other.Added, other.At));
}
