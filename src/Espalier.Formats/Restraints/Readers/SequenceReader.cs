using Espalier.Formats.Restraints.Drafts;
using Espalier.Proteins.Chemistry;

namespace Espalier.Formats.Restraints.Readers;

/// <summary>Reads CYANA's sequences: names, each with an optional number. Linkers start another chain.</summary>
internal sealed class SequenceReader(Draft draft)
{
    private int chains, number;
    private string? namedChain;
    private bool isAfterLinker = true;

    /// <summary>Whether a first line is one of a sequence. Where one is expected, any residue may open it.</summary>
    public static bool Recognizes(string[] words, bool isExpected) =>
        words is [string first, ..]
        && (AminoAcids.Identify(first) is not null || (isExpected && first is { Length: <= 4 } and [>= 'A', ..]))
        && words.Skip(1).All(word => word.Length <= 5 && !word.Contains('.'));

    public void Read(Section section)
    {
        List<(Place Place, string Word)> words = [];
        foreach (Line line in section.Lines)
        {
            Place place = section.PlaceOf(line);
            if (CyanaReader.IsLink(line.Words()))
            {
                draft.Links.AddRange(CyanaReader.LinksOf(line.Words(), place));
            }
            else
            {
                words.AddRange(line.Words().Select(word => (place, word)));
            }
        }

        for (int i = 0; i < words.Count; i++)
        {
            (string? Chain, int Number)? given = i + 1 < words.Count ? CyanaReader.ResidueOf(words[i + 1].Word) : null;
            Add(words[i].Place, words[i].Word, given);
            i += given is null ? 0 : 1;
        }
    }

    private static bool IsLinker(string name) =>
        name.ToUpperInvariant().TrimEnd('1', '2', '5') is "PL" or "LP" or "LL" or "NL" or "LN" or "LLM" or "ORI";

    private void Add(Place place, string name, (string? Chain, int Number)? given)
    {
        if (!char.IsLetterOrDigit(name[0]) || !name.Any(char.IsLetter))
        {
            throw place.Error($"expected a residue's name, but found '{name}'");
        }

        bool isLinker = IsLinker(name), isCis = name is ['c', _, _, _, ..] && AminoAcids.Identify(name) is null;
        bool goesOn = !isLinker && !isAfterLinker && (given?.Chain ?? namedChain) == namedChain;
        if (goesOn && given?.Number != number + 1L && given is not null && AminoAcids.Identify(name) is not null)
        {
            draft.Warnings.Add($"{place}: residue {given.Value.Number} is joined to {number}; "
                + "if it starts another chain, put a linker such as PL LL LP between them");
        }

        chains += isLinker && !isAfterLinker ? 1 : 0;
        isAfterLinker = isLinker;
        namedChain = given?.Chain ?? namedChain;
        number = given?.Number ?? number + 1;
        string chain = namedChain ?? FastaReader.ChainName(chains);
        draft.AddResidue(new SequenceEntry(place, chain, $"{number}", isCis ? name[1..] : name)
        {
            Linking = isLinker ? "dummy" : null,
            IsCis = isCis,
        });
    }
}
