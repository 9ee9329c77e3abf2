using Espalier.Proteins.Chemistry;
using Espalier.Proteins.Restraints;

namespace Espalier.Proteins.Folding;

/// <summary>All that is worked out once from the restraints, and then shared by the attempts.</summary>
internal sealed class FoldProblem
{
    public FoldProblem(RestraintSet set)
    {
        Molecule = set.Molecule;
        Sites = set.Sites;
        Skeleton = new Skeleton(Molecule);
        ILookup<RestraintKind, Restraint> byKind =
            set.Restraints.Concat(LinkRestraints.Of(Molecule)).ToLookup(r => r.Kind);
        Distances = new DistanceTable([.. byKind[RestraintKind.Distance]], Sites);
        Dihedrals = new DihedralTerm(byKind[RestraintKind.Dihedral], Skeleton.PointOf);
        Preferences = new TorsionPreferences(Skeleton.Rotors);
        HeavyContacts = new ContactTable(Molecule, Skeleton, withHydrogens: false);
        AllContacts = new ContactTable(Molecule, Skeleton, withHydrogens: true);
        TraceMds = new TraceMds(Molecule, Sites, byKind[RestraintKind.Distance]);
        AlphaPoints = [.. Molecule.Residues.Select((_, residue) => Skeleton.PointOf[Molecule.Find(residue, "CA")])];
    }

    public Molecule Molecule { get; }

    public SiteTable Sites { get; }

    public Skeleton Skeleton { get; }

    public DistanceTable Distances { get; }

    public DihedralTerm Dihedrals { get; }

    public TorsionPreferences Preferences { get; }

    public ContactTable HeavyContacts { get; }

    public ContactTable AllContacts { get; }

    public TraceMds TraceMds { get; }

    /// <summary>The tree's point for each residue's CA.</summary>
    public int[] AlphaPoints { get; }

    /// <summary>The most residues by which the ends of one of a term's pairs are apart in the sequence.</summary>
    public int SeparationOf(Term term)
    {
        int most = 0;
        for (int i = 0; i < term.Sites.Length; i += 2)
        {
            most = Math.Max(most, Math.Abs(ResidueOf(term.Sites[i]) - ResidueOf(term.Sites[i + 1])));
        }

        return most;
    }

    private int ResidueOf(int site) => Molecule.Atoms[Sites.AtomNear(site)].Residue;
}
