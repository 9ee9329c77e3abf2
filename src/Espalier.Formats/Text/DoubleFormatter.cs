using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Espalier.Formats.Text;

/// <summary>
/// Writes a double with at most 17 digits that read back as the same double. Coordinates are of moderate size, for
/// which exact 128-bit arithmetic does this several times faster than the general routine. Their digits are as
/// good as random, so few branches depend on them.
/// </summary>
internal static class DoubleFormatter
{
    public const int MaxLength = 32;

    private const int Digits = 17;
    private const int LeastPower = -4;
    private const ulong TenToSixteen = 10_000_000_000_000_000;

    /// <summary>Each is the least double that is not below its power of ten.</summary>
    private static ReadOnlySpan<double> PowersOfTen =>
        [1e-4, 1e-3, 1e-2, 1e-1, 1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12];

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
        int wholeDigits = (exponent * 1233 >> 12) + 1;
        wholeDigits += value >= PowersOfTen[wholeDigits - LeastPower] ? 1 : 0;

        // value · 10^p = mantissa · 5^p / 2^shift, and the next double is 5^p / 2^shift away.
        int power = Digits - wholeDigits, shift = 52 - exponent - power;
        ulong high = Math.BigMul(mantissa, PowersOfFive[power], out ulong low);
        ulong floor = high << (64 - shift) | low >> shift, rest = low & ((1UL << shift) - 1);

        // Below a power of two the doubles are twice as close.
        ulong reach = PowersOfFive[power] >> (mantissa == 1UL << 52 ? 2 : 1);
        ulong digits = floor + (rest >> (shift - 1));
        digits = Rounded(floor, rest, shift, 10, reach, otherwise: digits);
        digits = Rounded(floor, rest, shift, 100, reach, otherwise: digits);
        return digits < 10 * TenToSixteen ? (digits, wholeDigits) : (TenToSixteen, wholeDigits + 1);
    }

    /// <summary>The nearest multiple of <paramref name="step"/>, if that still reads back as the same double.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Rounded(ulong floor, ulong rest, int shift, ulong step, ulong reach, ulong otherwise)
    {
        ulong excess = floor % step, below = (excess << shift) + rest, above = (step << shift) - below;
        ulong nearest = floor - excess + (above <= below ? 1UL : 0) * step;
        ulong readsBack = (below < reach ? 1UL : 0) | (above < reach ? 1UL : 0);
        return otherwise + readsBack * (nearest - otherwise);
    }

    private static int Lay(ulong digits, int wholeDigits, Span<byte> text)
    {
        (ulong leading, ulong last) = Math.DivRem(digits, 10);
        Vector128<byte> sixteen =
            Vector128.Create(EightDigits(leading / 100_000_000), EightDigits(leading % 100_000_000)).AsByte();
        uint nonzero = Vector128.GreaterThan(sixteen, Vector128<byte>.Zero).ExtractMostSignificantBits();
        int significant = BitOperations.Log2(nonzero | (last > 0 ? 1u : 0) << 16) + 1;

        int start = wholeDigits > 0 ? 1 : 2 - wholeDigits;
        Vector128<byte> letters = sixteen + Vector128.Create((byte)'0');
        "0.000000"u8.CopyTo(text);
        letters.CopyTo(text[start..]);
        text[start + 16] = (byte)('0' + last);
        if (wholeDigits <= 0)
        {
            return start + significant;
        }

        // The whole digits move one place to the left, which makes room for the point.
        Vector128<sbyte> places = Vector128<sbyte>.Indices;
        places += Vector128.GreaterThan(places, Vector128.Create((sbyte)wholeDigits));
        Vector128.ShuffleNative(letters, places.AsByte()).CopyTo(text);
        text[wholeDigits] = (byte)'.';
        return significant > wholeDigits ? significant + 1 : wholeDigits;
    }

    /// <summary>Splits a number in halves, quarters and digits, dividing all the parts in one word at once.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong EightDigits(ulong number)
    {
        ulong halves = number / 10_000 | (number % 10_000) << 32;
        ulong hundreds = (halves * 10_486 >> 20) & 0x0000_007F_0000_007F;
        ulong quarters = hundreds | (halves - 100 * hundreds) << 16;
        ulong tens = (quarters * 103 >> 10) & 0x000F_000F_000F_000F;
        return tens | (quarters - 10 * tens) << 8;
    }
}
