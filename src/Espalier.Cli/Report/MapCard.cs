using OxyPlot;

namespace Espalier.Cli.Report;

/// <summary>The map of the pairs whose distance is known, as a picture of bounded size however many they are.</summary>
internal sealed class MapCard(int count, string noun)
{
    private const int MostCells = 240, MostMarked = 200;

    /// <summary>A picture cannot follow the theme, so this blue is one that shows on both light and dark.</summary>
    private static readonly OxyColor Known = OxyColor.FromRgb(58, 134, 214);

    private readonly OxyColor[,] pixels = new OxyColor[Math.Min(count, MostCells), Math.Min(count, MostCells)];

    private int Cells => pixels.GetLength(0);

    public void Add(int u, int v) => pixels[CellOf(u), Cells - 1 - CellOf(v)] = pixels[CellOf(v), Cells - 1 - CellOf(u)] = Known;

    /// <summary>The card, with the given pairs, worst first, marked as violated.</summary>
    public Html Render(IReadOnlyList<(int U, int V)> violated)
    {
        var scale = new Scale($"{noun} (position in the order)", 0.5, count + 0.5) { FinestStep = 1 };
        var plot = new Plot(scale, scale) { IsSquare = true };
        plot.AddPicture(pixels);
        plot.AddDots(
            violated.Take(MostMarked).SelectMany<(int U, int V), DataPoint>(pair =>
                [new(pair.U + 1, pair.V + 1), new(pair.V + 1, pair.U + 1)]),
            Ink.Bad,
            2.8);
        string caption = "One mark for each pair with a distance."
            + (count > Cells ? $" A cell is {(double)count / Cells:#,0.#} wide, and filled if any pair in it is known." : "")
            + (violated.Count > MostMarked ? $" The worst {MostMarked} of {violated.Count:N0} violations are marked." : "");
        Html violatedKey = violated.Count > 0 ? Card.Key(Ink.Bad, "violated") : Html.Empty;
        return Card.Figure("map", "Known distances", plot, caption, Card.Key(Ink.Main, "known"), violatedKey);
    }

    private int CellOf(int position) => (int)((long)position * Cells / count);
}
