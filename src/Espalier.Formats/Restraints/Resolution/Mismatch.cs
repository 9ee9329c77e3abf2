using Espalier.Proteins;
using Espalier.Proteins.Chemistry;

namespace Espalier.Formats.Restraints.Resolution;

/// <summary>Says where restraints do not fit the sequence, and under which other numbers they would.</summary>
internal sealed class Mismatch(Molecule molecule, SequenceIndex sequence, AtomSelector selector, Ledger ledger)
{
    /// <summary>With a shifted numbering some names still match by chance, and would fold into nonsense.</summary>
    public IEnumerable<string> Examine(List<RestraintList> lists)
    {
        var strangers = ledger.Entries.FindAll(entry =>
            entry.Flaw.Reason is AtomSelector.UnknownResidue or AtomSelector.UnknownAtom or AtomSelector.NoChain);
        if (strangers.Count == 0)
        {
            return [];
        }

        string? advice = NumberShifts.Advise(MisfitsOf(strangers.Select(entry => (entry.List, entry.Restraint))), Sequence());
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

    /// <summary>Each residue at which a query fails, with a test of the kinds that have all its atoms.</summary>
    private IEnumerable<Misfit> MisfitsOf(IEnumerable<(DraftList List, DraftRestraint Restraint)> strangers)
    {
        // The last of a kind is least likely to be a chain's first, with its other protons.
        Dictionary<string, int> samples = molecule.Residues.Index()
            .GroupBy(residue => residue.Item.Name)
            .ToDictionary(kind => kind.Key, kind => kind.Last().Index);
        var mentions =
            from stranger in strangers
            from query in stranger.Restraint.Rows.SelectMany(row => row.Ends).SelectMany(end => end)
            where SequenceIndex.NumberOf(query) is not null && query.Conditions.Length == 0
            select (Query: query, stranger.List.Dialect);
        return
            from mention in mentions.Distinct()
            group mention by (mention.Query.Chain, Number: SequenceIndex.NumberOf(mention.Query)!.Value) into residue
            let kinds = samples.Where(sample => residue.All(one => Fits(sample.Value, one.Query, one.Dialect)))
                .Select(sample => sample.Key).ToHashSet()
            let isPlaced = residue.All(one => sequence.Find(one.Query) is int at
                && (at == SequenceIndex.NotBuilt || (at >= 0 && Fits(at, one.Query, one.Dialect))))
            select new Misfit(residue.Key.Chain, residue.Key.Number, kinds.Contains) { IsPlaced = isPlaced };
    }

    private bool Fits(int residue, AtomQuery query, Dialect dialect) =>
        SequenceIndex.IsCalled(molecule.Residues[residue], query.ResidueName) && selector.Has(residue, query.Name, dialect);
}
