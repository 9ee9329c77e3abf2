using System.Globalization;

namespace Espalier.Reports.Pages;

/// <summary>The size of text in a drawing. The browser picks the font, so text is measured for a wide one.</summary>
internal static class Lettering
{
    public const double FontSize = 13, LineHeight = 1.25 * FontSize;

    /// <summary>How far the baseline lies below the middle of a line.</summary>
    public const double Baseline = 0.35 * FontSize;

    private const int MaxLetters = 20;

    public static double WidthOf(string text) => FontSize * text.Sum(letter => letter switch
    {
        'i' or 'j' or 'l' or 'I' or '.' or ',' or ':' or ' ' => 0.35,
        'f' or 'r' or 't' or '(' or ')' or '-' or '/' => 0.43,
        'm' or 'w' or 'M' or 'W' or '@' or '%' or > '\x7f' => 1.05,
        (>= 'a' and <= 'z') or (>= '0' and <= '9') => 0.65,
        _ => 0.85,
    });

    /// <summary>A name as it is printed, and cut short if it would cover much of a drawing.</summary>
    public static string Shortened(string name)
    {
        var letters = new StringInfo(Wording.Printable(name));
        return letters.LengthInTextElements <= MaxLetters
            ? letters.String
            : letters.SubstringByTextElements(0, MaxLetters - 1) + "…";
    }
}
