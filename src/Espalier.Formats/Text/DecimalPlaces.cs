using System.Buffers.Text;

namespace Espalier.Formats.Text;

/// <summary>Places of digits, as powers of ten: the 3 of 12.3 is in place −1.</summary>
internal static class DecimalPlaces
{
    public static bool HasExponent(ReadOnlySpan<byte> text) => ExponentAt(text) >= 0;

    public static int OfFirstDigit(double value) => (int)Math.Floor(Math.Log10(Math.Abs(value)));

    /// <summary>The place of the last digit that is written, even if that is a zero.</summary>
    public static int OfLastDigit(ReadOnlySpan<byte> text)
    {
        int exponentAt = ExponentAt(text);
        ReadOnlySpan<byte> digits = exponentAt < 0 ? text : text[..exponentAt];
        int exponent =
            exponentAt >= 0 && Utf8Parser.TryParse(text[(exponentAt + 1)..], out int power, out _) ? power : 0;
        int markAt = digits.LastIndexOfAny(".,"u8);
        return exponent - (markAt < 0 ? 0 : digits.Length - markAt - 1);
    }

    /// <summary>Parsed, since a computed power need not be the nearest double.</summary>
    public static double UnitOf(int place) => double.Parse($"1e{place}", null);

    private static int ExponentAt(ReadOnlySpan<byte> text) => text.IndexOfAny("eEdD"u8);
}
