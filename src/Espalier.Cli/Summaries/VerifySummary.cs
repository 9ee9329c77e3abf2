using System.Text.Json;
using Espalier.Cli.Shell;
using Espalier.Formats;
using Espalier.Formats.Distances;
using Espalier.Geometry;
using Espalier.Numerics;
using Espalier.Theory;

namespace Espalier.Cli.Summaries;

/// <summary>Checks each model of a file, and tells the outcome to people and as JSON.</summary>
internal sealed class VerifySummary
{
    private readonly Instance instance;
    private readonly SubsetSum? reduction;
    private readonly Tolerances tolerances;
    private readonly bool allowsForRounding;
    private readonly List<CheckedModel> models = [];
    private readonly CheckedModel worst;
    private readonly Embedding worstEmbedding;

    /// <summary>Goes through the models, of which there is at least one, and keeps only the worst.</summary>
    public VerifySummary(
        Instance instance, IEnumerable<StoredEmbedding> stored, double? tolerance, Embedding? reference)
    {
        this.instance = instance;
        reduction = SubsetSum.Recognize(instance);
        tolerances = Tolerances.Of(instance, tolerance ?? reduction?.Tolerance);
        allowsForRounding = tolerance is null;
        Embedding? kept = null;
        foreach (StoredEmbedding model in stored)
        {
            models.Add(Check(model, reference));
            if (kept is null || models[^1].Rank.CompareTo(worst.Rank) > 0)
            {
                worst = models[^1];
                kept = model.Embedding;
            }
        }

        worstEmbedding = kept ?? throw new ArgumentException("There is no model.", nameof(stored));
        Violations = Verifier.Violations(instance, worstEmbedding, worst.Tolerance);
    }

    /// <summary>How the distances were read, if that is to be told.</summary>
    public Reading? Reading { get; init; }

    public bool Passes => worst.Passes;

    public string Status => Passes ? "verified" : "violated";

    public int ModelCount => models.Count;

    /// <summary>The worst model, and its number from 1.</summary>
    public (int Number, Embedding Embedding) Worst => (worst.Number, worstEmbedding);

    /// <summary>The tolerance of the worst model.</summary>
    public double Tolerance => worst.Tolerance;

    /// <summary>The violations of the worst model, worst first.</summary>
    public IReadOnlyList<Violation> Violations { get; }

    public Residuals Residuals =>
        new(models.Max(model => model.Residuals.MaxError), models.Average(model => model.Residuals.MeanError));

    public string Message => (Passes, models.Count) switch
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

    private string ViolatedShare => $"{Violations.Count:N0} of {Wording.Count(instance.Edges.Length, "distance")}";

    private double? BestMirrorRmsd => models.Min(model => model.MirrorRmsd);

    private bool MirrorFitsBetter => BestMirrorRmsd < Closest().Rmsd - tolerances.Exact;

    public double ToleranceOf(int number) => models[number - 1].Tolerance;

    public void Show(Terminal terminal, bool asJson, int listed)
    {
        if (asJson)
        {
            terminal.PrintJson(json => WriteJson(json, listed));
            return;
        }

        foreach (string line in Lines(listed))
        {
            terminal.Print(line);
        }
    }

    private CheckedModel Check(StoredEmbedding model, Embedding? reference)
    {
        // Each coordinate of either end is off by up to half a unit, so a length by up to √K units.
        Embedding x = model.Embedding;
        int k = instance.Dimension;
        double rounding = allowsForRounding && model.Rounding > 1e-6 * tolerances.Strict ? model.Rounding : 0;
        double tolerance = tolerances.Relaxed + Math.Sqrt(k) * rounding;
        var result = new CheckedModel(models.Count + 1, Verifier.Check(instance, x), tolerance, rounding);
        if (reference is null || !double.IsFinite(result.Residuals.MaxError))
        {
            return result;
        }

        double[] mirrored = [.. x.Coordinates.ToArray().Select((value, i) => i % k == 0 ? -value : value)];
        return result with
        {
            Rmsd = Superposition.Rmsd(k, x.Coordinates, reference.Coordinates),
            MirrorRmsd = Superposition.Rmsd(k, mirrored, reference.Coordinates),
        };
    }

    private IEnumerable<string> Lines(int listed)
    {
        yield return $"{Status}: {Message}";
        yield return $"  {InstanceWording.Size(instance)}";
        if (Reading is not null)
        {
            yield return $"  {ReadingSummary.Sentence(Reading)}";
        }

        yield return $"  {ErrorWording.Errors(Residuals, Tolerance)}; "
            + ErrorWording.Tolerance(Tolerance, Residuals.MaxError)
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

        foreach ((Edge edge, double length, double error) in Violations.Take(listed))
        {
            yield return $"  off by {ErrorWording.Error(error, Tolerance, minDigits: 3)}: "
                + $"{instance.Describe([edge.U, edge.V])} are {edge.DescribeLength(length)} apart, "
                + $"not {edge.DescribeBounds(length)}";
        }

        if (Violations.Count > listed)
        {
            yield return $"  and {Violations.Count - listed:N0} more; see --worst";
        }
    }

    private CheckedModel Closest() => models.MinBy(model => model.Rmsd);

    /// <summary>The two parts, if the instance is the subset-sum reduction and their sums are indeed equal.</summary>
    private long[][]? Partition()
    {
        if (!Passes || reduction is null)
        {
            return null;
        }

        ILookup<int, long> parts =
            reduction.Partition(worstEmbedding).Zip(reduction.Numbers)
                .ToLookup(pair => pair.First, pair => pair.Second);
        return parts[1].Sum() == parts[-1].Sum() ? [[.. parts[1]], [.. parts[-1]]] : null;
    }

    private void WriteJson(Utf8JsonWriter json, int listed)
    {
        json.WriteString("status", SolveSummary.NameOf(Passes ? SolveStatus.Solved : SolveStatus.Infeasible));
        json.WriteString("message", Message);
        json.WriteSize(instance);
        ReadingSummary.Write(json, Reading);
        json.WriteNumber("tolerance", Tolerance);
        json.WriteNumber("coordinate_rounding", worst.Rounding);
        json.WriteNumberOrNull("max_error", Residuals.MaxError);
        json.WriteNumberOrNull("mean_error", Residuals.MeanError);
        json.WriteNumber("worst_model", worst.Number);
        json.WriteNumber("violated", Violations.Count);
        json.WriteObjects("worst", Violations.Take(listed), violation => WriteViolation(json, violation));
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

        json.WriteObjects("models", models, model => model.WriteJson(json));
    }

    private void WriteViolation(Utf8JsonWriter json, Violation violation)
    {
        json.WriteViolation(instance, violation);
        json.WriteStrings("names", [instance.Describe(violation.Edge.U), instance.Describe(violation.Edge.V)]);
    }

    private readonly record struct CheckedModel(int Number, Residuals Residuals, double Tolerance, double Rounding)
    {
        public double? Rmsd { get; init; }

        public double? MirrorRmsd { get; init; }

        public bool Passes => Residuals.MaxError <= Tolerance;

        /// <summary>Tolerances can differ between models, so a failure outranks any larger error that passes.</summary>
        public (bool Fails, double Error) Rank => (!Passes, Residuals.MaxError);

        public void WriteJson(Utf8JsonWriter json)
        {
            json.WriteBoolean("verified", Passes);
            json.WriteNumberOrNull("max_error", Residuals.MaxError);
            json.WriteNumberOrNull("mean_error", Residuals.MeanError);
            json.WriteNumberOrNull("rmsd", Rmsd);
            json.WriteNumberOrNull("mirror_rmsd", MirrorRmsd);
        }
    }
}
