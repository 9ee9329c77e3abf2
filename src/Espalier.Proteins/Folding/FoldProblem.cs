using Espalier.Proteins.Chemistry;
using Espalier.Proteins.Folding.Dynamics;
using Espalier.Proteins.Folding.Terms;
using Espalier.Proteins.Restraints;

namespace Espalier.Proteins.Folding;

/// <summary>All that is worked out once from the restraints, and then shared by the attempts.</summary>
internal sealed class FoldProblem
{
    /// <summary>Relative to a restraint. Dynamics would need shorter steps for links as stiff as they end up.</summary>
    private const double LinkWeight = 10, CoarseLinkWeight = 1;

    public FoldProblem(RestraintSet set, FoldOptions options, CancellationToken stop)
    {
        stop.ThrowIfCancellationRequested();
        Options = options;
        Molecule = set.Molecule;
        Sites = set.Sites;
        Couplings = set.Couplings;
        Skeleton = new Skeleton(Molecule);
        ILookup<RestraintKind, Restraint> byKind = WithLinks(LinkWeight);
        Distances = new DistanceTable(byKind[RestraintKind.Distance], Molecule, Sites, isCoarse: false);
        CoarseDistances =
            new DistanceTable(WithLinks(CoarseLinkWeight)[RestraintKind.Distance], Molecule, Sites, isCoarse: true);
        Dihedrals = new DihedralTerm(byKind[RestraintKind.Dihedral]);
        Twists = new TwistTable(Molecule, Skeleton, byKind[RestraintKind.Dihedral]);
        Preferences = new TorsionPreferences(Skeleton.Rotors);
        Ramachandran = options.UsesRamachandran ? new RamachandranTerm(Molecule, Skeleton) : null;
        Symmetry = options.Group is PointGroup group ? new SymmetryTerm(Molecule, Skeleton, group) : null;
        HeavyContacts = new ContactTable(Molecule, Skeleton, withHydrogens: false, stop);
        AllContacts = new ContactTable(Molecule, Skeleton, withHydrogens: true, stop);
        TraceMds = new TraceMds(Molecule, Sites, byKind[RestraintKind.Distance], stop);

        ILookup<RestraintKind, Restraint> WithLinks(double weight)
        {
            stop.ThrowIfCancellationRequested();
            return set.Restraints.Concat(new LinkRestraints(Molecule, Skeleton, weight).All()).ToLookup(r => r.Kind);
        }
    }

    public FoldOptions Options { get; }

    public Molecule Molecule { get; }

    public SiteTable Sites { get; }

    public IReadOnlyList<CouplingList> Couplings { get; }

    public Skeleton Skeleton { get; }

    public DistanceTable Distances { get; }

    public DistanceTable CoarseDistances { get; }

    public DihedralTerm Dihedrals { get; }

    public TwistTable Twists { get; }

    public TorsionPreferences Preferences { get; }

    public RamachandranTerm? Ramachandran { get; }

    public SymmetryTerm? Symmetry { get; }

    public ContactTable HeavyContacts { get; }

    public ContactTable AllContacts { get; }

    public TraceMds TraceMds { get; }
}
