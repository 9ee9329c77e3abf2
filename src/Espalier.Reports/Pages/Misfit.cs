using Espalier.Reports.Summaries;
using Espalier.Verification;

namespace Espalier.Reports.Pages;

/// <summary>A best fit as a page shows it, with the distances that a reader should check.</summary>
internal sealed class Misfit
{
    /// <summary>Where no distance is an outlier, at most so many of the worst are picked.</summary>
    private const int MaxWorst = 3;

    /// <summary>A contradiction along a longer path gives nobody a distance to check.</summary>
    private const int MaxProof = 200;

    /// <summary>The longest that a page waits for a fit that the user did not ask for.</summary>
    private static readonly TimeSpan MaxTime = TimeSpan.FromSeconds(30);

    private readonly Instance instance;
    private readonly Edge[] proof;

    /// <summary>The distances to list for their errors, worst first.</summary>
    private readonly Violation[] worst;
    private readonly RoundLength lastDigit;

    /// <summary>Looks at the fit of a run, or at one made for it. One that was cut short has no report.</summary>
    private Misfit(SolveSummary summary, Embedding fitted, FitReport? report)
    {
        instance = summary.Instance;
        proof = summary.Report.Contradiction is { Pairs.Count: <= MaxProof } found ? [.. EdgesOf(found)] : [];
        IReadOnlyList<Violation> errors = Verifier.Violations(instance, fitted, 0), outliers = report?.Outliers ?? [];

        // An outlier may be one of several readings, and so farther off than its pair's edge.
        MaxError = errors.Take(1).Concat(outliers).Select(one => one.Error).DefaultIfEmpty().Max();
        RmsError = report?.RmsError
            ?? Math.Sqrt(errors.Sum(one => one.Error * one.Error) / Math.Max(instance.Edges.Length, 1));
        Uncertainty = Uncertainty.Of(report, instance) is { Ranked.Count: > 0 } known ? known : null;
        IsFinished = report is not null;
        Outliers = outliers.Count;
        worst = Outliers > 0
            ? [.. outliers.Take(ErrorCards.MaxListed)]
            : [.. errors.Take(MaxWorst).Where(one => one.Error > Math.Max(summary.Result.Tolerance, MaxError / 2))];

        // Whoever asks for a fit expects noise, and needs no red on its largest part.
        bool marksWorst = Outliers == 0 && summary.Status == SolveStatus.Infeasible;
        Model = new ShownModel("The best fit", fitted, summary.Result.Tolerance, marksWorst ? worst : outliers);
        lastDigit = LastDigit();
    }

    public ShownModel Model { get; }

    public bool IsFinished { get; }

    /// <summary>How many distances fit far worse than the rest.</summary>
    public int Outliers { get; }

    public IReadOnlyList<(int U, int V)> ProofPairs => [.. proof.Select(edge => (edge.U, edge.V))];

    public double MaxError { get; }

    public double RmsError { get; }

    /// <summary>Null unless the fit has covariances, and a point that is no anchor.</summary>
    public Uncertainty? Uncertainty { get; }

    /// <summary>The fit that the page of a run draws; null if it draws none, or had no time for any.</summary>
    public static Misfit? Of(SolveSummary summary, ReportOptions report, CancellationToken interruption)
    {
        if (summary.Status != SolveStatus.Infeasible)
        {
            return summary.Result is { Fit: FitReport fit, First: Embedding first } ? new(summary, first, fit) : null;
        }

        SolverOptions options = summary.Asked with
        {
            BestFit = true,
            Limit = 1,
            CountOnly = false,
            Sample = null,
            Shard = default,
            TimeLimit = report.TimeLimit < MaxTime ? report.TimeLimit : MaxTime,
            IsForReport = false,
            Progress = report.Progress,
            OnWarning = null,
        };
        SolveResult result = Solver.Solve(summary.Instance, options, onSolution: null, interruption);
        return (result.First ?? result.BestAttempt) is Embedding fitted ? new(summary, fitted, result.Fit) : null;
    }

    /// <summary>The marked distances, or else the worst, and then the rest of the proof's.</summary>
    public Html Table(string unit)
    {
        Edge[] listed = [.. worst.Select(one => one.Edge).Union(proof)];
        string caption = $"Lengths are in {unit}; the difference is the fitted length less the given one."
            + (proof.Length > 0 ? " Of those in the contradiction, at least one is wrong." : "")
            + (Outliers > worst.Length ? $" These are the worst {worst.Length} of {Outliers:N0} that stand out." : "");
        string[] header = ["From", "To", "Given", "Fitted", "Difference", "Why"];
        return listed.Length == 0
            ? Html.Empty
            : Card.Table("violations", "Distances to check", header, listed.Select(RowOf), caption);
    }

    public string LengthOf(Edge edge) => lastDigit.Format(Model.Embedding.Distance(edge.U, edge.V));

    /// <summary>The distance between two anchors may follow from their positions alone, and is then no edge.</summary>
    private IEnumerable<Edge> EdgesOf(Contradiction contradiction)
    {
        foreach ((string first, string second) in contradiction.Pairs)
        {
            int u = instance.IndexOf(first), v = instance.IndexOf(second);
            if (u >= 0 && v >= 0 && instance.TryGetEdge(u, v, out Edge edge))
            {
                yield return edge;
            }
        }
    }

    /// <summary>The least error listed gets three digits, or up to five if the input has those decimals.</summary>
    private RoundLength LastDigit()
    {
        double least = worst.Length > 0 ? worst[^1].Error : Model.Tolerance;
        int third = (int)Math.Floor(Math.Log10(least)) - 2;
        int given = instance.Rounding > 0 ? (int)Math.Round(Math.Log10(instance.Rounding)) : third;
        return new RoundLength(1, Math.Clamp(given, third - 2, third));
    }

    private string[] RowOf(Edge edge)
    {
        double length = Model.Embedding.Distance(edge.U, edge.V);
        bool isOutlier = Model.Marked.Take(Outliers).Any(outlier => outlier.Edge == edge);
        string why = (isOutlier, proof.Contains(edge)) switch
        {
            (true, true) => "stands out; in the contradiction",
            (true, false) => "stands out",
            (false, true) => "in the contradiction",
            _ => "among the worst",
        };
        string error = lastDigit.Format(edge.Violation(length));
        string difference = error == "0" ? error : (length < edge.Lower ? "−" : "+") + error;
        string from = instance.Describe(edge.U), to = instance.Describe(edge.V);
        return [from, to, edge.DescribeBounds(), LengthOf(edge), difference, why];
    }
}
