namespace Espalier.Reports.Pages;

/// <summary>Lines that are drawn alike.</summary>
/// <param name="Style">Their classes in the style sheet.</param>
/// <param name="Meaning">Their words in the legend.</param>
/// <param name="Pairs">Their ends.</param>
internal sealed record ResidualBand(string Style, string Meaning, IReadOnlyList<(int U, int V)> Pairs);

/// <summary>Sorts the lines of a fit's map by the sign and the size of their residuals.</summary>
internal static class ResidualBands
{
    /// <summary>Where the distances are too many to draw, so many of the largest residuals still are.</summary>
    private const int MaxLines = 300;

    /// <summary>The map with its links replaced by bands. Marked distances stay red, and are in none.</summary>
    public static Scene WithResiduals(this Scene map, Instance instance, ShownModel fit)
    {
        HashSet<(int, int)> marked = [.. fit.MarkedPairs];
        (int U, int V, double Residual)[] lines =
        [
            .. from edge in instance.Edges.ToArray()
               where !marked.Contains((edge.U, edge.V))
               let length = fit.Embedding.Distance(edge.U, edge.V)
               select (edge.U, edge.V, length - Math.Clamp(length, edge.Lower, edge.Upper)),
        ];
        double rms = Math.Sqrt(lines.Sum(line => line.Residual * line.Residual) / Math.Max(lines.Length, 1));
        if (rms <= Tolerances.Of(instance).Strict)
        {
            return map;
        }

        var step = RoundLength.AtLeast(0.7 * rms);
        double small = step.Value, large = 2 * small;
        if (map.Links.Count == 0)
        {
            lines = [.. lines.OrderByDescending(line => Math.Abs(line.Residual)).Take(MaxLines)];
            map = map.Noting($"Only the {lines.Length} that fit worst are.");
        }

        ResidualBand[] bands =
        [
            BandOf("close", $"within {step.Format(small)}", residual => Math.Abs(residual) <= small),
            BandOf("longer", "longer than given", residual => residual > small && residual <= large),
            BandOf("longer far", $"longer by over {step.Format(large)}", residual => residual > large),
            BandOf("shorter", "shorter than given", residual => -residual > small && -residual <= large),
            BandOf("shorter far", $"shorter by over {step.Format(large)}", residual => -residual > large),
        ];
        return map.Noting($"Their colour compares the fitted length with the given one, in {map.Unit}.") with
        {
            Links = [],
            Bands = Array.FindAll(bands, band => band.Pairs.Count > 0),
        };

        ResidualBand BandOf(string style, string meaning, Func<double, bool> takes) => new(
            $"residual {style}", meaning, [.. from line in lines where takes(line.Residual) select (line.U, line.V)]);
    }
}
