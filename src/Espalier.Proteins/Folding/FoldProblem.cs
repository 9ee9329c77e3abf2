using Espalier.Proteins.Chemistry;
using Espalier.Proteins.Restraints;

namespace Espalier.Proteins.Folding;

/// <summary>All that is worked out once from the restraints, and then shared by the attempts.</summary>
internal sealed class FoldProblem
{
    public FoldProblem(RestraintSet set, CancellationToken stop)
    {
        stop.ThrowIfCancellationRequested();
        Molecule = set.Molecule;
        Sites = set.Sites;
        Skeleton = new Skeleton(Molecule);
        ILookup<RestraintKind, Restraint> byKind =
            set.Restraints.Concat(LinkRestraints.Of(Molecule)).ToLookup(r => r.Kind);
        stop.ThrowIfCancellationRequested();
        Distances = new DistanceTable([.. byKind[RestraintKind.Distance]], Sites);
        Dihedrals = new DihedralTerm(byKind[RestraintKind.Dihedral], Skeleton.PointOf);
        Preferences = new TorsionPreferences(Skeleton.Rotors);
        HeavyContacts = new ContactTable(Molecule, Skeleton, withHydrogens: false, stop);
        AllContacts = new ContactTable(Molecule, Skeleton, withHydrogens: true, stop);
        TraceMds = new TraceMds(Molecule, Sites, byKind[RestraintKind.Distance], stop);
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
        int separation = 0;
        for (int i = 0; i < term.Sites.Length; i += 2)
        {
            separation = Math.Max(separation, Math.Abs(ResidueOf(term.Sites[i]) - ResidueOf(term.Sites[i + 1])));
        }

        return separation;
    }

    private int ResidueOf(int site) => Molecule.Atoms[Sites.AtomNear(site)].Residue;
}
