using Espalier.Reports.Summaries;
using Espalier.Theory;
using OxyPlot;

namespace Espalier.Reports.Pages;

/// <summary>The paper's picture for one instance: the width of the tree by level, predicted and measured.</summary>
internal static class TreeCard
{
    private const int MaxSteps = 600, MaxDots = 70;

    /// <summary>The card, or nothing if there is neither a prediction nor a measurement.</summary>
    public static Html Of(AnalysisSummary summary, IReadOnlyList<long>? measured)
    {
        TreeShape? tree = summary.Analysis.Tree;
        if (tree is null && measured is null)
        {
            return Html.Empty;
        }

        int n = summary.Instance.VertexCount;
        double top = Math.Max(tree?.Log2MaxWidth ?? 0, Math.Log2(Math.Max(measured?.Max() ?? 1, 1)));
        var plot = new Plot(
            new Scale("level (vertices placed)", 0.5, n + 0.5) { FinestStep = 1 },
            new Scale("nodes on the level", -0.04 * (top + 1), 1.1 * top + 1) { FinestStep = 1, Label = PowerOfTwo });
        List<Html> keys = [];
        if (tree is not null)
        {
            plot.AddArea(Peaks(n, MaxSteps, v => tree.Log2Widths[v]).SelectMany<Peak, DataPoint>(peak =>
                [new(peak.First + 0.5, peak.Height), new(peak.Last + 1.5, peak.Height)]));
            keys.Add(Card.Key(Ink.Main, "predicted"));
        }

        if (measured is not null)
        {
            IEnumerable<Peak> reached = Peaks(n, MaxDots, v => Math.Log2(measured[v])).Where(peak => peak.Height >= 0);
            plot.AddDots(reached.Select(peak => new DataPoint(peak.At + 1, peak.Height)), Ink.Contrast, 2.6);
            keys.Add(Card.Key(Ink.Contrast, "visited by the search"));
        }

        string caption = (tree is null ? "" : CaseOf(summary.Instance, tree))
            + Thinning("step", tree is null ? 0 : n, MaxSteps) + Thinning("dot", measured?.Count ?? 0, MaxDots);
        return Card.Figure("tree", "Width of the search tree", plot, caption, keys);
    }

    private static string PowerOfTwo(double exponent) =>
        exponent <= 12 ? $"{Math.Pow(2, exponent):N0}" : Scale.Power(2, exponent);

    /// <summary>The first case that applies and has a bound that is true.</summary>
    private static string CaseOf(Instance instance, TreeShape tree) =>
        Array.Find(PolynomialCase.AllOf(instance, tree.Cases), one => one is { Applies: true, HasBound: true })
            is PolynomialCase found
            ? $"{found.Name} {found.Finding}."
            : "None of the paper's bounds applies from an early level.";

    private static string Thinning(string mark, int count, int max) =>
        count <= max ? "" : $" Each {mark} is the widest of {LevelsPerPeak(count, max):N0} levels.";

    private static int LevelsPerPeak(int count, int max) => (count + max - 1) / max;

    /// <summary>Keeps the highest of each group of levels, so that thinning never hides a bulge.</summary>
    private static IEnumerable<Peak> Peaks(int count, int max, Func<int, double> height) =>
        from levels in Enumerable.Range(0, count).Chunk(LevelsPerPeak(count, max))
        let highest = levels.MaxBy(height)
        select new Peak(levels[0], levels[^1], highest, height(highest));

    private readonly record struct Peak(int First, int Last, int At, double Height);
}
