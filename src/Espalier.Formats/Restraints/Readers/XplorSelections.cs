using Espalier.Formats.Restraints.Drafts;

namespace Espalier.Formats.Restraints.Readers;

/// <summary>
/// Reads XPLOR's selections. Each is multiplied out into a union of queries, of which most name one residue and one
/// pattern. A flaw is a <see cref="FormatException"/>.
/// </summary>
internal sealed class XplorSelections(XplorTokenizer words)
{
    private const int MaxDepth = 100;
    private const int MaxQueries = 10_000;

    private static readonly AtomQuery All = new(null, null, null, null);

    private static readonly string[] Keywords =
        ["RESID", "NAME", "SEGID", "RESNAME", "ATOM", "NOT", "BYRES", "BONDEDTO", "HYDROGEN", "ALL", "KNOWN"];

    /// <summary>Those that follow one another.</summary>
    public AtomQuery[][] Read()
    {
        List<AtomQuery[]> ends = [];
        while (words.Next == "(")
        {
            ends.Add([.. ReadFactor(0)]);
        }

        return [.. ends];
    }

    private static AtomQuery Both(AtomQuery a, AtomQuery b)
    {
        bool overlap = (a.Chain, b.Chain) is (not null, not null)
            || (a.Code, b.Code) is (not null, not null)
            || (a.ResidueName, b.ResidueName) is (not null, not null)
            || (a.Name, b.Name) is (not null, not null);
        return overlap
            ? a with { Conditions = [.. a.Conditions, new(Relation.Among, [b])] }
            : new(a.Chain ?? b.Chain, a.Code ?? b.Code, a.ResidueName ?? b.ResidueName, a.Name ?? b.Name)
            {
                Conditions = [.. a.Conditions, .. b.Conditions],
            };
    }

    private List<AtomQuery> ReadUnion(int depth)
    {
        List<AtomQuery> union = ReadIntersection(depth);
        while (words.TryTake("OR"))
        {
            union.AddRange(ReadIntersection(depth));
            RequireSmall(union.Count);
        }

        return union;
    }

    private List<AtomQuery> ReadIntersection(int depth)
    {
        List<AtomQuery> product = ReadFactor(depth);
        for (int factors = 1; words.TryTake("AND"); factors++)
        {
            List<AtomQuery> factor = ReadFactor(depth);
            RequireSmall((long)product.Count * factor.Count * factors);
            product = [.. product.SelectMany(_ => factor, Both)];
        }

        return product;
    }

    private static void RequireSmall(long queries)
    {
        if (queries > MaxQueries)
        {
            throw new FormatException($"the selection has more than {MaxQueries} terms");
        }
    }

    private List<AtomQuery> ReadFactor(int depth)
    {
        if (depth == MaxDepth)
        {
            throw words.Unexpected("fewer brackets");
        }

        if (words.TryTake("("))
        {
            List<AtomQuery> union = ReadUnion(depth + 1);
            return words.TryTake(")") ? union : throw words.Unexpected("'and', 'or' or ')'");
        }

        // The others, such as 'around', 'attribute' and 'store1', need the state of a running calculation.
        AtomQuery query = Array.Find(Keywords, words.TryTake) switch
        {
            "RESID" => All with { Code = Range() },
            "NAME" => All with { Name = Range() },
            "SEGID" => All with { Chain = Chain() },
            "RESNAME" => All with { ResidueName = Range() },
            "ATOM" => new(Chain(), Range(), null, Range()),
            "NOT" => Related(Relation.NotAmong),
            "BYRES" => Related(Relation.InResidueOf),
            "BONDEDTO" => Related(Relation.BondedTo),
            "HYDROGEN" => All with { Name = "H*" },
            "ALL" or "KNOWN" => All,
            _ => throw words.Unexpected("a selection by names and numbers"),
        };
        return [query];

        AtomQuery Related(Relation relation) => All with { Conditions = [new(relation, [.. ReadFactor(depth + 1)])] };
    }

    private string? Chain() => Range() is not ("" or "*") and string chain ? chain : null;

    private string Range()
    {
        string first = Value();
        return words.TryTake(":") ? $"{first}:{Value()}" : first;
    }

    private string Value()
    {
        string? value = words.Expanded();
        if (value is null or "(" or ")" or ":" or ['$', ..])
        {
            throw words.Unexpected("a name or a number");
        }

        words.Take();
        return value;
    }
}
