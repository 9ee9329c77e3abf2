using System.Text.Json;
using Espalier.Verification;

namespace Espalier.Reports.Summaries;

/// <summary>
/// The part of a summary for coordinates that need not meet the distances: a best fit, or a best attempt.
/// </summary>
internal sealed class MisfitSummary
{
    private const int MaxShown = 5, MaxViolationsInJson = 20;

    private readonly Instance instance;
    private readonly FitReport? fit;
    private readonly Residuals residuals;
    private readonly IReadOnlyList<Violation> worst;
    private readonly double tolerance;
    private readonly double? torsionError;
    private readonly bool keepsOutliers;
    private readonly int[] partlyHeld;
    private readonly Uncertainty? uncertainty;

    private MisfitSummary(Instance instance, SolverOptions options, SolveResult result, Embedding coordinates)
    {
        this.instance = instance;
        fit = result.Fit;
        residuals = Verifier.Check(instance, coordinates);
        tolerance = result.Tolerance;
        worst = fit?.Outliers ?? Verifier.Violations(instance, coordinates, tolerance);
        torsionError = options.Torsions.Count > 0 ? TorsionVerifier.MaxError(options.Torsions, coordinates) : null;
        keepsOutliers = options.KeepsOutliers;
        partlyHeld = [.. options.HeldCoordinates.Select(held => held.Vertex).Distinct()];
        uncertainty = options.WantsUncertainty ? Uncertainty.Of(fit, instance) : null;
    }

    public double MaxError => residuals.MaxError;

    public static MisfitSummary? Of(Instance instance, SolverOptions options, SolveResult result) =>
        (result.Fit is null ? result.BestAttempt : result.First) is Embedding coordinates
            ? new MisfitSummary(instance, options, result, coordinates)
            : null;

    public IEnumerable<string> Lines()
    {
        yield return fit is null
            ? $"  the best attempt violates {Wording.Count(worst.Count, "distance")}: "
                + ErrorWording.Errors(residuals, tolerance)
            : $"  RMS error {fit.RmsError:0.0e0}, estimated noise {fit.Noise:0.0e0}; "
                + Wording.Count(worst.Count, "likely outlier")
                + (worst.Count == 0 ? "" : keepsOutliers ? ", kept in the fit" : ", left out of the fit");
        foreach ((Edge edge, double length, double error) in worst.Take(MaxShown))
        {
            string pair = instance.Describe([edge.U, edge.V]);
            yield return $"    {pair}: {edge.DescribeLength(length, minDigits: 7)} for {edge.DescribeBounds(length)}, "
                + $"off by {error:G3}";
        }

        if (fit is not null)
        {
            yield return $"  redundancy {fit.Redundancy:N0}"
                + (fit.SigmaRatio is double ratio ? $"; the noise is {ratio:G3} times the given sigma" : "");
        }

        if (partlyHeld.Length > 0)
        {
            yield return $"  only some coordinates are given of {instance.Describe(partlyHeld)}";
        }

        if (uncertainty is { Ranked: [int leastCertain, ..] })
        {
            yield return $"  standard deviation of a point: median {Uncertainty.Describe(uncertainty.Median)}, "
                + $"largest {Uncertainty.Describe(uncertainty.Largest)} at {instance.Describe(leastCertain)}";
        }

        if (torsionError > TorsionRange.Tolerance)
        {
            yield return $"  a torsion is {torsionError:0.0} degrees outside its range";
        }
    }

    public void WriteJson(Utf8JsonWriter json)
    {
        json.WriteStartObject(fit is null ? "best_attempt" : "fit");
        if (fit is null)
        {
            json.WriteNumberOrNull("max_error", residuals.MaxError);
            json.WriteNumberOrNull("mean_error", residuals.MeanError);
            json.WriteNumber("violated", worst.Count);
            json.WriteObjects("worst", worst.Take(MaxViolationsInJson), one => json.WriteViolation(instance, one));
        }
        else
        {
            json.WriteNumber("rms_error", fit.RmsError);
            json.WriteNumber("noise", fit.Noise);
            json.WriteNumber("readings", instance.CountReadings());
            json.WriteNumber("redundancy", fit.Redundancy);
            json.WriteNumberOrNull("sigma_ratio", fit.SigmaRatio);
            json.WriteBoolean("outliers_kept", keepsOutliers);
            json.WriteObjects("outliers", worst, one => json.WriteViolation(instance, one));
        }

        if (uncertainty is not null)
        {
            json.WriteNumberOrNull("max_point_sd", uncertainty.Largest);
            json.WriteNumberOrNull("median_point_sd", uncertainty.Median);
        }

        json.WriteNumberOrNull("max_torsion_error", torsionError);
        json.WriteEndObject();
    }
}
