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
    private static readonly Flaw NotInFold = new("a coupling, which only checks the models") { IsVoid = true };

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
        var built = new ResidueList(draft, hasModel: options.Model is not null);
        sequence = new SequenceIndex(draft, built);
        molecule = built.Residues.Count > 0
            ? new MoleculeBuilder(draft, built, sequence, isForModel: options.Model is not null).Build()
            : throw draft.Sequence[0].Place.Error("the sequence has none of the twenty amino acids");
        sites = new SiteTable(molecule);
        selector = new AtomSelector(molecule, sequence, sites);
        terms = new TermBuilder(selector, sites, options.FloatsStereoPairs);
    }

    public Ledger Ledger { get; } = new();

    public RestraintSet Resolve()
    {
        List<Restraint> restraints = [];
        List<CouplingList> couplings = [];
        List<RestraintList> lists = [];
        Dictionary<(RestraintKind, Dialect), double> usualWeights = UsualWeights();
        foreach (DraftList list in draft.Lists)
        {
            int unused = Ledger.Entries.Count;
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
            lists.Add(new RestraintList(list.Name, list.Kind, count, count - (Ledger.Entries.Count - unused)));
        }

        IEnumerable<string> advice = new Mismatch(draft, molecule, sequence, selector).Examine(lists, Ledger);
        string[] warnings = [.. draft.Warnings, .. Ledger.Warnings(), .. advice];
        return new RestraintSet(molecule, sites, restraints, lists, warnings)
        {
            Couplings = couplings,
            LostCount = Ledger.Entries.Count(entry => !entry.Flaw.IsVoid && entry.List.Kind != RestraintKind.Rdc),
        };
    }

    /// <summary>Programs scale their weights differently, so only their ratios to the median carry over.</summary>
    private Dictionary<(RestraintKind, Dialect), double> UsualWeights() => draft.Lists
        .GroupBy(list => (list.Kind, list.Dialect), list => list.Rows.Select(row => row.Weight))
        .ToDictionary(alike => alike.Key, alike =>
        {
            double[] weights = [.. alike.SelectMany(all => all).Where(weight => weight > 0).Order().DefaultIfEmpty(1)];
            return weights[weights.Length / 2];
        });

    /// <summary>The restraint, or none if it has a flaw. A fold keeps its couplings, to be checked by them.</summary>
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
        if ((flaw ?? (list.Kind == RestraintKind.Rdc && options.Model is null ? NotInFold : null)) is Flaw reason)
        {
            Ledger.Entries.Add((list, restraint, reason));
        }

        return flaw is null ? [new Restraint(list.Name, restraint.Id, list.Kind, alternatives)] : [];
    }
}
