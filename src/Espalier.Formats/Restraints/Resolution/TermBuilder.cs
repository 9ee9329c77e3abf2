using Espalier.Formats.Restraints.Drafts;
using Espalier.Proteins;
using Espalier.Proteins.Restraints;

namespace Espalier.Formats.Restraints.Resolution;

/// <summary>Turns the rows of a restraint into its terms.</summary>
internal sealed class TermBuilder(AtomSelector selector, SiteTable sites, bool floatsStereoPairs)
{
    /// <summary>Of one row, and of all.</summary>
    private const int MaxTuples = 100_000, MaxTuplesInAll = 3_000_000;

    private static readonly Flaw NoLimits = new("no limits") { IsVoid = true };

    private Flaw? flaw;
    private double tuplesInAll;

    /// <summary>Any one of them must hold in full. They mean nothing if there is a flaw.</summary>
    public Term[][] AlternativesOf(DraftList list, List<DraftRow> rows, out Flaw? firstFlaw)
    {
        flaw = null;
        ILookup<string?, Term[]> byCombination = rows.ToLookup(row => row.Combination, row => TermsOf(list, row));
        IEnumerable<Term> loose = byCombination[null].SelectMany(terms => terms);
        Term[][] alternatives =
        [
            .. (list.Kind == RestraintKind.Distance ? SumAlike(loose) : loose).Select(Term[] (term) => [term]),
            .. byCombination.Where(group => group.Key is not null).Select(group => group.SelectMany(Single).ToArray()),
        ];
        if (alternatives.Any(terms => terms.Any(term => term.Sites.Length == 0)))
        {
            flaw ??= new Flaw("the same atom at both ends") { IsVoid = true };
        }

        if (list.Kind == RestraintKind.Rdc && alternatives is not [[{ Sites.Length: 2 }]])
        {
            flaw ??= new Flaw("more than one pair of atoms for a coupling");
        }

        firstFlaw = flaw;
        return alternatives;

        Term[] Single(Term[] terms) =>
            terms.Length > 1 ? Fail(new Flaw("an ambiguous dihedral within a combination")) : terms;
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
        bool isDistance = list.Kind == RestraintKind.Distance;
        var ends = new int[row.Ends.Length][];
        for (int i = 0; i < ends.Length; i++)
        {
            ends[i] = selector.Select(row.Ends[i], list.Dialect, isDistance, out Flaw? missing);
            if (missing is not null)
            {
                return Fail(missing);
            }

            if (isDistance && (floatsStereoPairs || list.HasOpenStereoPairs))
            {
                ends[i] = sites.Floating(ends[i]);
            }
        }

        double count = ends.Aggregate(1.0, (product, end) => product * end.Length);
        tuplesInAll += count <= MaxTuples ? count : 0;
        if (count > MaxTuples || tuplesInAll > MaxTuplesInAll)
        {
            return Fail(new Flaw($"more than {MaxTuples} combinations of atoms, or {MaxTuplesInAll} in all"));
        }

        IEnumerable<int[]> tuples = ends.Aggregate(
            Enumerable.Repeat<int[]>([], 1),
            (heads, end) => heads.SelectMany(_ => end, int[] (head, site) => [.. head, site]));
        return list.Kind switch
        {
            RestraintKind.Distance => Distance(row, tuples),
            RestraintKind.Dihedral => Dihedrals(row, tuples),
            _ => (row.Lower + row.Upper) / 2 is double value and > -Limits.MaxLength and < Limits.MaxLength
                ? [new Term(Distinct(tuples), value, value, row.Weight)]
                : Fail(NoLimits),
        };
    }

    private Term[] Distance(DraftRow row, IEnumerable<int[]> pairs)
    {
        if (row is { Lower: null, Upper: null })
        {
            return Fail(NoLimits);
        }

        double lower = Math.Max(row.Lower ?? 0, 0);
        double upper = row.Upper ?? double.PositiveInfinity;
        return upper < lower || upper == 0 || lower > Limits.MaxLength
            ? Fail(new Flaw("limits that no distance can meet"))
            : [new Term(Distinct(pairs), lower, upper, row.Weight)];
    }

    /// <summary>
    /// The arc goes up from the lower limit to the upper, past 180° if need be. They are never swapped.
    /// </summary>
    private Term[] Dihedrals(DraftRow row, IEnumerable<int[]> quadruples)
    {
        if (row is not { Lower: double lower, Upper: double upper } || !double.IsFinite(upper - lower))
        {
            return Fail(NoLimits);
        }

        double width = upper >= lower ? Math.Min(upper - lower, 360) : 360 - (lower - upper) % 360;
        double from = double.DegreesToRadians(lower % 360);
        double to = double.DegreesToRadians(lower % 360 + width);
        Term[] terms = [.. quadruples.Where(atoms => atoms.Distinct().Count() == 4)
            .Select(atoms => new Term(atoms, from, to, row.Weight))];
        return terms.Length > 0 ? terms : Fail(new Flaw("fewer than four different atoms"));
    }

    private Term[] Fail(Flaw reason)
    {
        flaw ??= reason;
        return [];
    }
}
