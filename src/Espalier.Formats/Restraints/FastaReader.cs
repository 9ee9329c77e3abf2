using Espalier.Formats.Text;
using Espalier.Proteins.Chemistry;

namespace Espalier.Formats.Restraints;

/// <summary>Reads one-letter sequences. Each record is a chain, A, B and so on, numbered from 1.</summary>
internal static class FastaReader
{
    /// <summary>A to Z, and then numbers.</summary>
    public static string ChainName(int index) => index < 26 ? $"{(char)('A' + index)}" : $"{index + 1}";

    public static void Read(TextSource source, Draft draft)
    {
        int chain = 0, number = 0;
        while (source.ReadLine()?.Trim() is string line)
        {
            if (line.StartsWith('>'))
            {
                if (number > 0)
                {
                    chain++;
                }

                number = 0;
            }
            else if (line is not [';' or '#', ..])
            {
                foreach (char letter in line.TrimEnd('*').Where(c => !char.IsWhiteSpace(c)))
                {
                    string name = AminoAcids.NameOf(letter)
                        ?? throw source.Error($"'{letter}' is not the letter of one of the twenty amino acids");
                    number++;
                    draft.Sequence.Add(
                        new(new Place(source.Name, source.LineNumber), ChainName(chain), $"{number}", name));
                }
            }
        }
    }
}
