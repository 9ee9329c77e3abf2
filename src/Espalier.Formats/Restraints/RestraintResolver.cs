using Espalier.Proteins;
using Espalier.Proteins.Chemistry;
using Espalier.Proteins.Restraints;

namespace Espalier.Formats.Restraints;

/// <summary>
/// Looks up the names in a draft. A restraint that cannot be used in full is not used at all, since an ambiguous one
/// with an alternative missing would demand too much. Each such restraint is counted in a warning.
/// </summary>
internal sealed class RestraintResolver
{
    private const string UnknownResidue = "a residue that is not in the sequence, or has another name there";
    private const string UnknownAtom = "an atom that its residue does not have";
    private const int MaxNameLength = 8;
    private const int MaxPairs = 100_000;

    /// <summary>No weight counts for more than this many times the usual one of its kind.</summary>
    private const double MaxWeight = 10;

    private readonly Draft draft;
    private readonly SequenceIndex sequence;
    private readonly Molecule molecule;
    private readonly SiteTable sites;
    private readonly Dictionary<(int Residue, string Name, Dialect Dialect), int[]> selections = [];
    private readonly List<(DraftList List, Place Place, Flaw Flaw)> unused = [];
    private Flaw? flaw;

    public RestraintResolver(Draft draft)
    {
        this.draft = draft;
        sequence = new SequenceIndex(draft);
        molecule = sequence.Residues.Count > 0
            ? new MoleculeBuilder(draft, sequence).Build()
            : throw draft.Sequence[0].Place.Error("the sequence has no amino acids");
        sites = new SiteTable(molecule);
    }

    public RestraintSet Resolve()
    {
        List<Restraint> restraints = [];
        List<RestraintList> lists = [];
        foreach (DraftList list in draft.Lists)
        {
            Restraint[] used = list.Kind == RestraintKind.Other ? [] : Resolve(list);
            restraints.AddRange(used);
            lists.Add(new RestraintList(list.Name, list.Kind, list.Restraints.Count, used.Length));
        }

        RequireMatchingSequence(restraints.Count);
        return new RestraintSet(molecule, sites, restraints, lists, [.. draft.Warnings, .. UnusedWarnings(lists)]);
    }

    /// <summary>Capitals, except for the x or y of a stereo pair.</summary>
    private static string Normalize(string name) => name.ToUpperInvariant() switch
    {
        ("OXT" or "HXT") and string terminal => terminal,
        string other => other.Replace('X', 'x').Replace('Y', 'y'),
    };

    private Restraint[] Resolve(DraftList list)
    {
        // Programs scale their weights differently, so only their ratios carry over.
        double[] weights = [.. draft.Lists.Where(other => (other.Kind, other.Dialect) == (list.Kind, list.Dialect))
            .SelectMany(other => other.Rows).Select(row => row.Weight)
            .Where(weight => weight > 0).Order().DefaultIfEmpty(1)];
        return [.. list.Restraints.Select(r => Resolve(list, r, weights[weights.Length / 2])).OfType<Restraint>()];
    }

    private Restraint? Resolve(DraftList list, DraftRestraint restraint, double usualWeight)
    {
        flaw = restraint.Rows.Exists(row => row.Weight > 0) ? null : new Flaw("a weight of 0");
        ILookup<string?, Term[]> byCombination = restraint.Rows.Where(row => row.Weight > 0).ToLookup(
            row => row.Combination,
            row => TermsOf(list, row with { Weight = Math.Min(row.Weight / usualWeight, MaxWeight) }));
        IEnumerable<Term> loose = byCombination[null].SelectMany(terms => terms);
        Term[][] alternatives =
        [
            .. (list.Kind == RestraintKind.Distance ? SumAlike(loose) : loose).Select(Term[] (term) => [term]),
            .. byCombination.Where(group => group.Key is not null).Select(group => group.SelectMany(Single).ToArray()),
        ];
        if (flaw is null && alternatives.Any(terms => terms.Any(term => term.Sites.Length == 0)))
        {
            flaw = new Flaw("the same atom at both ends");
        }

        if (flaw is not null)
        {
            unused.Add((list, restraint.Place, flaw));
        }

        return flaw is null ? new Restraint(list.Name, restraint.Id, list.Kind, alternatives) : null;

        Term[] Single(Term[] terms) =>
            terms.Length > 1 ? Fail<Term>("an ambiguous dihedral within a combination") : terms;
    }

    /// <summary>Alternatives with the same limits are one ambiguous NOE, to which all pairs contribute.</summary>
    private static IEnumerable<Term> SumAlike(IEnumerable<Term> terms) =>
        terms.GroupBy(term => (term.Lower, term.Upper)).Select(alike =>
            alike.First() with { Sites = Distinct(alike.SelectMany(term => term.Sites).Chunk(2)) });

    private static int[] Distinct(IEnumerable<int[]> pairs) =>
        [.. pairs.Where(pair => pair[0] != pair[1]).DistinctBy(pair => (pair.Min(), pair.Max()))
            .SelectMany(pair => pair)];

    private Term[] TermsOf(DraftList list, DraftRow row)
    {
        int[][] ends =
            Array.ConvertAll(row.Ends, end => end.SelectMany(query => Select(query, list)).Distinct().ToArray());
        if (ends.Any(end => end.Length == 0))
        {
            return Fail<Term>(UnknownAtom, row.Ends[Array.FindIndex(ends, end => end.Length == 0)].FirstOrDefault());
        }

        if (ends.Aggregate(1.0, (product, end) => product * end.Length) > MaxPairs)
        {
            return Fail<Term>($"more than {MaxPairs} combinations of atoms");
        }

        IEnumerable<int[]> tuples = ends.Aggregate(
            Enumerable.Repeat<int[]>([], 1),
            (heads, end) => heads.SelectMany(_ => end, int[] (head, site) => [.. head, site]));
        return list.Kind == RestraintKind.Distance ? Distance(row, tuples) : Dihedrals(row, tuples);
    }

    private Term[] Distance(DraftRow row, IEnumerable<int[]> pairs)
    {
        if (row is { Lower: null, Upper: null })
        {
            return Fail<Term>("no limits");
        }

        double lower = Math.Max(row.Lower ?? 0, 0);
        double upper = row.Upper ?? double.PositiveInfinity;
        return upper < lower || upper == 0 || lower > Limits.MaxLength
            ? Fail<Term>("limits that no distance can meet")
            : [new Term(Distinct(pairs), lower, upper, row.Weight)];
    }

    /// <summary>
    /// The arc goes up from the lower limit to the upper, past 180° if need be. They are never swapped.
    /// </summary>
    private Term[] Dihedrals(DraftRow row, IEnumerable<int[]> quadruples)
    {
        if (row is not { Lower: double lower, Upper: double upper } || !double.IsFinite(upper - lower))
        {
            return Fail<Term>("no limits");
        }

        double width = upper >= lower ? Math.Min(upper - lower, 360) : 360 - (lower - upper) % 360;
        double from = double.DegreesToRadians(lower % 360);
        double to = double.DegreesToRadians(lower % 360 + width);
        Term[] terms = [.. quadruples.Where(atoms => atoms.Distinct().Count() == 4)
            .Select(atoms => new Term(atoms, from, to, row.Weight))];
        return terms.Length > 0 ? terms : Fail<Term>("fewer than four different atoms");
    }

    private int[] Select(AtomQuery query, DraftList list)
    {
        int residue = sequence.Find(query);
        if (residue < 0)
        {
            return Fail<int>(residue == SequenceIndex.Unknown ? UnknownResidue : "an atom of a ligand", query);
        }

        if (query.Name is not { Length: > 0 and <= MaxNameLength })
        {
            return [];
        }

        string name = Normalize(query.Name);
        if (list.Kind == RestraintKind.Dihedral)
        {
            return AtomNames.Select(molecule, residue, name, list.Dialect);
        }

        if (!selections.TryGetValue((residue, name, list.Dialect), out int[]? selected))
        {
            selected = sites.Select(residue, name, list.Dialect);
            selections[(residue, name, list.Dialect)] = selected;
        }

        return selected;
    }

    private T[] Fail<T>(string reason, AtomQuery? example = null)
    {
        flaw ??= new Flaw(reason, example);
        return [];
    }

    /// <summary>With a shifted numbering some names still match by chance, and would fold into nonsense.</summary>
    private void RequireMatchingSequence(int used)
    {
        var strangers = unused.FindAll(entry => entry.Flaw.Reason is UnknownResidue or UnknownAtom);
        int total = used + unused.Count;
        if (5 * strangers.Count > total && (strangers.Count > 5 || used == 0))
        {
            (_, Place place, Flaw first) = strangers[0];
            throw place.Error(
                $"{first.Example} is {first.Reason}. {strangers.Count} of {total} restraints do not fit the sequence; "
                + "is it the right one, and numbered alike?");
        }
    }

    private IEnumerable<string> UnusedWarnings(List<RestraintList> lists) =>
    [
        .. from entry in unused
           group entry by (entry.List.Name, entry.Flaw.Reason) into alike
           let first = alike.First()
           select $"{alike.Key.Name}: {Count(alike.Count())} not used for having {alike.Key.Reason}; "
               + $"the first is at {first.Place}{(first.Flaw.Example is null ? "" : $" ({first.Flaw.Example})")}",
        .. from list in lists
           where list is { Kind: RestraintKind.Other, Count: > 0 }
           select $"{list.Name}: {Count(list.Count)} not used, being neither distances nor dihedrals",
    ];

    private static string Count(int count) => count == 1 ? "1 restraint is" : $"{count} restraints are";

    private sealed record Flaw(string Reason, AtomQuery? Example = null);
}
