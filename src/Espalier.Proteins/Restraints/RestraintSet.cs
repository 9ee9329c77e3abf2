using Espalier.Proteins.Chemistry;
using Espalier.Proteins.Restraints;

namespace Espalier.Proteins;

/// <summary>A protein's sequence, with the distance and dihedral restraints on it. Immutable.</summary>
public sealed class RestraintSet
{
    internal RestraintSet(
        Molecule molecule,
        SiteTable sites,
        IReadOnlyList<Restraint> restraints,
        IReadOnlyList<RestraintList> lists,
        IReadOnlyList<string> warnings)
    {
        Molecule = molecule;
        Sites = sites;
        Restraints = restraints;
        Lists = lists;
        Warnings = warnings;
    }

    /// <summary>The number of residues, over all chains and without ligands.</summary>
    public int ResidueCount => Molecule.Residues.Count(residue => !residue.IsLigand);

    /// <summary>The lists, in the order in which they were read.</summary>
    public IReadOnlyList<RestraintList> Lists { get; }

    /// <summary>What was read but is not used, and what was inferred, in words for the user.</summary>
    public IReadOnlyList<string> Warnings { get; }

    internal Molecule Molecule { get; }

    internal SiteTable Sites { get; }

    /// <summary>The distances and dihedrals.</summary>
    internal IReadOnlyList<Restraint> Restraints { get; }

    internal IReadOnlyList<CouplingList> Couplings { get; init; } = [];

    /// <summary>The distances and dihedrals that would restrain a model, but could not be read or looked up.</summary>
    internal int LostCount { get; init; }

    internal RestraintSet WithWarnings(IEnumerable<string> more) =>
        new(Molecule, Sites, Restraints, Lists, [.. Warnings, .. more])
        {
            Couplings = Couplings,
            LostCount = LostCount,
        };
}
