using System.Text;

namespace Espalier.Formats.Tables;

/// <summary>The names of columns, without what people vary in writing them.</summary>
internal static class HeaderNames
{
    /// <summary>Between blanks, a unit in brackets becomes a field, but belongs to the one before.</summary>
    public static string[] Of(SampleRow header, char delimiter)
    {
        List<string> names = [];
        foreach (string field in header.Filled)
        {
            if (delimiter == ' ' && field is ['(' or '[', ..] && names.Count > 0)
            {
                names[^1] += " " + field;
            }
            else
            {
                names.Add(field);
            }
        }

        // pandas calls a column 0 if it has no name, and leaves those of the index empty or calls them levels.
        return names switch
        {
            ["", "", "0"] => ["from", "to", "value"],
            [.., "level_0" or "from" or "source", "level_1" or "to" or "target", "0"] => [.. names[..^1], "value"],
            _ => [.. names],
        };
    }

    /// <summary>Lower case, letters and digits only, and without a unit.</summary>
    public static string Normalize(string name) => string.Concat(Words(name));

    /// <summary>The words of "range_m", "Range (m)" or "anchorID2" in lower case, without a unit after them.</summary>
    public static string[] Words(string name)
    {
        int bracket = name.AsSpan().IndexOfAny('(', '[', '/');
        string[] words = SplitWords(bracket < 0 ? name : name[..bracket]);
        return words switch
        {
            [_, .., "in", string last] when LengthUnits.SymbolOf(last) is not null => words[..^2],
            [_, .., string last] when LengthUnits.SymbolOf(last) is not null => words[..^1],
            _ => words,
        };
    }

    /// <summary>The unit that a name ends in, if any. A letter or two by themselves are too little to go by.</summary>
    public static string? UnitOf(string name) =>
        name.Length > 1 && SplitWords(name) is [.., string last] ? LengthUnits.SymbolOf(last) : null;

    /// <summary>The words and numbers of a name, in lower case.</summary>
    public static string[] SplitWords(string name)
    {
        var spaced = new StringBuilder();
        char before = ' ';
        foreach (char c in name)
        {
            if ((char.IsLower(before) && char.IsUpper(c)) || char.IsDigit(before) != char.IsDigit(c))
            {
                spaced.Append(' ');
            }

            spaced.Append(char.IsLetterOrDigit(c) ? char.ToLowerInvariant(c) : ' ');
            before = c;
        }

        return spaced.ToString().Split(' ', StringSplitOptions.RemoveEmptyEntries);
    }
}
