using Espalier.Formats.Restraints.Drafts;
using Espalier.Formats.Restraints.Readers;
using Espalier.Proteins;
using Espalier.Proteins.Chemistry;

namespace Espalier.Formats.Restraints.Resolution;

/// <summary>Completes a draft from the model to be checked, so that any residue of it can be restrained.</summary>
internal static class ModelResidues
{
    public static void Add(MolecularStructure model, string file, Draft draft)
    {
        var seen = new Draft();
        StructureSequence.Read(model, file, seen);
        HashSet<string?> named = [.. draft.Queries.Select(query => query.Code)];
        seen.Sequence.RemoveAll(entry => StructureSequence.IsWater(entry.Name) && !named.Contains(entry.Code));
        if (draft.Sequence.Count == 0)
        {
            draft.Sequence.AddRange(seen.Sequence);
            draft.Links.AddRange(seen.Links);
            return;
        }

        Dictionary<(string?, string?), SequenceEntry> ours = Match(draft.Sequence, seen.Sequence);
        HashSet<(string, string)> taken = [.. draft.Sequence.Select(entry => (entry.Chain, entry.Code))];
        foreach (SequenceEntry entry in seen.Sequence.Where(entry => IsUnusual(entry) && named.Contains(entry.Code)))
        {
            if (!ours.ContainsKey((entry.Chain, entry.Code)) && taken.Add((entry.Chain, entry.Code)))
            {
                draft.Sequence.Add(entry with { Linking = "single" });
                ours[(entry.Chain, entry.Code)] = entry;
            }
        }

        draft.Links.AddRange(
            from link in seen.Links
            let first = ours.GetValueOrDefault((link.First.Chain, link.First.Code))
            let second = ours.GetValueOrDefault((link.Second.Chain, link.Second.Code))
            where first is not null && second is not null && (IsUnusual(first) || IsUnusual(second))
            select new DraftLink(link.Place, QueryOf(first, link.First), QueryOf(second, link.Second)));
    }

    private static bool IsUnusual(SequenceEntry entry) => AminoAcids.Identify(entry.Name) is null;

    private static AtomQuery QueryOf(SequenceEntry entry, AtomQuery atom) =>
        new(entry.Chain, entry.Code, null, atom.Name);

    /// <summary>Gives our entries their atoms, and returns them by the model's chains and numbers.</summary>
    private static Dictionary<(string?, string?), SequenceEntry> Match(
        List<SequenceEntry> own, List<SequenceEntry> seen)
    {
        Dictionary<string, string> chains = ChainMatch.ByOrder(PolymersOf(own), PolymersOf(seen));
        Dictionary<(string, string), SequenceEntry> byId = seen.ToDictionary(entry => (entry.Chain, entry.Code));
        ILookup<string, SequenceEntry> ownByName = own.ToLookup(entry => entry.Name);
        ILookup<string, SequenceEntry> seenByName = seen.ToLookup(entry => entry.Name);
        Dictionary<(string?, string?), SequenceEntry> matched = [];
        for (int i = 0; i < own.Count; i++)
        {
            SequenceEntry entry = own[i];
            string chain = chains.GetValueOrDefault(entry.Chain, entry.Chain);
            SequenceEntry? found = byId.GetValueOrDefault((chain, entry.Code));

            // The archive gives ligands its own chains and numbers, but the only one of its name is beyond doubt.
            if (IsUnusual(entry) && ownByName[entry.Name].Count() == 1 && seenByName[entry.Name].Count() == 1)
            {
                found = seenByName[entry.Name].Single();
            }

            if (found is not null && MayBeSame(entry, found) && matched.TryAdd((found.Chain, found.Code), entry))
            {
                own[i] = entry with { Atoms = found.Atoms, Name = IsUnusual(found) ? found.Name : entry.Name };
            }
        }

        return matched;
    }

    /// <summary>A sequence may give a modified amino acid the name of its parent.</summary>
    private static bool MayBeSame(SequenceEntry own, SequenceEntry seen) =>
        IsUnusual(own) == IsUnusual(seen)
        || (IsUnusual(seen) && seen.Atoms!.Count(atom => atom.Name is "N" or "CA" or "C") == 3);

    private static IEnumerable<string> PolymersOf(List<SequenceEntry> entries) => entries
        .Where(entry => !IsUnusual(entry) || Nucleotides.BaseOf(entry.Name) is not null)
        .Select(entry => entry.Chain);
}
