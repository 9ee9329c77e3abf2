namespace Espalier.Heuristic.Refinement;

/// <summary>How far to take a minimization.</summary>
/// <param name="MaxIterations">The most steps.</param>
/// <param name="MinGain">The relative gain per step below which it is not worth going on.</param>
/// <param name="TargetPenalty">A penalty that is low enough.</param>
/// <param name="TargetViolation">A largest violation that is small enough.</param>
internal readonly record struct StoppingRule(
    int MaxIterations, double MinGain, double TargetPenalty = 0, double TargetViolation = 0);
