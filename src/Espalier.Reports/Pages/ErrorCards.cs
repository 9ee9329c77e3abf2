using Espalier.Reports.Summaries;
using OxyPlot.Annotations;

namespace Espalier.Reports.Pages;

/// <summary>How well one embedding meets its distances: a histogram of all errors, and a table of the worst.</summary>
internal static class ErrorCards
{
    public const int MaxListed = 15;

    private const int BinsPerDecade = 3;

    /// <summary>A fit meets no tolerance, so its errors are split where the marked ones begin.</summary>
    public static Html Histogram(Instance instance, ShownModel model, string unit, bool isFit)
    {
        IReadOnlyList<Violation> violations = Verifier.Violations(instance, model.Embedding, 0);
        double[] errors = [.. violations.Select(violation => violation.Error)];
        int exact = instance.Edges.Length - errors.Length;
        string caption = $"How far each length in {model.Title.ToLowerInvariant()} is from what was given."
            + (exact > 0 ? $" Not shown: {Wording.Count(exact, "distance")} with no error at all." : "");
        HashSet<(int, int)> marked = [.. model.MarkedPairs];
        double unmarked = violations.FirstOrDefault(one => !marked.Contains((one.Edge.U, one.Edge.V))).Error;
        return isFit && unmarked > model.Tolerance
            ? Histogram(errors, unmarked, unit, caption, "largest error that is not marked")
            : Histogram(errors, model.Tolerance, unit, caption);
    }

    /// <summary>Positive errors on a scale of powers of ten, in bins that meet at the threshold.</summary>
    public static Html Histogram(
        double[] errors, double threshold, string unit, string caption, string meaning = "error allowed")
    {
        double limit = Math.Log10(threshold);
        Dictionary<int, int> counts =
            errors.CountBy(error => (int)Math.Ceiling(BinsPerDecade * (Math.Log10(error) - limit))).ToDictionary();
        double min = Math.Floor(EndOf(counts.Keys.Append(0).Min() - 2));
        double max = Math.Ceiling(EndOf(counts.Keys.Append(0).Max() + 1));
        var plot = new Plot(
            new Scale($"error ({unit})", min, max) { FinestStep = 1, Label = power => Scale.Power(10, power) },
            new Scale("distances", 0, 1.08 * counts.Values.Append(1).Max()) { FinestStep = 1 });
        plot.AddBars(Bars(bin => bin <= 0), Ink.Main);
        plot.AddBars(Bars(bin => bin > 0), Ink.Bad);
        plot.AddRule(LineAnnotationType.Vertical, limit, Ink.Contrast);
        Html key = Card.Key(Ink.Contrast, $"{meaning}, {InstanceWording.Error(threshold)}");
        return Card.Figure("errors", "Errors", plot, caption, key);

        double EndOf(int bin) => limit + (double)bin / BinsPerDecade;

        IEnumerable<(double, double, double)> Bars(Func<int, bool> takes) =>
            counts.Where(bin => takes(bin.Key)).Select(bin => (EndOf(bin.Key - 1), EndOf(bin.Key), (double)bin.Value));
    }

    public static Html Table(Instance instance, ShownModel model, string unit) =>
        model.Marked.Count == 0 ? Html.Empty : Card.Table(
            "violations",
            "Worst violations",
            ["From", "To", "Given", "Found", "Error"],
            model.Marked.Take(MaxListed).Select(violation => new[]
            {
                instance.Describe(violation.Edge.U),
                instance.Describe(violation.Edge.V),
                violation.Edge.DescribeBounds(),
                $"{violation.Length:G7}",
                InstanceWording.Error(violation.Error),
            }),
            $"{Math.Min(model.Marked.Count, MaxListed)} of {Wording.Count(model.Marked.Count, "violation")} "
                + $"in {model.Title.ToLowerInvariant()}; lengths in {unit}.");
}
