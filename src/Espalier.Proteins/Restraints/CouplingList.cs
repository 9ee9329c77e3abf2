using Espalier.Proteins.Chemistry;

namespace Espalier.Proteins.Restraints;

/// <summary>Residual dipolar couplings that were measured in one alignment.</summary>
/// <param name="List">Its place among the set's lists.</param>
/// <param name="Couplings">Each has two atoms, and its value as both limits.</param>
internal sealed record CouplingList(int List, Term[] Couplings)
{
    private const int Shares = 10;

    /// <summary>A shorter list needs all its couplings to fix its tensor.</summary>
    private const int FewestToShare = 20;

    /// <summary>
    /// Whether an attempt anneals without a coupling, so that it can be checked by it. Each leaves out another tenth of
    /// the residues, in all alignments and all chains, since those couplings would give each other away.
    /// </summary>
    public bool IsLeftOut(Molecule molecule, Term coupling, int attempt) =>
        Couplings.Length >= FewestToShare
        && (molecule.Residues[molecule.Atoms[coupling.Sites.Max()].Residue].Id.Number - (long)attempt) % Shares == 0;
}
