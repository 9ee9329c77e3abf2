using Espalier.Reports.Summaries;
using Espalier.Runs;

namespace Espalier.Reports.Pages;

/// <summary>
/// The top of a search's page, in everyday words. It retells the verdict, and claims nothing that this does not.
/// </summary>
/// <param name="summary">The run.</param>
/// <param name="misfit">The best fit, if that is what the page draws.</param>
internal sealed class SolveWording(SolveSummary summary, Misfit? misfit)
{
    private const int MaxNamed = 5;

    private readonly Instance instance = summary.Instance;

    public string Status => summary.Status switch
    {
        SolveStatus.Infeasible => "no solution",
        SolveStatus.Fitted => "best fit",
        _ => SolveSummary.NameOf(summary.Status),
    };

    public string Headline => summary switch
    {
        { Status: SolveStatus.Infeasible } =>
            $"The distances{(HasAnchors ? " and anchors" : "")} cannot all be right {Space}.",
        { Status: SolveStatus.Fitted } when misfit?.Outliers > 0 =>
            $"In the best fit found, {Wording.Count(misfit.Outliers, "distance stands", "distances stand")} out.",
        { Status: SolveStatus.Fitted } => "This is the best fit found, and no distance stands out.",
        { Status: SolveStatus.Solved, Asked: { Limit: 1, CountOnly: false, Shard.Count: 1 } } =>
            Ambiguous.Count == 0 ? $"{AllFit}." : $"{AllFit}, but not in one way only.",
        { Status: SolveStatus.Undecided, Report.Ending: Ending.Declined } => "The question is still open.",

        // The first sentence of every other verdict only counts solutions.
        _ => summary.Message.Split(". ")[0].TrimEnd('.') + ".",
    };

    /// <summary>The points that are named as having another place.</summary>
    public IReadOnlyList<int> Ambiguous { get; } =
        [.. summary.Result.Ambiguous.SelectMany(group => group.Vertices).Distinct()];

    private bool HasAnchors => summary.Asked.Anchors.Count > 0;

    private string AllFit => instance.Edges.Length switch
    {
        1 => "The distance fits",
        2 => "Both distances fit",
        int count => $"All {count:N0} distances fit",
    };

    private string Space => instance.Dimension switch
    {
        1 => "on a line",
        2 => "in a plane",
        3 => "in space",
        _ => $"in {instance.Dimension} dimensions",
    };

    /// <summary>The paragraphs under the headline, given how many models the page has.</summary>
    public IEnumerable<string> Notes(int shown)
    {
        string[] paragraphs =
        [
            string.Join(' ', misfit is null ? OnSolutions(shown) : OnFit(misfit)),
            string.Join(' ', OnUncertainty()),
            string.Join(' ', OnAmbiguity()),
            OnDimension(),
            .. summary.InputWarnings.Select(warning => $"Warning: {warning}."),
            .. summary.Result.Warnings.Select(warning => $"Warning: {InPlainWords(warning)}."),
        ];
        return paragraphs.Where(paragraph => paragraph.Length > 0);
    }

    /// <summary>The solver warns in the field's words. "Vertex" stays if it may be part of a name.</summary>
    private string InPlainWords(string warning)
    {
        string plain = warning.Replace("there is no discretizable order", "the points cannot be placed one by one");
        return instance.Ids.Any(id => id.Contains("vertex") || id.Contains("vertices"))
            ? plain
            : plain.Replace("vertices", "points").Replace("vertex", "point");
    }

    private string OnDimension() =>
        (summary.Report.HigherDimension is int higher ? $"All the distances fit in {higher} dimensions." : "")
        + DimensionHint.Of(summary.Report);

    private IEnumerable<string> OnSolutions(int shown)
    {
        if (summary.Result.First is not null)
        {
            yield return "What is shown was checked against every distance.";
        }
        else if (shown > 0)
        {
            yield return "What is shown is the best attempt, and not a solution.";
        }
        else if (summary.Status == SolveStatus.Infeasible)
        {
            yield return "Nothing is drawn, as the search for a best fit was stopped. --best-fit runs it to its end.";
        }

        if (shown > 0 && summary.Report.Solutions > shown)
        {
            yield return "Not all solutions are shown.";
        }

        if (summary.Result.HasPreferredHand)
        {
            yield return "Of the two mirror images, the one with a protein's natural hand comes first.";
        }

        if (summary.Result.IsToleranceRelaxed)
        {
            yield return "The distances are rounded, so each may be off by twice the rounding.";
        }
    }

    private IEnumerable<string> OnFit(Misfit fit)
    {
        yield return summary.Status == SolveStatus.Fitted
            ? "A best fit comes as near to the distances as it can, and need not meet them."
            : "What is drawn is the best fit found, and not a solution.";
        if (fit.Model.Marked is [{ Edge: Edge worst }, ..])
        {
            yield return $"The distance that fits worst is from {instance.Describe(worst.U)} to "
                + $"{instance.Describe(worst.V)}: given as {worst.DescribeBounds()}, fitted as {fit.LengthOf(worst)}.";
        }

        if (fit.Outliers > 0)
        {
            yield return $"What stands out was {(summary.Asked.KeepsOutliers ? "kept in" : "left out of")} the fit.";
        }

        if (!fit.IsFinished)
        {
            yield return "The fit was stopped early, so a better one may blame other distances.";
        }
        else if (fit is { Outliers: 0, Model.Marked.Count: > 0 })
        {
            yield return "None stands out, though: all may be a little off, or too few to tell which is wrong.";
        }
    }

    private IEnumerable<string> OnUncertainty()
    {
        if (misfit?.Uncertainty is Uncertainty known)
        {
            string name = instance.Describe(known.Ranked[0]);
            string size = $"{Uncertainty.Describe(known.Largest)} {summary.Reading?.Unit}".TrimEnd();
            string opening = Ambiguous.Count > 0 ? "Ambiguity aside, the" : "The";
            yield return double.IsFinite(known.Largest)
                ? $"{opening} least certain {DistancePages.NounFor(instance)} is {name}, likely off by about {size}."
                : $"The distances do not hold {name} in place.";
        }

        if (summary.Report.Fit?.SigmaRatio is double ratio)
        {
            yield return $"The distances scatter {InstanceWording.Error(ratio)} times as much as the file claims.";
        }
    }

    private IEnumerable<string> OnAmbiguity()
    {
        if (Ambiguous.Count == 0)
        {
            yield break;
        }

        bool isPartial = summary.Report.Ambiguous.Count == AmbiguousGroup.MaxGroups
            || summary.Report.Ambiguous.Any(group => group.Count > group.Vertices.Count);
        string noun = DistancePages.NounFor(instance) + (Ambiguous.Count == 1 ? "" : "s");
        string who = Ambiguous.Count <= MaxNamed
            ? $"The {noun} {instance.Describe([.. Ambiguous.Order()])}"
            : $"{(isPartial ? "At least " : "")}{Ambiguous.Count:N0} {noun}";
        yield return Ambiguous.Count == 1
            ? $"{who} is ambiguous: it has another place where the distances fit as well."
            : $"{who} are ambiguous: alone or together, they have other places where the distances fit as well.";
        yield return "Only more distances or anchors can tell which is right.";
        if (isPartial)
        {
            yield return "Not all of them are marked.";
        }
    }
}
