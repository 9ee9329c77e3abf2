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

    /// <summary>The residues of the models that folding builds, ligands included.</summary>
    public IReadOnlyList<(ResidueId Id, string Name)> Residues =>
        field ??= [.. Molecule.Residues.Select(residue => (residue.Id, residue.Name))];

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

    /// <summary>The files that they were read from.</summary>
    internal IReadOnlyList<string> Files { get; init; } = [];

    /// <summary>What was read, with a line for each list.</summary>
    public override string ToString()
    {
        int chains = Molecule.Residues.Count(residue => residue is { StartsChain: true, IsLigand: false });
        return $"Read {Wording.Count(ResidueCount, "residue")} in {Wording.Count(chains, "chain")}, and:"
            + string.Concat(Lists.Select(Describe));

        static string Describe(RestraintList list) =>
            $"\n{list.Count,8:N0} {RestraintList.NameOf(list.Kind),-8}  {Wording.Printable(list.Name)}"
            + (list.Used == list.Count ? "" : $" ({list.Used:N0} used)");
    }
}
