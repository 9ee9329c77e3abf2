using Espalier.Formats.Solutions;
using Espalier.Geometry;
using Espalier.Runs;
using Espalier.Theory;

namespace Espalier.Formats;

/// <summary>Any tool's models, held against every distance, with the digits of both allowed for.</summary>
public sealed class CoordinateCheck
{
    private readonly bool allowsForRounding;
    private readonly List<CheckedModel> models = [];
    private readonly List<Embedding> first = [];

    /// <summary>Goes through the models once, and keeps only the first few and the worst.</summary>
    /// <param name="instance">The distances.</param>
    /// <param name="models">At least one, as from <see cref="CoordinateFile"/>.</param>
    /// <param name="tolerance">The largest violation allowed, or null for one that suits the digits.</param>
    /// <param name="reference">Coordinates to give the <see cref="Rmsd"/> to.</param>
    /// <exception cref="ArgumentException">There is no model, or one is not of this instance.</exception>
    public CoordinateCheck(
        Instance instance, IEnumerable<StoredEmbedding> models, double? tolerance = null, Embedding? reference = null)
    {
        ArgumentNullException.ThrowIfNull(instance);
        ArgumentNullException.ThrowIfNull(models);
        if (tolerance is not (null or (> 0 and < double.PositiveInfinity)))
        {
            throw new ArgumentException("The tolerance must be a positive number.", nameof(tolerance));
        }

        if (reference is not null && !double.IsFinite(Verifier.Check(instance, reference).MaxError))
        {
            throw new ArgumentException("The reference must be finite.", nameof(reference));
        }

        Instance = instance;
        Reduction = SubsetSum.Recognize(instance);
        Tolerances = Tolerances.Of(instance, tolerance ?? Reduction?.Tolerance);
        allowsForRounding = tolerance is null;
        Embedding? worst = null;
        foreach (StoredEmbedding model in models)
        {
            CheckedModel found = Check(model, reference);
            this.models.Add(found);
            if (first.Count < SolutionSink.MaxKept)
            {
                first.Add(model.Embedding);
            }

            if (worst is null || found.Rank.CompareTo(Worst.Rank) > 0)
            {
                Worst = found;
                worst = model.Embedding;
            }
        }

        WorstEmbedding = worst ?? throw new ArgumentException("There is no model.", nameof(models));
        Violations = Verifier.Violations(instance, worst, Worst.Tolerance);
    }

    /// <summary>Whether every model meets every distance.</summary>
    public bool Passes => Worst.Passes;

    /// <summary>The tolerance of the worst model.</summary>
    public double Tolerance => Worst.Tolerance;

    /// <summary>The largest and the mean error of all models.</summary>
    public Residuals Residuals =>
        new(models.Max(model => model.Residuals.MaxError), models.Average(model => model.Residuals.MeanError));

    /// <summary>The violations of the worst model, worst first.</summary>
    public IReadOnlyList<Violation> Violations { get; }

    /// <summary>The least RMSD of a model from the reference, after a rigid motion; null without a reference.</summary>
    public double? Rmsd => models.Min(model => model.Rmsd);

    internal Instance Instance { get; }

    internal Tolerances Tolerances { get; }

    /// <summary>Null unless the instance is the reduction from subset sum.</summary>
    internal SubsetSum? Reduction { get; }

    internal IReadOnlyList<CheckedModel> Models => models;

    /// <summary>As many of the models as a report steps through.</summary>
    internal IReadOnlyList<Embedding> First => first;

    internal CheckedModel Worst { get; }

    internal Embedding WorstEmbedding { get; }

    private CheckedModel Check(StoredEmbedding model, Embedding? reference)
    {
        // Each coordinate of either end is off by up to half a unit, so a length by up to √K units.
        Embedding x = model.Embedding;
        int k = Instance.Dimension;
        double rounding = allowsForRounding && model.Rounding > 1e-6 * Tolerances.Strict ? model.Rounding : 0;
        double tolerance = Tolerances.Relaxed + Math.Sqrt(k) * rounding;
        var result = new CheckedModel(models.Count + 1, Verifier.Check(Instance, x), tolerance, rounding);
        if (reference is null || !double.IsFinite(result.Residuals.MaxError))
        {
            return result;
        }

        return result with
        {
            Rmsd = Superposition.Rmsd(k, x.Coordinates, reference.Coordinates),
            MirrorRmsd = Superposition.Rmsd(k, SolutionSink.Mirror([.. x.Coordinates], k), reference.Coordinates),
        };
    }
}
