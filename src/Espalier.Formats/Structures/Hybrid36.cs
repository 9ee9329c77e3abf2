namespace Espalier.Formats.Structures;

/// <summary>How PDB columns count past their last decimal: after 9999 come A000 to ZZZZ, then a000 to zzzz.</summary>
internal static class Hybrid36
{
    private const string Digits = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ";

    /// <summary>
    /// A number that is not negative, in exactly <paramref name="width"/> columns; null if too large.
    /// </summary>
    public static string? Encode(int number, int width)
    {
        (int decimals, int unit) = Sizes(width);
        if (number < decimals)
        {
            return $"{number}".PadLeft(width);
        }

        (int alphabet, int rest) = Math.DivRem(number - decimals, 26 * unit);
        rest += 10 * unit;
        var text = new char[width];
        for (int i = width - 1; i >= 0; i--, rest /= 36)
        {
            text[i] = Digits[rest % 36];
        }

        return alphabet switch { 0 => new string(text), 1 => new string(text).ToLowerInvariant(), _ => null };
    }

    /// <summary>Reads a full column that starts with a letter.</summary>
    public static bool TryDecode(string text, int width, out int number)
    {
        number = 0;
        if (text.Length != width || !char.IsAsciiLetter(text[0]) || !text.All(char.IsAsciiLetterOrDigit))
        {
            return false;
        }

        (int decimals, int unit) = Sizes(width);
        number = text.Aggregate(0, (sum, digit) => 36 * sum + Digits.IndexOf(char.ToUpperInvariant(digit)));
        number += decimals + (char.IsLower(text[0]) ? 16 : -10) * unit;
        return true;
    }

    private static (int Decimals, int Unit) Sizes(int width) =>
        ((int)Math.Pow(10, width), (int)Math.Pow(36, width - 1));
}
