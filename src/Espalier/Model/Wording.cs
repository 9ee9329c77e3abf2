using System.Globalization;
using System.Text;

namespace Espalier;

/// <summary>Numbers and names as people should read them.</summary>
internal static class Wording
{
    private const double Year = 365.25 * 86400;

    public static string Duration(double seconds) => seconds switch
    {
        < 0.9995 => $"{seconds * 1000:0} ms",
        < 100 => $"{seconds:0.0} s",
        < 6000 => $"{seconds / 60:0} min",
        < 2 * 86400 => $"{seconds / 3600:0.0} h",
        < 2 * Year => $"{seconds / 86400:0} days",
        _ => $"{seconds / Year:G2} years",
    };

    /// <summary>Makes control characters visible, so that a name from the input cannot steer a terminal.</summary>
    public static string Printable(string text)
    {
        var safe = new StringBuilder(text.Length);
        foreach (char c in text)
        {
            bool reordersText = c is (>= '\u202A' and <= '\u202E') or (>= '\u2066' and <= '\u2069');
            if (char.IsControl(c) || reordersText)
            {
                safe.Append(CultureInfo.InvariantCulture, $"\\u{(int)c:X4}");
            }
            else
            {
                safe.Append(c);
            }
        }

        return safe.ToString();
    }

    /// <summary>A number with its noun, as in "1 model" and "1,200 models".</summary>
    public static string Count(long count, string singular, string? plural = null) =>
        $"{count:N0} {(count == 1 ? singular : plural ?? singular + "s")}";
}
