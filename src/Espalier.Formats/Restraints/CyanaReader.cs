using Espalier.Formats.Text;
using Espalier.Proteins;
using Espalier.Proteins.Chemistry;

namespace Espalier.Formats.Restraints;

/// <summary>Reads CYANA's and DYANA's sequences, distance limits and angle ranges.</summary>
internal sealed class CyanaReader(TextSource source, Draft draft)
{
    private Place Place => new(source.Name, source.LineNumber);

    /// <summary>Names, each with an optional number. A run of linkers starts another chain.</summary>
    public void ReadSequence()
    {
        List<(Place Place, string Word)> words = [.. Lines().SelectMany(line => line.Select(word => (Place, word)))];
        int chain = 0, number = 0;
        bool afterLinker = true;
        for (int i = 0; i < words.Count; i++)
        {
            (Place place, string name) = words[i];
            if (!char.IsLetter(name[0]))
            {
                throw place.Error($"expected a residue's name, but found '{name}'");
            }

            number++;
            if (i + 1 < words.Count && Numbers.TryParse(words[i + 1].Word, out int given))
            {
                number = given;
                i++;
            }

            bool isLinker = name.ToUpperInvariant() is "PL" or "LP" or "LL" or "LL2" or "LL5" or "NL" or "LN" or "ORI";
            bool isCis = name is ['c', _, _, _, ..] && AminoAcids.Identify(name) is null;
            if (isLinker && !afterLinker)
            {
                chain++;
            }

            afterLinker = isLinker;
            if (isCis)
            {
                name = name[1..];
            }

            draft.Sequence.Add(new SequenceEntry(place, FastaReader.ChainName(chain), $"{number}", name)
            {
                Linking = isLinker ? "dummy" : null,
                IsCis = isCis,
            });
        }
    }

    public void ReadLimits(bool areUpper)
    {
        DraftList list = AddList(RestraintKind.Distance);
        string[] heading = [];
        foreach (string[] line in Lines())
        {
            // The short layout names the first residue once, above the rows that start there.
            if (Numbers.TryParse(line[0], out int _) && line.Length >= 2)
            {
                heading = line[..2];
            }

            if (!line.SequenceEqual(heading))
            {
                AddLimit(list, Numbers.TryParse(line[0], out int _) ? line : [.. heading, .. line], areUpper);
            }
        }

        CyanaNames.LeaveStereoPairsOpen(list);
    }

    public void ReadAngles()
    {
        DraftList list = AddList(RestraintKind.Dihedral);
        foreach (string[] line in Lines())
        {
            if (line is not [_, string residue, string angle, string lower, string upper, ..])
            {
                throw source.Error("expected 'number residue angle lower upper'");
            }

            int number = ResidueNumber(line[0]);
            (int Shift, string Name)[] atoms = CyanaNames.AtomsOf(angle.ToUpperInvariant(), residue);
            AtomQuery[][] ends = [.. atoms.Select(AtomQuery[] (atom) =>
                [new(null, $"{(long)number + atom.Shift}", atom.Shift == 0 ? residue : null, atom.Name)])];
            var row = new DraftRow(ends, Number(lower), Number(upper), Weight(line, 5));
            if (line.Contains("OR", StringComparer.OrdinalIgnoreCase) && list.Restraints.Count > 0)
            {
                list.Restraints[^1].Rows.Add(row);
            }
            else
            {
                list.Add(Place, row);
            }
        }
    }

    /// <summary>Counts the rows of a file of couplings, which we do not use.</summary>
    public void CountOthers()
    {
        DraftList list = AddList(RestraintKind.Other);
        foreach (string[] _ in Lines().Where(line => line.Length > 4))
        {
            list.Add(Place);
        }
    }

    private void AddLimit(DraftList list, string[] words, bool isUpper)
    {
        if (words.Length < 7)
        {
            throw source.Error("expected 'number residue atom number residue atom limit'");
        }

        AtomQuery[][] ends = [[Atom(words[..3])], [Atom(words[3..6])]];
        double limit = Number(words[6]);
        if (limit != 0)
        {
            list.Add(Place, new DraftRow(ends, isUpper ? null : limit, isUpper ? limit : null, Weight(words, 7)));
            return;
        }

        List<DraftRow> rows = list.Restraints.LastOrDefault()?.Rows
            ?? throw source.Error("a limit of 0 continues the row before, but this is the first");
        rows.Add(rows[0] with { Ends = ends });
    }

    private AtomQuery Atom(string[] words) =>
        new(null, $"{ResidueNumber(words[0])}", words[1], words[2].ToUpperInvariant());

    private double Weight(string[] words, int index) =>
        index < words.Length && !char.IsLetter(words[index][0]) ? Number(words[index]) : 1;

    private double Number(string word) =>
        Numbers.TryParse(word, out double value) ? value : throw source.Error($"'{word}' is not a number");

    private int ResidueNumber(string word) =>
        Numbers.TryParse(word, out int number) ? number : throw source.Error($"'{word}' is not a residue number");

    private DraftList AddList(RestraintKind kind) => draft.AddList(Path.GetFileName(source.Name), kind, Dialect.Iupac);

    private IEnumerable<string[]> Lines()
    {
        while (source.ReadLine() is string line)
        {
            if (line.Split('#')[0].Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries) is [_, ..] words)
            {
                yield return words;
            }
        }
    }
}
