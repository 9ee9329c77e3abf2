namespace Espalier.Formats.Solutions;

/// <summary>What a start file gives: whole positions, and single coordinates of other points.</summary>
internal sealed record GivenPositions(IReadOnlyList<Anchor> Anchors, IReadOnlyList<HeldCoordinate> HeldCoordinates)
{
    public static GivenPositions None => new([], []);

    /// <summary>Sorts out rows in which an unknown coordinate is NaN.</summary>
    public static GivenPositions Of(List<Anchor> rows)
    {
        ILookup<bool, Anchor> byWholeness = rows.ToLookup(row => !row.Position.Any(double.IsNaN));
        IEnumerable<HeldCoordinate> held = byWholeness[false]
            .SelectMany(row => row.Position.Select((value, axis) => new HeldCoordinate(row.Vertex, axis, value)))
            .Where(coordinate => !double.IsNaN(coordinate.Value));
        return new GivenPositions([.. byWholeness[true]], [.. held]);
    }
}
