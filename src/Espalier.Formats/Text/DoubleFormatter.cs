using System.Buffers.Binary;
using System.Globalization;
using System.Runtime.CompilerServices;

namespace Espalier.Formats.Text;

/// <summary>
/// Writes a double with at most 17 digits that read back as the same double. Coordinates are of moderate size, for
/// which exact 128-bit arithmetic does this several times faster than the general routine.
/// </summary>
internal static class DoubleFormatter
{
    public const int MaxLength = 32;

    private const int Digits = 17;
    private const ulong TenToSixteen = 10_000_000_000_000_000;

    private static ReadOnlySpan<ulong> PowersOfFive =>
    [
        1, 5, 25, 125, 625, 3125, 15625, 78125, 390625, 1953125, 9765625, 48828125, 244140625, 1220703125, 6103515625,
        30517578125, 152587890625, 762939453125, 3814697265625, 19073486328125, 95367431640625, 476837158203125,
    ];

    /// <summary>
    /// Writes to the start of a span of at least <see cref="MaxLength"/> bytes, and returns the length.
    /// </summary>
    public static int Write(double value, Span<byte> text)
    {
        if (Math.Abs(value) is not (>= 1e-4 and < 1e12))
        {
            (value + 0.0).TryFormat(text, out int written, default, CultureInfo.InvariantCulture);
            return written;
        }

        text[0] = (byte)'-';
        int sign = value < 0 ? 1 : 0;
        (ulong digits, int wholeDigits) = ToDigits(Math.Abs(value));
        return sign + Lay(digits, wholeDigits, text[sign..]);
    }

    /// <summary>The value as 17 digits, and how many of them stand before the point.</summary>
    private static (ulong Digits, int WholeDigits) ToDigits(double value)
    {
        ulong bits = BitConverter.DoubleToUInt64Bits(value), mantissa = bits & ((1UL << 52) - 1) | 1UL << 52;
        int exponent = (int)(bits >> 52) - 1023;

        // 1233/4096 is log₁₀ 2. The guess is right or one too small.
        for (int wholeDigits = (exponent * 1233 >> 12) + 1; ; wholeDigits++)
        {
            // value · 10^p = mantissa · 5^p / 2^shift, and the next double is 5^p / 2^shift away.
            int power = Digits - wholeDigits, shift = 52 - exponent - power;
            ulong high = Math.BigMul(mantissa, PowersOfFive[power], out ulong low);
            ulong floor = high << (64 - shift) | low >> shift, rest = low & ((1UL << shift) - 1);
            if (floor >= 10 * TenToSixteen)
            {
                continue;
            }

            // Below a power of two the doubles are twice as close.
            ulong reach = PowersOfFive[power] / (mantissa == 1UL << 52 ? 4UL : 2UL);
            ulong digits = Rounded(floor, rest, shift, 100, reach)
                ?? Rounded(floor, rest, shift, 10, reach)
                ?? floor + (rest >> (shift - 1));
            return digits < 10 * TenToSixteen ? (digits, wholeDigits) : (TenToSixteen, wholeDigits + 1);
        }
    }

    /// <summary>The nearest multiple of <paramref name="step"/>, if that still reads back as the same double.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong? Rounded(ulong floor, ulong rest, int shift, ulong step, ulong reach)
    {
        ulong below = (floor % step << shift) + rest, above = (step << shift) - below;
        return Math.Min(below, above) >= reach ? null : floor - floor % step + (above <= below ? step : 0);
    }

    private static int Lay(ulong digits, int wholeDigits, Span<byte> text)
    {
        int start = wholeDigits > 0 ? 1 : 2 - wholeDigits;
        "0.0000"u8.CopyTo(text);
        text[start] = (byte)('0' + digits / TenToSixteen);
        WriteEight(digits / 100_000_000 % 100_000_000, text[(start + 1)..]);
        WriteEight(digits % 100_000_000, text[(start + 9)..]);
        for (int i = 0; i < wholeDigits; i++)
        {
            text[i] = text[i + 1];
            text[i + 1] = (byte)'.';
        }

        int end = start + Digits;
        while (text[end - 1] == '0')
        {
            end--;
        }

        return text[end - 1] == '.' ? end - 1 : end;
    }

    /// <summary>Splits a number in halves, quarters and digits, dividing all the parts in one word at once.</summary>
    private static void WriteEight(ulong number, Span<byte> text)
    {
        ulong halves = number / 10_000 | (number % 10_000) << 32;
        ulong hundreds = (halves * 10_486 >> 20) & 0x0000_007F_0000_007F;
        ulong quarters = hundreds | (halves - 100 * hundreds) << 16;
        ulong tens = (quarters * 103 >> 10) & 0x000F_000F_000F_000F;
        BinaryPrimitives.WriteUInt64LittleEndian(text, (tens | (quarters - 10 * tens) << 8) + 0x3030_3030_3030_3030);
    }
}
