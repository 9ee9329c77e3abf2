namespace Espalier.Reports.Pages;

/// <summary>Points that stand out for one reason.</summary>
internal sealed record Marks(MarkKind Kind, IReadOnlyList<int> Points);

/// <summary>A reason to mark a point. Each has a shape of its own, so that colour is never the only sign.</summary>
/// <param name="Name">What the style sheet and the 3D view call it.</param>
/// <param name="Meaning">Its words in the legend.</param>
/// <param name="Ink">Its colour.</param>
/// <param name="Corners">Its outline about the point, for a radius of 1, with y running down.</param>
internal sealed record MarkKind(string Name, string Meaning, Ink Ink, IReadOnlyList<(double X, double Y)> Corners)
{
    public static readonly MarkKind Anchor =
        new("anchors", "anchor (position given)", Ink.Contrast, [(0, -1), (0.9, 0.6), (-0.9, 0.6)]);

    public static readonly MarkKind Ambiguous =
        new("ambiguous", "ambiguous (fits elsewhere too)", Ink.Accent, [(0, -1), (1, 0), (0, 1), (-1, 0)]);

    /// <summary>A symmetry vertex.</summary>
    public static readonly MarkKind Flip = new(
        "flips", "the chain can flip from here on", Ink.Text, [(-0.7, -0.7), (0.7, -0.7), (0.7, 0.7), (-0.7, 0.7)]);

    /// <summary>The shape at each of the centres, as one element.</summary>
    public Html Draw(IEnumerable<Spot> centres, double radius)
    {
        string outlines = string.Concat(centres.Select(OutlineAt));
        return Html.Of($"<path class=\"mark {Name}\" style=\"color:{Ink.Css}\" d=\"{outlines}\"/>");

        string OutlineAt(Spot centre) =>
            $"M{string.Join(' ', Corners.Select(corner => centre.Moved(radius * corner.X, radius * corner.Y)))}z";
    }
}
