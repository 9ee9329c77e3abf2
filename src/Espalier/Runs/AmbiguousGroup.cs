namespace Espalier;

/// <summary>Vertices that can move together to another place, where the distances are met as well.</summary>
public sealed class AmbiguousGroup
{
    /// <summary>The most vertices that a group names, and the most groups that a result has.</summary>
    internal const int MaxNamed = 100, MaxGroups = 1000;

    internal AmbiguousGroup(IEnumerable<int> vertices, int count)
    {
        Vertices = [.. vertices.Take(MaxNamed).Order()];
        Count = count;
    }

    /// <summary>The positions of the vertices, ascending; of more than a hundred, only so many.</summary>
    public IReadOnlyList<int> Vertices { get; }

    /// <summary>How many vertices move.</summary>
    public int Count { get; }
}
