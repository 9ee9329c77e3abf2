using Espalier.Formats.Restraints.Drafts;

namespace Espalier.Formats.Restraints.Readers;

/// <summary>The words and brackets of an XPLOR or CNS table, in capitals and without comments.</summary>
internal sealed class XplorTokenizer
{
    private readonly Section section;
    private readonly IEnumerator<string> words;
    private int commentDepth;
    private Place commentStart;
    private string? before;

    public XplorTokenizer(Section section)
    {
        this.section = section;
        words = Words().GetEnumerator();
        Take();
    }

    /// <summary>The next word, or null at the end.</summary>
    public string? Next { get; private set; }

    /// <summary>The line of the next word.</summary>
    public Place Place { get; private set; }

    /// <summary>The values that <c>evaluate</c> has given to words such as <c>$error</c>.</summary>
    public Dictionary<string, string> Symbols { get; } = [];

    /// <summary>Only the first four letters of a keyword count.</summary>
    public static string KeywordOf(string word) => word.Length > 4 ? word[..4] : word;

    public string? Take()
    {
        before = Next;
        Next = words.MoveNext() ? words.Current : null;
        return before;
    }

    /// <summary>The next word, or its value if it is a symbol.</summary>
    public string? Expanded() => Next is ['$', ..] ? Symbols.GetValueOrDefault(Next, Next) : Next;

    public bool IsAt(string keyword) => Next is not null && KeywordOf(Next) == KeywordOf(keyword);

    public bool TryTake(string keyword) => IsAt(keyword) && Take() is not null;

    public FormatException Unexpected(string expected) =>
        new($"expected {expected}, but found {(Next is null ? "the end" : $"'{Next}'")}");

    private IEnumerable<string> Words()
    {
        foreach (Line line in section.Lines)
        {
            Place = section.PlaceOf(line);
            string text = line.Text.ToUpperInvariant();
            for (int at = 0; at < text.Length && !OpensRemark(text[at]);)
            {
                if (Scan(text, ref at) is string word)
                {
                    yield return word;
                }
            }
        }

        if (commentDepth > 0)
        {
            throw commentStart.Error("the comment that starts here with '{' is not closed");
        }
    }

    /// <summary>After a keyword of a selection, # is a wildcard.</summary>
    private bool OpensRemark(char c) => commentDepth == 0
        && (c == '!' || (c == '#' && KeywordOf(before ?? "") is not ("NAME" or "RESI" or "RESN" or "SEGI")));

    /// <summary>Moves past one word, or past one character that is not part of any.</summary>
    private string? Scan(string line, ref int at)
    {
        int start = at++;
        if (line[start] == '{' || commentDepth > 0)
        {
            if (commentDepth == 0)
            {
                commentStart = Place;
            }

            commentDepth += line[start] switch { '{' => 1, '}' => -1, _ => 0 };
            return null;
        }

        if (line[start] == '"' && line.IndexOf('"', at) is int close and >= 0)
        {
            at = close + 1;
            return line[(start + 1)..close].Trim();
        }

        if (IsBlank(line[start]))
        {
            return null;
        }

        while (line[start] is not ('(' or ')' or ':') && at < line.Length && !EndsWord(line[at - 1], line[at]))
        {
            at++;
        }

        return line[start..at];
    }

    private static bool IsBlank(char c) => char.IsWhiteSpace(c) || c is '=' or ',';

    /// <summary>A quote after a digit is a double prime.</summary>
    private static bool EndsWord(char previous, char c) =>
        IsBlank(c) || c is '(' or ')' or ':' or '{' or '!' || (c == '"' && !char.IsAsciiDigit(previous));
}
