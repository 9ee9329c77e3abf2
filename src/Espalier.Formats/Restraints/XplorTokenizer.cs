using Espalier.Formats.Text;

namespace Espalier.Formats.Restraints;

/// <summary>The words and brackets of an XPLOR or CNS table, in capitals and without comments.</summary>
internal sealed class XplorTokenizer
{
    private readonly TextSource source;
    private readonly IEnumerator<string> words;
    private int commentDepth;
    private int commentLine;

    public XplorTokenizer(TextSource source)
    {
        this.source = source;
        words = Words().GetEnumerator();
        Take();
    }

    /// <summary>The next word, or null at the end.</summary>
    public string? Next { get; private set; }

    /// <summary>The line of the next word.</summary>
    public Place Place => new(source.Name, source.LineNumber);

    public string? Take()
    {
        string? taken = Next;
        Next = words.MoveNext() ? words.Current : null;
        return taken;
    }

    /// <summary>Takes the next word if it is this one. A keyword may be cut to its first four letters.</summary>
    public bool TryTake(string keyword)
    {
        bool matches = Next?.Length >= Math.Min(4, keyword.Length)
            && keyword.StartsWith(Next, StringComparison.Ordinal);
        if (matches)
        {
            Take();
        }

        return matches;
    }

    public InputException Unexpected(string expected) =>
        Place.Error($"expected {expected}, but found {(Next is null ? "the end of the file" : $"'{Next}'")}");

    private IEnumerable<string> Words()
    {
        while (source.ReadLine()?.ToUpperInvariant().TrimStart() is string line)
        {
            bool isRemark = commentDepth == 0
                && (line.StartsWith("REMA", StringComparison.Ordinal) || line is ['#', ..]);
            for (int at = 0; !isRemark && at < line.Length && (line[at] != '!' || commentDepth > 0);)
            {
                if (Scan(line, ref at) is string word)
                {
                    yield return word;
                }
            }
        }

        if (commentDepth > 0)
        {
            throw source.Error(commentLine, "the comment that starts here with '{' is not closed");
        }
    }

    /// <summary>Moves past one word, or past one character that is not part of any.</summary>
    private string? Scan(string line, ref int at)
    {
        int start = at++;
        if (line[start] == '{' || commentDepth > 0)
        {
            if (commentDepth == 0)
            {
                commentLine = source.LineNumber;
            }

            commentDepth += line[start] switch { '{' => 1, '}' => -1, _ => 0 };
            return null;
        }

        if (line[start] == '"')
        {
            at = line.IndexOf('"', at) + 1;
            return at > 0 ? line[(start + 1)..(at - 1)].Trim() : throw source.Error("a quote is not closed");
        }

        if (char.IsWhiteSpace(line[start]))
        {
            return null;
        }

        while (line[start] is not ('(' or ')' or ':') && at < line.Length && !EndsWord(line[at]))
        {
            at++;
        }

        return line[start..at];

        static bool EndsWord(char c) => char.IsWhiteSpace(c) || c is '(' or ')' or ':' or '{' or '!' or '"';
    }
}
