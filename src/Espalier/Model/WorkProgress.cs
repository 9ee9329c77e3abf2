namespace Espalier;

/// <summary>How far a long run has come. Reports may arrive on any thread.</summary>
/// <param name="Stage">What is being done, in a few words.</param>
/// <param name="Fraction">The part of this stage that is done, from 0 to 1, or null if that is not known.</param>
public readonly record struct WorkProgress(string Stage, double? Fraction);
