using Espalier.Formats.Restraints.Drafts;
using Espalier.Formats.Text;
using Espalier.Proteins;
using Espalier.Proteins.Chemistry;

namespace Espalier.Formats.Restraints.Readers;

/// <summary>
/// Reads the <c>assign</c> statements of an XPLOR or CNS table. Their shape tells their kind: two selections and three
/// numbers are a distance, four of each a dihedral, and six selections a dipolar coupling. Others are only counted.
/// </summary>
internal sealed class XplorReader
{
    private const int AxisAtoms = 4;

    private readonly XplorTokenizer words;
    private readonly XplorSelections selections;
    private readonly SectionLists lists;
    private readonly HashSet<string> coupledPairs = [];
    private string? axis;
    private int tensors;

    private XplorReader(Section section, Draft draft)
    {
        words = new XplorTokenizer(section);
        selections = new XplorSelections(words);
        lists = new SectionLists(section, draft, Dialect.Xplor);
    }

    public static void Read(Section section, Draft draft) => new XplorReader(section, draft).ReadStatements();

    private void ReadStatements()
    {
        while (words.Next is not null)
        {
            Place place = words.Place;
            try
            {
                ReadStatement(place);
            }
            catch (FormatException flaw)
            {
                AddUnreadable(place, flaw.Message);
                while (words.Next is not null && !words.IsAt("ASSIGN"))
                {
                    words.Take();
                }
            }
        }
    }

    private void AddUnreadable(Place place, string cause) =>
        lists.Of(RestraintKind.Distance).Add(place, new Flaw("words that cannot be read", cause));

    private void ReadStatement(Place place)
    {
        if (words.TryTake("ASSIGN"))
        {
            ReadAssignment(place);
        }
        else if (words.TryTake("EVALUATE"))
        {
            // Only a plain value is kept. A symbol with a computed one makes its restraints unreadable.
            List<string> inside = TakeBrackets();
            words.Symbols.Remove(inside.FirstOrDefault(""));
            if (inside is [['$', ..] symbol, string value])
            {
                words.Symbols[symbol] = value;
            }
        }
        else if (words.Next is "(" or ")" or ['@', ..] || words.IsAt("OR"))
        {
            // All other words set up a calculation or describe a peak; but these would hide restraints.
            throw words.Unexpected("'assign'");
        }
        else if (words.TryTake("SELECTION"))
        {
            TakeBrackets();
            lists.Of(RestraintKind.Other).Add(place);
        }
        else
        {
            words.Take();
        }
    }

    private void ReadAssignment(Place place)
    {
        AtomQuery[][] ends = selections.Read();
        if (ends.Length == 1 && words.TryTake("ASSIGN"))
        {
            // Some tables repeat the word before the second selection. Otherwise the first statement is cut short.
            Place next = words.Place;
            AtomQuery[][] more = selections.Read();
            if (more.Length > 1)
            {
                AddUnreadable(place, "it has one selection and no numbers");
                place = next;
            }

            ends = more.Length > 1 ? more : [.. ends, .. more];
        }

        // Shifts and the like may have words among their numbers.
        List<double> numbers = ends.Length is 3 or 5 or > 6 ? [] : ReadNumbers();
        switch (ends.Length, numbers)
        {
            case (2, [double distance, double minus, double plus]):
                List<DraftRow> rows = ReadAlternatives(new DraftRow(ends, distance - minus, distance + plus));
                lists.Of(RestraintKind.Distance).Add(place, rows);
                break;
            case (4, [double force, double centre, double range and >= 0, double exponent and >= 1])
                when double.IsInteger(exponent):
                lists.Of(RestraintKind.Dihedral).Add(place, new DraftRow(ends, centre - range, centre + range, force));
                break;
            case (4, [_, _, < 0, _]):
                lists.Of(RestraintKind.Dihedral).Add(place, new Flaw("a negative range"));
                break;
            case (AxisAtoms + 2, [double coupling, ..]):
                AddCoupling(place, ends, coupling);
                break;
            case (0, _) or (1, []) or (2, { Count: > 3 }) or (4, { Count: > 2 }):
                throw new FormatException($"it has {ends.Length} selections and {numbers.Count} numbers");
            default:
                lists.Of(RestraintKind.Other).Add(place);
                break;
        }
    }

    /// <summary>The words after a distance describe its peak, and <c>or</c> gives it other pairs.</summary>
    private List<DraftRow> ReadAlternatives(DraftRow first)
    {
        List<DraftRow> rows = [first];
        double weight = 1;
        while (words.Next is not (null or "(" or ")" or ['@', ..])
            && !words.IsAt("ASSIGN") && !words.IsAt("EVALUATE") && !words.IsAt("SELECTION"))
        {
            if (words.TryTake("WEIGHT"))
            {
                weight = ReadNumbers() is [double value, ..] ? value : throw words.Unexpected("a weight");
            }
            else if (words.Take() == "OR")
            {
                words.TryTake("ASSIGN");
                AtomQuery[][] ends = selections.Read();
                rows.Add((ends.Length, ReadNumbers()) switch
                {
                    (2, []) => first with { Ends = ends },
                    (2, [double distance, double minus, double plus]) => new(ends, distance - minus, distance + plus),
                    _ => throw new FormatException("'or' must have two selections"),
                });
            }
        }

        return rows.ConvertAll(row => row with { Weight = weight });
    }

    /// <summary>Tables of several media are joined unmarked, but each has its own axes or repeats pairs.</summary>
    private void AddCoupling(Place place, AtomQuery[][] ends, double coupling)
    {
        AtomQuery[][] pair = ends[AxisAtoms..];
        string origin = string.Join<AtomQuery>(',', ends[0]);
        string key = string.Join(',', pair.SelectMany(end => end).Select(query => $"{query}").Order());
        if (origin != axis || coupledPairs.Contains(key))
        {
            axis = origin;
            tensors++;
            coupledPairs.Clear();
        }

        coupledPairs.Add(key);
        lists.OfCouplings($"{tensors}").Add(place, new DraftRow(pair, coupling, coupling));
    }

    private List<double> ReadNumbers()
    {
        List<double> numbers = [];
        for (; Numbers.TryParse(words.Expanded(), out double number); words.Take())
        {
            numbers.Add(number);
        }

        bool isFaulty = words.Next is ['$' or '-' or '.' or (>= '0' and <= '9'), ..]
            && words.Next.Any(char.IsLetterOrDigit);
        return isFaulty ? throw words.Unexpected("a number") : numbers;
    }

    /// <summary>Takes a bracket, and returns the words inside it.</summary>
    private List<string> TakeBrackets()
    {
        List<string> inside = [];
        for (int depth = words.TryTake("(") ? 1 : 0; depth > 0;)
        {
            inside.Add(words.Next is null || words.IsAt("ASSIGN") ? throw words.Unexpected("')'") : words.Take()!);
            depth += inside[^1] switch { "(" => 1, ")" => -1, _ => 0 };
        }

        return inside.Count > 0 ? inside[..^1] : inside;
    }
}
