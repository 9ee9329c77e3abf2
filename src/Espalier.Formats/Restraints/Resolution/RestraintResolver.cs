using Espalier.Formats.Restraints.Drafts;
using Espalier.Proteins;
using Espalier.Proteins.Chemistry;
using Espalier.Proteins.Restraints;

namespace Espalier.Formats.Restraints.Resolution;

/// <summary>
/// Looks up the names in a draft. A restraint that cannot be used in full is not used at all, since an ambiguous one
/// with an alternative missing would demand too much. Each such restraint is counted in a warning.
/// </summary>
internal sealed class RestraintResolver
{
    /// <summary>No weight counts for more than this many times the usual one of its kind.</summary>
    private const double MaxWeight = 10;

    private static readonly Flaw OfOtherKind = new("a kind that is no distance, dihedral or RDC") { IsVoid = true };
    private static readonly Flaw Weightless = new("a weight of 0") { IsVoid = true };
    private static readonly Flaw OnlyChecks = new("a coupling that only checks the models") { IsVoid = true };

    private readonly Draft draft;
    private readonly ResolveOptions options;
    private readonly SequenceIndex sequence;
    private readonly Molecule molecule;
    private readonly SiteTable sites;
    private readonly AtomSelector selector;
    private readonly TermBuilder terms;

    public RestraintResolver(Draft draft, ResolveOptions options)
    {
        this.draft = draft;
        this.options = options;
        var built = new ResidueList(draft, options);
        sequence = new SequenceIndex(draft, built);
        molecule = built.Residues.Count > 0
            ? new MoleculeBuilder(draft, built, sequence, options).Build()
            : throw draft.Sequence[0].Place.Error(
                "the sequence has no residue that can be built; give a --component, or a structure as --sequence");
        sites = new SiteTable(molecule);
        selector = new AtomSelector(molecule, sequence, sites);
        terms = new TermBuilder(selector, sites, options.FloatsStereoPairs);
    }

    public UnusedRestraints Unused { get; } = new();

    public RestraintSet Resolve()
    {
        List<Restraint> restraints = [];
        List<CouplingList> couplings = [];
        List<RestraintList> lists = [];
        Dictionary<(RestraintKind, Dialect), double> usualWeights = UsualWeights();
        foreach (DraftList list in draft.Lists)
        {
            int unused = Unused.Entries.Count;
            Restraint[] used = [.. list.Restraints.SelectMany(one => Resolve(list, one, usualWeights))];
            if (list.Kind != RestraintKind.Rdc)
            {
                restraints.AddRange(used);
            }
            else if (used.Length > 0)
            {
                couplings.Add(new CouplingList(lists.Count, [.. used.Select(one => one.Alternatives[0][0])]));
            }

            int count = list.Restraints.Count;
            lists.Add(new RestraintList(list.Name, list.Kind, count, count - (Unused.Entries.Count - unused)));
        }

        IEnumerable<string> advice = new Mismatch(draft, molecule, sequence, selector).Examine(lists, Unused);
        string[] warnings = [.. draft.Warnings, .. Unused.Warnings(), .. advice, .. DoubtsOnOthers(restraints)];
        return new RestraintSet(molecule, sites, restraints, lists, warnings)
        {
            Files = options.Files,
            Couplings = couplings,
            LostCount = Unused.Entries.Count(entry => !entry.Flaw.IsVoid && entry.List.Kind != RestraintKind.Rdc),
        };
    }

    /// <summary>Names the residues of a fold that lack their hydrogens, and the ligands that nothing holds.</summary>
    private IEnumerable<string> DoubtsOnOthers(List<Restraint> restraints)
    {
        Residue[] others = options.Model is null ? [.. molecule.Residues.Where(one => one.Component is not null)] : [];
        if (others.Length == 0)
        {
            return [];
        }

        HashSet<Residue> held =
        [
            .. from ends in restraints.SelectMany(one => one.Terms).Select(term => term.Sites)
                   .Concat(molecule.Links.Select(link => (int[])[link.First, link.Second]))
               let residues = ends.Select(site => molecule.Atoms[sites.AtomNear(site)].Residue).Distinct().ToArray()
               where residues.Length > 1
               from residue in residues
               select molecule.Residues[residue],
        ];
        IEnumerable<string> bare = others
            .Where(one => one.Component is { HasHydrogens: false } own && own.Atoms.Any(atom => atom.Element == "C"))
            .Select(one => $"{one.Name} is built without hydrogens, since none are given; a --component has them");
        return bare.Distinct().Concat(others.Where(one => one.IsLigand && !held.Contains(one))
            .Select(one => $"no restraint or link holds {one}, so its place means nothing"));
    }

    /// <summary>Programs scale their weights differently, so only their ratios to the median carry over.</summary>
    private Dictionary<(RestraintKind, Dialect), double> UsualWeights() => draft.Lists
        .GroupBy(list => (list.Kind, list.Dialect), list => list.Rows.Select(row => row.Weight))
        .ToDictionary(alike => alike.Key, alike =>
        {
            double[] weights = [.. alike.SelectMany(all => all).Where(weight => weight > 0).Order().DefaultIfEmpty(1)];
            return weights[weights.Length / 2];
        });

    /// <summary>The restraint, or none if it has a flaw.</summary>
    private Restraint[] Resolve(
        DraftList list, DraftRestraint restraint, Dictionary<(RestraintKind, Dialect), double> usualWeights)
    {
        options.Cancellation.ThrowIfCancellationRequested();
        double usual = usualWeights[(list.Kind, list.Dialect)];
        List<DraftRow> rows = restraint.Rows.FindAll(row => row.Weight > 0)
            .ConvertAll(row => row with { Weight = Math.Min(row.Weight / usual, MaxWeight) });
        Flaw? flaw = restraint.Flaw
            ?? (list.Kind == RestraintKind.Other ? OfOtherKind : rows.Count == 0 ? Weightless : null);
        Term[][] alternatives = flaw is null ? terms.AlternativesOf(list, rows, out flaw) : [];
        bool onlyChecks = flaw is null && list.Kind == RestraintKind.Rdc && options.Model is null
            && (options.IsForFormat1 || !Dipole.CanRestrain(molecule, alternatives[0][0]));
        if ((onlyChecks ? OnlyChecks : flaw) is Flaw reason)
        {
            Unused.Entries.Add((list, restraint, reason));
        }

        return flaw is null ? [new Restraint(list.Name, restraint.Id, list.Kind, alternatives)] : [];
    }
}
