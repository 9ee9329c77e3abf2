using Espalier.Reports.Summaries;

namespace Espalier.Reports.Pages;

/// <summary>The table of the points that a fit places least well, in any dimension.</summary>
internal static class UncertaintyCard
{
    private const int MaxListed = 10, MaxAxes = 3;

    public static Html Of(Instance instance, Uncertainty uncertainty, IReadOnlyList<int> ambiguous, string unit)
    {
        int[] axes = instance.Dimension is > 1 and <= MaxAxes ? [.. Enumerable.Range(0, instance.Dimension)] : [];
        string[] header = ["Point", "Note", "Uncertainty", .. axes.Select(axis => $"In {"xyz"[axis]}")];
        string caption = $"Standard deviations, in {unit}; the uncertainty is that of all directions together. "
            + "They hold near the fitted place, and say nothing of another place that an ambiguous point has.";
        IEnumerable<string[]> rows = uncertainty.Ranked.Take(MaxListed).Select(RowOf);
        return Card.Table("uncertainty", "Least certain points", header, rows, caption);

        string[] RowOf(int point) =>
        [
            instance.Describe(point),
            ambiguous.Contains(point) ? "ambiguous" : "",
            Uncertainty.Describe(uncertainty.OfPoint(point)),
            .. axes.Select(axis => Uncertainty.Describe(uncertainty.OfCoordinate(point, axis))),
        ];
    }
}
