using Espalier.Heuristic.Refinement;

namespace Espalier.Heuristic.Sampling;

/// <summary>How a <see cref="Beam"/> searches.</summary>
/// <param name="Width">The most partial solutions to keep on a level.</param>
/// <param name="Tolerance">A vertex with few distances may add the square of this to the penalty.</param>
/// <param name="Resolution">The spacing of samples on an arc. Shapes that differ by less are one.</param>
/// <param name="Samples">The most samples on an arc.</param>
internal sealed record BeamSettings(int Width, double Tolerance, double Resolution, int Samples)
{
    /// <summary>So many distances share one tolerance.</summary>
    private const double FewDistances = 16;

    /// <summary>A larger tolerance, for nodes that fill whatever room is left on a level.</summary>
    public double LooseTolerance { get; init; }

    /// <summary>
    /// How often to go on where the best nodes only nearly fit, leaving a flaw for the final refinement.
    /// </summary>
    public int MaxConcessions { get; init; }

    /// <summary>Whether to put off forks as <see cref="DeferredReflections"/>.</summary>
    public bool DefersForks { get; init; } = true;

    /// <summary>For data with outliers: where nothing fits, go on with the best, under this loss.</summary>
    public DistanceLoss? RobustLoss { get; init; }

    /// <summary>
    /// An error can lift a flat vertex by its root, and an interval lets one slide by a few times its width.
    /// </summary>
    public static double ResolutionFor(Network network, double error) =>
        Math.Min(Math.Max(Math.Sqrt(3 * error * network.Spacing), 3 * network.IntervalWidth), network.Spacing / 8);

    /// <summary>What a vertex may add. Each distance brings a rounding error, which no relaxing removes.</summary>
    public double AllowedPenalty(int degree) => Tolerance * Tolerance * Math.Max(1, degree / FewDistances);
}
