using Espalier.Formats.Restraints.Drafts;
using Espalier.Formats.Text;
using Espalier.Proteins;
using Espalier.Proteins.Chemistry;

namespace Espalier.Formats.Restraints.Readers;

/// <summary>
/// Reads AMBER's <c>&amp;rst</c> namelists where they name their atoms, with <c>iresid=1</c>. Most give only the atoms'
/// numbers in a topology that is not at hand, and are counted.
/// </summary>
internal sealed class AmberReader(Section section, Draft draft)
{
    private static readonly Flaw Numbered =
        new("atom numbers from an AMBER topology; give the table that makeDIST_RST made them from, or use iresid=1");

    private readonly SectionLists lists = new(section, draft, Dialect.Xplor);

    /// <summary>The values of each name. Those of the limits and options last until they are set again.</summary>
    private readonly Dictionary<string, List<string>> values = [];

    public static bool OpensNamelist(string word) =>
        word.ToUpperInvariant() is "&RST" or "&ALIGN" or "&NOEEXP" or "&SHF" or "&PCSHF" or "&CSA" or "&WT" or "&END";

    public static bool EndsNamelist(string word) =>
        word.EndsWith('/') || word.EndsWith("&end", StringComparison.OrdinalIgnoreCase);

    public void Read()
    {
        List<string> words = [];
        Place place = default;
        foreach (Line line in section.Lines)
        {
            foreach (string word in WordsOf(line))
            {
                if (word is ['&', ..] or "/")
                {
                    ReadNamelist(words, place);
                    words.Clear();
                    place = section.PlaceOf(line);
                }

                words.Add(word);
            }
        }

        ReadNamelist(words, place);
    }

    private static string[] WordsOf(Line line) => string.Join(' ', line.Words()).Split('!')[0].ToUpperInvariant()
        .Replace("=", " = ").Replace("/", " / ").Replace("&", " &")
        .Split([' ', ','], StringSplitOptions.RemoveEmptyEntries);

    private static bool IsOfOneRestraint(string name) =>
        name is "IAT" or "ATNAM" or "RESTRAINT" or "RJCOEF" or ['I', 'G', 'R', _] or ['G', 'R', 'N', ..];

    private void ReadNamelist(List<string> words, Place place)
    {
        if (words is ["&RST", _, ..])
        {
            Assign(words);
            AddRestraint(place);
        }
        else if (words is ["&ALIGN", ..])
        {
            foreach (string _ in words.Where(word => word.StartsWith("ID(", StringComparison.Ordinal)))
            {
                lists.OfCouplings("1").Add(place, Numbered);
            }
        }
        else if (words is ["&NOEEXP" or "&SHF" or "&PCSHF" or "&CSA", ..])
        {
            lists.Of(RestraintKind.Other).Add(place);
        }
    }

    private void Assign(List<string> words)
    {
        foreach (string name in values.Keys.Where(IsOfOneRestraint))
        {
            values.Remove(name);
        }

        List<string>? current = null;
        for (int i = 1; i < words.Count; i++)
        {
            if (words.ElementAtOrDefault(i + 1) == "=")
            {
                // The elements of an array are taken to come in their order.
                string[] parts = words[i++].Split('(');
                current = parts is [_, not "1)"] ? values.GetValueOrDefault(parts[0], []) : [];
                values[parts[0]] = current;
            }
            else
            {
                current?.Add(words[i] is ['\'' or '"', _, ..] ? words[i][1..^1] : words[i]);
            }
        }
    }

    private void AddRestraint(Place place)
    {
        string[] numbers = [.. ValuesOf("IAT").TakeWhile(number => number != "0")];
        if (numbers.Length is not (2 or 4) || values.ContainsKey("RJCOEF"))
        {
            if (numbers.Length > 0 || values.ContainsKey("RESTRAINT"))
            {
                lists.Of(RestraintKind.Other).Add(place);
            }

            return;
        }

        DraftList list = lists.Of(numbers.Length == 2 ? RestraintKind.Distance : RestraintKind.Dihedral);
        AtomQuery[][] ends = [.. numbers.Select(EndOf)];
        double pairs = ends.Aggregate(1.0, (product, end) => product * end.Length);
        if (Number("IRESID") != 1 || pairs == 0)
        {
            list.Add(place, Numbered);
        }
        else if (pairs > 1 && (Number("IR6") != 1 || numbers.Length == 4))
        {
            list.Add(place, new Flaw("the centre of mass of a group"));
        }
        else
        {
            // AMBER takes the mean of r⁻⁶ where we take the sum. A side with no force constant is open.
            double factor = Math.Pow(pairs, -1.0 / 6);
            double? lower = numbers.Length == 4 || Number("RK2") != 0 ? factor * Number("R2") : null;
            double? upper = numbers.Length == 4 || Number("RK3") != 0 ? factor * Number("R3") : null;
            list.Add(place, new DraftRow(ends, lower, upper));
        }
    }

    /// <summary>A negative number stands for a group.</summary>
    private AtomQuery[] EndOf(string number, int index) => number.StartsWith('-')
        ? [.. ValuesOf($"IGR{index + 1}").Zip(ValuesOf($"GRNAM{index + 1}"), (code, name) => Atom(code, name))]
        : [.. ValuesOf("ATNAM").Skip(index).Take(1).Select(name => Atom(number, name))];

    private static AtomQuery Atom(string code, string name) => new(null, code, null, name);

    private List<string> ValuesOf(string name) => values.GetValueOrDefault(name, []);

    private double? Number(string name) =>
        Numbers.TryParse(ValuesOf(name).FirstOrDefault()?.Replace('D', 'E'), out double value) ? value : null;
}
