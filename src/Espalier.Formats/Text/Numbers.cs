using System.Globalization;
using System.Text;

namespace Espalier.Formats.Text;

/// <summary>Numbers as files write them, whatever the locale.</summary>
internal static class Numbers
{
    private const int MaxRespelledLength = 400;

    private const NumberStyles Plain = NumberStyles.Float & ~NumberStyles.AllowTrailingWhite;

    /// <summary>Parses all of <paramref name="text"/> as a finite number. Fortran's <c>1.5D+00</c> is one.</summary>
    public static bool TryParse(ReadOnlySpan<byte> text, out double value, bool decimalComma = false) =>
        DoubleParser.TryParse(text, out value)
        || TryParsePlain(text, out value)
        || TryParseRespelled(text, decimalComma, out value);

    /// <inheritdoc cref="TryParse(ReadOnlySpan{byte}, out double, bool)"/>
    public static bool TryParse(ReadOnlySpan<char> text, out double value)
    {
        Span<byte> bytes = stackalloc byte[Math.Min(3 * text.Length, MaxRespelledLength)];
        value = 0;
        return Encoding.UTF8.TryGetBytes(text.Trim(), bytes, out int length) && TryParse(bytes[..length], out value);
    }

    public static bool TryParse(ReadOnlySpan<char> text, out int value) =>
        int.TryParse(text, NumberStyles.Integer, CultureInfo.InvariantCulture, out value);

    private static bool TryParsePlain(ReadOnlySpan<byte> text, out double value) =>
        double.TryParse(text, Plain, CultureInfo.InvariantCulture, out value) && double.IsFinite(value);

    private static bool TryParseRespelled(ReadOnlySpan<byte> text, bool decimalComma, out double value)
    {
        value = 0;
        if (text.Length > MaxRespelledLength)
        {
            return false;
        }

        Span<byte> plain = stackalloc byte[text.Length];
        text.CopyTo(plain);
        if (plain.StartsWith("−"u8))
        {
            plain = plain[2..];
            plain[0] = (byte)'-';
        }

        plain.Replace((byte)'D', (byte)'e');
        plain.Replace((byte)'d', (byte)'e');
        if (decimalComma)
        {
            plain.Replace((byte)',', (byte)'.');
        }

        return DoubleParser.TryParse(plain, out value) || TryParsePlain(plain, out value);
    }
}
