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

    /// <summary>A hash of all that a fold depends on. It is the same in every process.</summary>
    internal ulong Fingerprint()
    {
        IEnumerable<double> numbers =
        [
            .. Molecule.Atoms.SelectMany(atom => (double[])[atom.Parent, atom.Template.Length, atom.Template.Torsion]),
            .. Molecule.Links.SelectMany(link => (double[])[link.First, link.Second]),
            .. Sites.VirtualSites.SelectMany(site => site.Atoms),
            .. Restraints.Select(restraint => restraint.Alternatives.Length),
            .. Restraints.SelectMany(restraint => restraint.Terms)
                .SelectMany(term => (double[])[.. term.Sites, term.Lower, term.Upper, term.Weight]),
        ];
        return numbers.Aggregate(0xCBF29CE484222325, (hash, number) =>
            (ulong.RotateLeft(hash, 29) ^ BitConverter.DoubleToUInt64Bits(number)) * 0x100000001B3);
    }
}
