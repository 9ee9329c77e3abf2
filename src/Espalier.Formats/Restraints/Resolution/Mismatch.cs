using Espalier.Formats.Restraints.Drafts;
using Espalier.Proteins;
using Espalier.Proteins.Chemistry;

namespace Espalier.Formats.Restraints.Resolution;

/// <summary>Says where restraints do not fit the sequence, and under which other numbers they would.</summary>
internal sealed class Mismatch(Draft draft, Molecule molecule, SequenceIndex sequence, AtomSelector selector)
{
    /// <summary>With a shifted numbering some names still match by chance, and would fold into nonsense.</summary>
    public IEnumerable<string> Examine(List<RestraintList> lists, UnusedRestraints unused)
    {
        var strangers = unused.Entries.FindAll(entry =>
            entry.Flaw.Reason is AtomSelector.UnknownResidue or AtomSelector.UnknownAtom or AtomSelector.NoChain);
        if (strangers.Count == 0)
        {
            return [];
        }

        string? advice = NumberShifts.Advise(Mentions(), Sequence());
        int total = lists.Where(list => list.Kind != RestraintKind.Other).Sum(list => list.Count);
        if (5 * strangers.Count > total && (strangers.Count > 5 || lists.TrueForAll(list => list.Used == 0)))
        {
            (_, DraftRestraint first, Flaw flaw) = strangers[0];
            throw first.Place.Error(
                $"{flaw.Example} is {flaw.Reason}. {strangers.Count} of {total} restraints do not fit the sequence; "
                + (advice ?? $"is it the right one, and numbered alike? It has {NumberShifts.Describe(Sequence())}"));
        }

        return advice is null ? [] : [advice];
    }

    private IEnumerable<(ResidueId Id, string Name)> Sequence() => molecule.Residues.Select(one => (one.Id, one.Name));

    /// <summary>Each residue that the restraints name, with a test of the kinds that have all its atoms.</summary>
    private IEnumerable<Mention> Mentions()
    {
        // The last of a kind is least likely to be a chain's first, with its other protons.
        Dictionary<string, int> samples = molecule.Residues.Index()
            .GroupBy(residue => residue.Item.Name)
            .ToDictionary(kind => kind.Key, kind => kind.Last().Index);
        var named =
            from list in draft.Lists
            from query in list.Queries
            where SequenceIndex.NumberOf(query) is not null && query.Conditions.Length == 0
            select (Query: query, list.Dialect);
        return
            from one in named.Distinct()
            group one by (one.Query.Chain, Number: SequenceIndex.NumberOf(one.Query)!.Value) into residue
            let kinds = samples.Keys.Where(kind => residue.All(one => Fits(samples[kind], one.Query, one.Dialect)))
            let isPlaced = residue.All(one => IsPlaced(one.Query, one.Dialect))
            select new Mention(residue.Key.Chain, residue.Key.Number, kinds.ToHashSet().Contains, isPlaced);
    }

    private bool IsPlaced(AtomQuery query, Dialect dialect) => sequence.Find(query) switch
    {
        SequenceIndex.NotBuilt => true,
        int residue => residue >= 0 && Fits(residue, query, dialect),
    };

    private bool Fits(int residue, AtomQuery query, Dialect dialect) =>
        SequenceIndex.IsCalled(molecule.Residues[residue], query.ResidueName)
        && selector.Has(residue, query.Name, dialect);
}
