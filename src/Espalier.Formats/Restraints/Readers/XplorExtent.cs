using Espalier.Formats.Text;

namespace Espalier.Formats.Restraints.Readers;

/// <summary>Follows XPLOR's statements from line to line, to tell where they end and something else begins.</summary>
internal sealed class XplorExtent
{
    /// <summary>More numbers than this on a line of their own are a row of some table.</summary>
    private const int MaxLoneNumbers = 3;

    /// <summary>The first four letters of the words that set up a calculation or describe a peak.</summary>
    private static readonly HashSet<string> Keywords =
    [
        .. """
            OR SET END NOE REST DIHE NRES NASS CLAS RESE SCAL EVAL CEIL AVER POTE SQCO SQEX SQOF SOEX RSWI ASYM SANI
            XDIP DIPO COEF FORC COUP CARB PEAK SPEC WEIG VOLU VOL PPM1 PPM2 CV
            """.Split([' ', '\n']),
    ];

    private int braces, brackets;
    private char last;

    public bool IsInComment => braces > 0;

    /// <summary>Whether a line can stand between statements.</summary>
    public static bool Opens(string[] words) =>
        words is [['{' or '@', ..], ..]
        || (words is [string first, ..]
            && Keywords.Contains(XplorTokenizer.KeywordOf(first.Split('=', '(', '{')[0].ToUpperInvariant())));

    public bool Continues(string[] words) =>
        brackets > 0
        || words is [['(', ..], ..]
        || (words is [string first, ..]
            && (first[0] == '$' || Numbers.TryParse(first, out double _))
            && (last is ')' or '}' || words.TakeWhile(word => word[0] != '!').Count() <= MaxLoneNumbers));

    public void Reset() => (braces, brackets) = (0, 0);

    public void Pass(string line)
    {
        if (braces == 0 && LineSyntax.OpensAssignment(line))
        {
            brackets = 0;
        }

        foreach (char c in line.TakeWhile(c => c != '!' || braces > 0).Where(c => !char.IsWhiteSpace(c)))
        {
            last = c;
            braces = Math.Max(braces + c switch { '{' => 1, '}' => -1, _ => 0 }, 0);
            brackets = Math.Max(brackets + (braces > 0 ? 0 : c switch { '(' => 1, ')' => -1, _ => 0 }), 0);
        }
    }
}
