using OxyPlot;

namespace Espalier.Reports.Pages;

/// <summary>The matrix of the pairs whose distance is known, as a picture of bounded size.</summary>
internal sealed class PairsCard
{
    private const int MaxCells = 240, MaxMarked = 200;

    /// <summary>A picture cannot follow the theme, so this blue is one that shows on both light and dark.</summary>
    private static readonly OxyColor Known = OxyColor.FromRgb(58, 134, 214);

    private readonly Scale scale;
    private readonly int count;
    private readonly int cells;
    private readonly OxyColor[,] pixels;

    /// <summary>An empty matrix, on a scale that gives each vertex one unit.</summary>
    public PairsCard(Scale scale)
    {
        this.scale = scale;
        count = (int)(scale.Max - scale.Min);
        cells = Math.Min(count, MaxCells);
        pixels = new OxyColor[cells, cells];
    }

    public void Add(int u, int v) =>
        pixels[CellOf(u), cells - 1 - CellOf(v)] = pixels[CellOf(v), cells - 1 - CellOf(u)] = Known;

    /// <summary>The card, with the given pairs, worst first, marked as violated.</summary>
    public Html Render(IReadOnlyList<(int U, int V)> violated)
    {
        var plot = new Plot(scale, scale) { IsSquare = true };
        plot.AddPicture(pixels);
        plot.AddDots(violated.Take(MaxMarked).SelectMany(p => new[] { At(p.U, p.V), At(p.V, p.U) }), Ink.Bad, 2.8);
        string caption = "One mark for each pair with a distance."
            + (count > cells ? $" A cell is {(double)count / cells:#,0.##} wide, and filled by any pair in it." : "")
            + (violated.Count > MaxMarked ? $" Only the worst {MaxMarked} violations are marked." : "");
        Html violatedKey = violated.Count > 0 ? Card.Key(Ink.Bad, "violated") : Html.Empty;
        return Card.Figure("pairs", "Known distances", plot, caption, Card.Key(Ink.Main, "known"), violatedKey);
    }

    private DataPoint At(int u, int v) => new(scale.Min + u + 0.5, scale.Min + v + 0.5);

    private int CellOf(int position) => (int)((long)position * cells / count);
}
