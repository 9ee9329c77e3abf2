using System.Text.Json;
using Espalier.Formats;
using Espalier.Formats.Distances;
using Espalier.Formats.Solutions;
using Espalier.Numerics;
using Espalier.Theory;

namespace Espalier.Reports.Summaries;

/// <summary>What <c>verify</c> tells of coordinates, with so many violations <paramref name="listed"/>.</summary>
internal sealed class VerifySummary(CoordinateCheck check, int listed) : ISummary
{
    private readonly Instance instance = check.Instance;
    private readonly Tolerances tolerances = check.Tolerances;
    private readonly IReadOnlyList<CheckedModel> models = check.Models;
    private readonly CheckedModel worst = check.Worst;

    public CoordinateCheck Check => check;

    public SolveStatus Status => check.Passes ? SolveStatus.Solved : SolveStatus.Infeasible;

    public IReadOnlyList<string> Warnings => Reading?.Warnings ?? [];

    /// <summary>The verdict for people.</summary>
    public string Word => check.Passes ? "verified" : "violated";

    public string Message => (check.Passes, models.Count) switch
    {
        (true, 1) => "The coordinates meet every distance.",
        (true, _) => $"All {models.Count:N0} models meet every distance.",
        (false, 1) => $"The coordinates violate {ViolatedShare}.",
        _ => $"{models.Count(model => !model.Passes):N0} of {models.Count:N0} models fail; "
            + $"the worst, model {worst.Number}, violates {ViolatedShare}.",
    };

    /// <summary>What the tolerance allows for beyond the default for exact numbers, or an empty string.</summary>
    public string Allowance => (tolerances.Relaxed > tolerances.Strict, worst.Rounding > 0) switch
    {
        (true, true) => $"distances rounded to {instance.Rounding:0.#e0} and coordinates to {worst.Rounding:0e0}",
        (true, false) => $"distances rounded to {instance.Rounding:0.#e0}",
        (false, true) => $"coordinates rounded to {worst.Rounding:0e0}",
        _ => "",
    };

    private string ViolatedShare =>
        $"{check.Violations.Count:N0} of {Wording.Count(instance.Edges.Length, "distance")}";

    private double? BestMirrorRmsd => models.Min(model => model.MirrorRmsd);

    private bool MirrorFitsBetter => BestMirrorRmsd < Closest().Rmsd - tolerances.Exact;

    private Reading? Reading => Reading.Of(instance);

    public IEnumerable<string> Lines()
    {
        yield return $"{Word}: {Message}";
        yield return $"  {instance}";
        if (Reading is not null)
        {
            yield return $"  {ReadingSummary.Sentence(Reading)}";
        }

        yield return $"  {ErrorWording.Errors(check.Residuals, check.Tolerance)}; "
            + ErrorWording.Tolerance(check.Tolerance, check.Residuals.MaxError)
            + (Allowance.Length > 0 ? $", which allows for {Allowance}" : "");
        if (Closest() is { Rmsd: double rmsd } closest)
        {
            double better = MirrorFitsBetter ? BestMirrorRmsd ?? rmsd : rmsd;
            int digits = Digits.ToTellApart(3, rmsd, better);
            yield return $"  RMSD to the reference {Digits.General(rmsd, digits)}"
                + (models.Count > 1 ? $", for model {closest.Number}, the closest" : "")
                + (MirrorFitsBetter ? $"; the mirror image fits better, with {Digits.General(better, digits)}" : "");
        }

        if (Partition() is [long[] first, long[] second])
        {
            yield return $"  partition: {string.Join(" + ", first)} = {string.Join(" + ", second)}";
        }

        foreach ((Edge edge, double length, double error) in check.Violations.Take(listed))
        {
            yield return $"  off by {ErrorWording.Error(error, check.Tolerance, minDigits: 3)}: "
                + $"{instance.Describe([edge.U, edge.V])} are {edge.DescribeLength(length)} apart, "
                + $"not {edge.DescribeBounds(length)}";
        }

        if (check.Violations.Count > listed)
        {
            yield return $"  and {check.Violations.Count - listed:N0} more; see --worst";
        }
    }

    private CheckedModel Closest() => models.MinBy(model => model.Rmsd);

    /// <summary>The two parts, if the instance is the subset-sum reduction and their sums are indeed equal.</summary>
    private long[][]? Partition()
    {
        if (!check.Passes || check.Reduction is not SubsetSum reduction)
        {
            return null;
        }

        ILookup<int, long> parts =
            reduction.Partition(check.WorstEmbedding).Zip(reduction.Numbers)
                .ToLookup(pair => pair.First, pair => pair.Second);
        return parts[1].Sum() == parts[-1].Sum() ? [[.. parts[1]], [.. parts[-1]]] : null;
    }

    public void WriteJson(Utf8JsonWriter json)
    {
        json.WriteString("status", SolveSummary.NameOf(Status));
        json.WriteString("message", Message);
        json.WriteSize(instance);
        ReadingSummary.Write(json, Reading);
        json.WriteNumber("tolerance", check.Tolerance);
        json.WriteNumber("coordinate_rounding", worst.Rounding);
        json.WriteNumberOrNull("max_error", check.Residuals.MaxError);
        json.WriteNumberOrNull("mean_error", check.Residuals.MeanError);
        json.WriteNumber("worst_model", worst.Number);
        json.WriteNumber("violated", check.Violations.Count);
        json.WriteObjects("worst", check.Violations.Take(listed), violation => WriteViolation(json, violation));
        if (Closest().Rmsd is double rmsd)
        {
            json.WriteNumberOrNull("rmsd", rmsd);
            json.WriteNumberOrNull("mirror_rmsd", BestMirrorRmsd);
            json.WriteBoolean("mirror_fits_better", MirrorFitsBetter);
        }

        if (Partition() is long[][] parts)
        {
            json.WriteArray("partition", parts, part => json.WriteRawValue($"[{string.Join(',', part)}]"));
        }

        json.WriteObjects("models", models, model => WriteModel(json, model));
    }

    private void WriteViolation(Utf8JsonWriter json, Violation violation)
    {
        json.WriteViolation(instance, violation);
        json.WriteStrings("names", [instance.Describe(violation.Edge.U), instance.Describe(violation.Edge.V)]);
    }

    private static void WriteModel(Utf8JsonWriter json, CheckedModel model)
    {
        json.WriteBoolean("verified", model.Passes);
        json.WriteNumberOrNull("max_error", model.Residuals.MaxError);
        json.WriteNumberOrNull("mean_error", model.Residuals.MeanError);
        json.WriteNumberOrNull("rmsd", model.Rmsd);
        json.WriteNumberOrNull("mirror_rmsd", model.MirrorRmsd);
    }
}
