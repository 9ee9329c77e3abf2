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

    /// <summary>The number of amino acids, over all chains.</summary>
    public int ResidueCount => Molecule.Residues.Count;

    /// <summary>The lists, in the order in which they were read.</summary>
    public IReadOnlyList<RestraintList> Lists { get; }

    /// <summary>What was read but is not used, and what was inferred, in words for the user.</summary>
    public IReadOnlyList<string> Warnings { get; }

    internal Molecule Molecule { get; }

    internal SiteTable Sites { get; }

    internal IReadOnlyList<Restraint> Restraints { get; }
}
