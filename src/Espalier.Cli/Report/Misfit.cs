using Espalier.Cli.Shell;
using Espalier.Cli.Summaries;

namespace Espalier.Cli.Report;

/// <summary>A best fit as a page shows it, with the distances that a reader should check.</summary>
internal sealed class Misfit
{
    /// <summary>Where no distance is an outlier, at most so many of the worst are marked.</summary>
    private const int MaxWorst = 3;

    /// <summary>The longest that a page waits for a fit that the user did not ask for.</summary>
    private static readonly TimeSpan MaxTime = TimeSpan.FromSeconds(30);

    private readonly Instance instance;
    private readonly Edge[] proof;

    /// <summary>Every distance with an error, worst first.</summary>
    private readonly IReadOnlyList<Violation> errors;

    /// <summary>Looks at the fit of a run, or at one made for it. One that was cut short has no report.</summary>
    public Misfit(SolveSummary summary, Embedding fitted, FitReport? report)
    {
        instance = summary.Instance;
        proof = summary.Report.Contradiction is string sentence ? new ProofReader(instance).DistancesIn(sentence) : [];
        errors = Verifier.Violations(instance, fitted, 0);
        IsFinished = report is not null;
        Outliers = report?.Outliers.Count ?? 0;
        IReadOnlyList<Violation> marked = report?.Outliers ?? [];
        if (marked.Count == 0 && summary.Status == SolveStatus.Infeasible)
        {
            marked = [.. errors.Take(MaxWorst).Where(one => one.Error > Math.Max(summary.Tolerance, MaxError / 2))];
        }

        Model = new ShownModel("The best fit", fitted, summary.Tolerance, marked);
    }

    public ShownModel Model { get; }

    public bool IsFinished { get; }

    /// <summary>How many distances fit far worse than the rest.</summary>
    public int Outliers { get; }

    public IReadOnlyList<(int U, int V)> ProofPairs => [.. proof.Select(edge => (edge.U, edge.V))];

    public double MaxError => errors.Count > 0 ? errors[0].Error : 0;

    public double RmsError => Math.Sqrt(errors.Sum(one => one.Error * one.Error) / Math.Max(instance.Edges.Length, 1));

    /// <summary>Fits the distances of a run that has no solution, to the same anchors.</summary>
    /// <returns>Null if there was no time for any fit.</returns>
    public static Misfit? Find(SolveSummary summary, Work? work, CancellationToken interruption)
    {
        SolverOptions options = summary.Asked with
        {
            BestFit = true,
            Limit = 1,
            CountOnly = false,
            Sample = null,
            Shard = default,
            TimeLimit = work?.TimeLeft < MaxTime ? work.TimeLeft : MaxTime,
            Progress = work,
            OnWarning = null,
        };
        SolveResult result = Solver.Solve(summary.Instance, options, onSolution: null, interruption);
        return (result.First ?? result.BestAttempt) is Embedding fitted ? new(summary, fitted, result.Fit) : null;
    }

    /// <summary>The worst distances, and then the rest of the proof's.</summary>
    public Html Table(string unit)
    {
        int count = Math.Min(Math.Max(Model.Marked.Count, MaxWorst), ErrorCards.MaxListed);
        Edge[] listed = [.. errors.Take(count).Select(one => one.Edge).Union(proof)];
        if (MaxError <= Model.Tolerance && proof.Length == 0)
        {
            return Html.Empty;
        }

        string caption = $"Lengths are in {unit}; the difference is the fitted length less the given one."
            + (proof.Length > 0 ? " Of the distances that contradict each other, at least one is wrong." : "")
            + (Outliers > count ? $" These are the worst {count} of the {Outliers:N0} that stand out." : "");
        return Card.Table(
            "violations",
            "Distances to check",
            ["From", "To", "Given", "Fitted", "Difference", "Why"],
            listed.Select(RowOf),
            caption);
    }

    /// <summary>A length to three digits of its error, since further ones mean nothing in a fit.</summary>
    public string LengthOf(Edge edge)
    {
        double length = Model.Embedding.Distance(edge.U, edge.V);
        double error = Math.Max(edge.Violation(length), Model.Tolerance);
        int digits = (int)Math.Clamp(Math.Floor(Math.Log10(length)) - Math.Floor(Math.Log10(error)) + 3, 3, 15);
        return $"{double.Parse(length.ToString($"G{digits}", null), null):G15}";
    }

    private string[] RowOf(Edge edge)
    {
        double length = Model.Embedding.Distance(edge.U, edge.V), error = edge.Violation(length);
        bool isOutlier = Model.Marked.Take(Outliers).Any(outlier => outlier.Edge == edge);
        string why = (isOutlier, proof.Contains(edge)) switch
        {
            (true, true) => "stands out; in the contradiction",
            (true, false) => "stands out",
            (false, true) => "in the contradiction",
            _ => "among the worst",
        };
        string difference = error == 0 ? "0" : (length < edge.Lower ? "−" : "+") + InstanceWording.Error(error);
        string from = instance.Describe(edge.U), to = instance.Describe(edge.V);
        return [from, to, edge.DescribeBounds(), LengthOf(edge), difference, why];
    }
}
