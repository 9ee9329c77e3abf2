namespace Espalier.Proteins.Restraints;

/// <summary>Residual dipolar couplings that share one alignment tensor.</summary>
/// <param name="List">Their place among the lists of a set.</param>
/// <param name="Couplings">Each has two atoms, and its value in hertz as both limits.</param>
internal sealed record CouplingList(int List, Term[] Couplings);
