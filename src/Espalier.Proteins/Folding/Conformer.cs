namespace Espalier.Proteins.Folding;

/// <summary>A finished attempt: its number, the value of its target, and its torsions.</summary>
internal sealed record Conformer(int Attempt, double Target, double[] Torsions);
