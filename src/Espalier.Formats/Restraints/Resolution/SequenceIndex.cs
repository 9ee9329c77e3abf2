using Espalier.Formats.Restraints.Drafts;
using Espalier.Formats.Text;
using Espalier.Proteins.Chemistry;

namespace Espalier.Formats.Restraints.Resolution;

/// <summary>The residue that a query means, by its chain, number and name.</summary>
internal sealed class SequenceIndex
{
    /// <summary>The residue is not in the sequence, or has another name there.</summary>
    public const int Unknown = -1;

    /// <summary>The residue is in the sequence, but is left out of the molecule.</summary>
    public const int NotBuilt = -2;

    /// <summary>Several chains have the number, and the query names none.</summary>
    public const int InSeveralChains = -3;

    private readonly Dictionary<string, List<(string Chain, int Residue)>> byCode = [];
    private readonly List<Residue> residues;

    /// <summary>The sequence's name of each chain that the restraints call otherwise.</summary>
    private readonly Dictionary<string, string> chains = [];

    /// <param name="draft">The sequence, and the restraints on it.</param>
    /// <param name="built">Those of its residues that the molecule has.</param>
    public SequenceIndex(Draft draft, ResidueList built)
    {
        residues = built.Residues;
        foreach ((SequenceEntry entry, int residue) in built.Entries)
        {
            byCode.TryAdd(entry.Code, []);
            if (byCode[entry.Code].Exists(known => known.Chain == entry.Chain))
            {
                throw entry.Place.Error($"residue {entry.Chain}:{entry.Code} is in the sequence twice");
            }

            byCode[entry.Code].Add((entry.Chain, residue));
        }

        MatchChains(draft);
    }

    /// <summary>A query's number, if it is a plain one.</summary>
    public static int? NumberOf(AtomQuery query) => Numbers.TryParse(query.Code, out int number) ? number : null;

    /// <summary>
    /// Programs add letters for a residue's form, and CYANA a c for cis. Each has its own names for unusual residues,
    /// so only two standard names can disagree.
    /// </summary>
    public static bool IsCalled(Residue residue, string? name)
    {
        if (name is null || name == residue.Name)
        {
            return true;
        }

        string stem = name.TrimStart('c');
        string? aminoAcid = (AminoAcids.Identify(name) ?? AminoAcids.Identify(stem[..Math.Min(stem.Length, 3)]))?.Name;
        char? nucleobase = Nucleotides.BaseOf(name);
        return residue.IsStandard
            ? (aminoAcid ?? residue.Name) == residue.Name && nucleobase is null
            : Nucleotides.BaseOf(residue.Name) is not char own || (aminoAcid is null && (nucleobase ?? own) == own);
    }

    public string? ChainOf(AtomQuery query) => query.Chain is string name ? chains.GetValueOrDefault(name, name) : null;

    /// <summary>A position among the molecule's residues, or one of the negative constants.</summary>
    public int Find(AtomQuery query) => FindAll(query) switch
    {
        [] => Unknown,
        [int only] => only,
        _ => InSeveralChains,
    };

    /// <summary>All that fit, since a query may name no chain.</summary>
    public int[] FindAll(AtomQuery query)
    {
        string? chain = ChainOf(query);
        return
        [
            .. from candidate in byCode.GetValueOrDefault(query.Code ?? "", [])
               where (chain ?? candidate.Chain) == candidate.Chain
               where candidate.Residue == NotBuilt || IsCalled(residues[candidate.Residue], query.ResidueName)
               select candidate.Residue,
        ];
    }

    /// <summary>By name, by another name that the sequence gives them, or if none is known, in their order.</summary>
    private void MatchChains(Draft draft)
    {
        string[] ours = [.. draft.Sequence.Select(entry => entry.Chain).Distinct()];
        string[] theirs =
        [
            .. draft.Queries.Select(query => query.Chain).OfType<string>().Distinct()
                .Where(name => !AtomQuery.IsPattern(name)).Order(StringComparer.Ordinal),
        ];
        foreach (string name in theirs.Except(ours))
        {
            string[] candidates =
            [
                .. draft.Sequence.Where(entry => IsNamed(entry.Chain, name) || IsNamed(entry.OtherChainName, name))
                    .Select(entry => entry.Chain).Except(theirs),
            ];
            if (candidates is [string only])
            {
                chains[name] = only;
            }
        }

        string[] polymers = [.. residues.Where(residue => !residue.IsLigand).Select(r => r.Id.Chain).Distinct()];
        Dictionary<string, string> byOrder = chains.Count == 0 ? ChainMatch.ByOrder(theirs, polymers) : [];
        foreach ((string name, string chain) in byOrder)
        {
            chains[name] = chain;
        }

        if (byOrder.Count > 1)
        {
            draft.Warnings.Add($"the restraints' chains {string.Join(", ", theirs)} are taken to be "
                + $"{string.Join(", ", polymers)}, in this order");
        }

        static bool IsNamed(string? chain, string name) => name.Equals(chain, StringComparison.OrdinalIgnoreCase);
    }
}
