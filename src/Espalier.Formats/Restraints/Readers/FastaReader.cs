using Espalier.Formats.Restraints.Drafts;
using Espalier.Proteins.Chemistry;

namespace Espalier.Formats.Restraints.Readers;

/// <summary>Reads one-letter sequences. Each record is a chain, A, B and so on, numbered from 1.</summary>
internal static class FastaReader
{
    /// <summary>A to Z, and then numbers.</summary>
    public static string ChainName(int index) => index < 26 ? $"{(char)('A' + index)}" : $"{index + 1}";

    public static void Read(Section section, Draft draft)
    {
        IEnumerable<string> words = section.Lines.Where(IsOfResidues).SelectMany(line => line.Words());
        bool hasNames = words.Skip(1).Any() && words.All(word => AminoAcids.Identify(word) is not null);
        if (hasNames)
        {
            draft.Warnings.Add($"{section.File}: its words are read as three-letter names");
        }

        int chain = 0, number = 0;
        string? title = null;
        foreach (Line line in section.Lines)
        {
            Place place = section.PlaceOf(line);
            if (line.Text.TrimStart() is ['>', .. string header])
            {
                chain += number > 0 ? 1 : 0;
                number = 0;
                title = new Line(0, header).Words().FirstOrDefault();
            }
            else if (IsOfResidues(line))
            {
                string letters = string.Concat(line.Words()).TrimEnd('*');
                foreach (string name in hasNames ? line.Words() : letters.Select(letter => NameOf(letter, place)))
                {
                    draft.AddResidue(new(place, ChainName(chain), $"{++number}", name) { OtherChainName = title });
                }
            }
        }
    }

    private static bool IsOfResidues(Line line) => line.Text.TrimStart() is not ['>' or ';', ..];

    private static string NameOf(char letter, Place place) => AminoAcids.NameOf(letter)
        ?? (char.IsAsciiLetter(letter) ? "UNK" : throw place.Error($"'{letter}' is not the letter of a residue"));
}
