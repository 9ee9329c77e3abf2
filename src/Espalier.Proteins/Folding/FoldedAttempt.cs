using Espalier.Proteins.Ensembles;

namespace Espalier.Proteins.Folding;

/// <summary>A finished attempt.</summary>
/// <param name="Attempt">Its number.</param>
/// <param name="Target">The value of its target.</param>
/// <param name="Torsions">Its conformation.</param>
/// <param name="Free">For each list of couplings, how well it foretold those that it had not yet used.</param>
internal sealed record FoldedAttempt(int Attempt, double Target, double[] Torsions, QFactor[] Free);
