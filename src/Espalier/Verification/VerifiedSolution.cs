namespace Espalier.Verification;

/// <summary>
/// Coordinates that the verifiers have passed. Nothing else can make one, and nothing else is delivered.
/// </summary>
internal sealed class VerifiedSolution
{
    private VerifiedSolution(Embedding embedding, Residuals residuals)
    {
        Embedding = embedding;
        Residuals = residuals;
    }

    public Embedding Embedding { get; }

    public Residuals Residuals { get; }

    /// <summary>
    /// The solution, or null if it breaks a distance or a torsion. An infinite tolerance is for a fit, which need only
    /// be finite.
    /// </summary>
    public static VerifiedSolution? Of(
        Instance instance, IReadOnlyList<TorsionRange> torsions, Embedding embedding, double tolerance)
    {
        Residuals residuals = Verifier.Check(instance, embedding);
        bool meetsDistances = double.IsFinite(residuals.MaxError) && residuals.MaxError <= tolerance;
        bool meetsTorsions =
            double.IsInfinity(tolerance) || TorsionVerifier.MaxError(torsions, embedding) <= TorsionRange.Tolerance;
        return meetsDistances && meetsTorsions ? new VerifiedSolution(embedding, residuals) : null;
    }
}
