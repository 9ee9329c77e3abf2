using Espalier.Formats.Text;
using Espalier.Proteins;
using Espalier.Proteins.Chemistry;

namespace Espalier.Formats.Restraints;

/// <summary>
/// Reads the <c>assign</c> statements of an XPLOR or CNS table. Their shape tells their kind: two selections and three
/// numbers are a distance, and four of each a dihedral. Couplings and shifts have other shapes, and are only counted.
/// </summary>
internal sealed class XplorReader(TextSource source, Draft draft)
{
    private const int MaxDepth = 100;
    private const int MaxQueries = 10_000;

    private readonly XplorTokenizer words = new(source);
    private readonly Dictionary<RestraintKind, DraftList> lists = [];

    public void Read()
    {
        List<DraftRow>? distance = null;
        while (words.Next is not null)
        {
            Place place = words.Place;
            if (words.TryTake("ASSIGN"))
            {
                distance = ReadAssignment(place);
            }
            else if (words.TryTake("OR"))
            {
                AtomQuery[][] ends = ReadSelections();
                if (distance is null || ends.Length != 2)
                {
                    throw place.Error("'or' must follow a distance restraint, and have two selections");
                }

                distance.Add(distance[0] with { Ends = ends });
            }
            else if (words.TryTake("EVALUATE"))
            {
                SkipBrackets();
            }
            else if (words.Take() is "(" or ")" or ['@', ..])
            {
                // All other words set up a calculation or describe a peak; but these would hide restraints.
                throw place.Error("expected 'assign'; selections elsewhere and included files cannot be read");
            }
        }
    }

    /// <summary>The query for what two have in common, or null if they disagree.</summary>
    private static AtomQuery? Both(AtomQuery a, AtomQuery b)
    {
        return Overlay(a, b) == Overlay(b, a) ? Overlay(a, b) : null;

        static AtomQuery Overlay(AtomQuery top, AtomQuery under) => new(
            top.Chain ?? under.Chain,
            top.Code ?? under.Code,
            top.ResidueName ?? under.ResidueName,
            top.Name ?? under.Name);
    }

    /// <summary>Adds one restraint. Returns its rows if it is a distance, to which <c>or</c> may add more.</summary>
    private List<DraftRow>? ReadAssignment(Place place)
    {
        AtomQuery[][] ends = ReadSelections();
        List<double> numbers = [];
        for (; Numbers.TryParse(words.Next, out double number); words.Take())
        {
            numbers.Add(number);
        }

        switch (ends.Length, numbers)
        {
            case (2, [double distance, double minus, double plus, ..]):
                List<DraftRow> rows = [new(ends, distance - minus, distance + plus)];
                ListOf(RestraintKind.Distance).Add(place, rows);
                return rows;
            case (4, [double force, double centre, double range and >= 0, 1 or 2]):
                ListOf(RestraintKind.Dihedral).Add(place, new DraftRow(ends, centre - range, centre + range, force));
                return null;
            case (3 or > 4, _) or (4, { Count: 2 }):
                ListOf(RestraintKind.Other).Add(place);
                return null;
            default:
                throw place.Error(
                    $"this has {ends.Length} selections and {numbers.Count} numbers; expected (a) (b) distance minus "
                    + "plus, or (a) (b) (c) (d) force centre range exponent");
        }
    }

    private AtomQuery[][] ReadSelections()
    {
        List<AtomQuery[]> ends = [];
        while (words.Next == "(")
        {
            ends.Add([.. ReadFactor(0).Select(query => query with { Name = query.Name ?? "*" })]);
        }

        return [.. ends];
    }

    // A selection is multiplied out, into a union of queries that each name one residue and one pattern.
    private List<AtomQuery> ReadUnion(int depth)
    {
        List<AtomQuery> union = ReadIntersection(depth);
        while (words.TryTake("OR"))
        {
            union.AddRange(ReadIntersection(depth));
        }

        return union;
    }

    private List<AtomQuery> ReadIntersection(int depth)
    {
        List<AtomQuery> product = ReadFactor(depth);
        while (words.TryTake("AND"))
        {
            List<AtomQuery> factor = ReadFactor(depth);
            product = (long)product.Count * factor.Count <= MaxQueries
                ? [.. product.SelectMany(_ => factor, Both).OfType<AtomQuery>()]
                : throw words.Place.Error("this selection is too large");
        }

        return product;
    }

    private List<AtomQuery> ReadFactor(int depth)
    {
        if (words.TryTake("("))
        {
            List<AtomQuery> union = depth < MaxDepth ? ReadUnion(depth + 1) : throw words.Unexpected("fewer brackets");
            return words.TryTake(")") ? union : throw words.Unexpected("'and', 'or' or ')'");
        }

        if (words.TryTake("RESIDUE"))
        {
            return [.. ReadResidues().Select(code => new AtomQuery(null, code, null, null))];
        }

        return Array.Find(["NAME", "SEGIDENTIFIER", "RESNAME", "ATOM"], words.TryTake) switch
        {
            "NAME" => [new(null, null, null, Value())],
            "SEGIDENTIFIER" => [new(Chain(), null, null, null)],
            "RESNAME" => [new(null, null, Value(), null)],
            "ATOM" => [new(Chain(), Value(), null, Value())],
            _ => throw words.Unexpected("resid, name, segid, resname or atom"),
        };
    }

    private IEnumerable<string> ReadResidues()
    {
        string first = Value();
        if (!words.TryTake(":"))
        {
            return [first];
        }

        return Numbers.TryParse(first, out int from) && Numbers.TryParse(Value(), out int to)
            && (long)to - from is >= 0 and < MaxQueries
            ? Enumerable.Range(from, to - from + 1).Select(number => $"{number}")
            : throw words.Place.Error("this is not a range of residues");
    }

    private string? Chain() => Value() is not ("" or "*") and string chain ? chain : null;

    private string Value() =>
        words.Next is null or "(" or ")" ? throw words.Unexpected("a name or a number") : words.Take()!;

    private void SkipBrackets()
    {
        int depth = 0;
        do
        {
            depth += words.Take() switch { "(" => 1, ")" => -1, null => throw words.Unexpected("')'"), _ => 0 };
        }
        while (depth > 0);
    }

    private DraftList ListOf(RestraintKind kind) => lists.TryGetValue(kind, out DraftList? list)
        ? list
        : lists[kind] = draft.AddList(Path.GetFileName(source.Name), kind, Dialect.Xplor);
}
