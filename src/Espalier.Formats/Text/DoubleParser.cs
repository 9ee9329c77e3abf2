using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace Espalier.Formats.Text;

/// <summary>
/// Parses the decimals that distance files are made of, correctly rounded, and faster than a general parser.
/// The digits make an integer m, and the number is m / 10^k. Up to k = 22 the divisor is exact in a double, and a fused
/// multiply-add gives the remainder of the division, which shows the way to round. All else is declined.
/// </summary>
internal static class DoubleParser
{
    /// <summary>From here on, another digit may not fit in a signed 64-bit integer.</summary>
    private const long Full = 900_000_000_000_000_000;

    /// <summary>The same for another eight.</summary>
    private const long FullForEight = 90_000_000_000;

    /// <summary>
    /// Digits below this are exact in a double, so one division rounds correctly. It is well below 2^53, so that all
    /// numbers of a file with full precision take the same branch.
    /// </summary>
    private const long Short = 1_000_000_000_000;

    /// <summary>Far more than the relative error of the remainder and its division.</summary>
    private const double Margin = 1e-9;

    private const ulong EachByte = 0x0101_0101_0101_0101;

    private static ReadOnlySpan<double> PowersOfTen =>
    [
        1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11,
        1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22,
    ];

    /// <summary>
    /// Takes <c>12</c>, <c>-1.5</c> or <c>1.5e+00</c>. False only means that another parser must look.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryParse(ReadOnlySpan<byte> text, out double value) =>
        (text.Length is >= 4 and <= 8 && TryParseShort(text, out value)) || TryParseAny(text, out value);

    /// <summary>Four to eight bytes, all digits but for one point, with no branch on where that is.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool TryParseShort(ReadOnlySpan<byte> text, out double value)
    {
        // Two loads that overlap put the text at the top of a word. The zeros below it are leading ones.
        ulong head = BinaryPrimitives.ReadUInt32LittleEndian(text) ^ 0x3030_3030u;
        ulong tail = BinaryPrimitives.ReadUInt32LittleEndian(text[^4..]) ^ 0x3030_3030u;
        ulong ones = head << (64 - 8 * text.Length) | tail << 32;
        int point = BitOperations.TrailingZeroCount(ones & (0x10 * EachByte)) & 0x38;
        ulong before = (1UL << point) - 1, digits = (ones & before) << 8 | (ones & ~before << 8);
        value = JoinEight(digits) / PowersOfTen[7 - point / 8];
        return (byte)(ones >> point) == ('.' ^ '0') && AreDigits(digits);
    }

    private static bool TryParseAny(ReadOnlySpan<byte> text, out double value)
    {
        value = 0;
        bool isNegative = text is [(byte)'-', ..];
        int start = isNegative ? 1 : 0, at = start;
        long digits = 0;
        for (; IsDigitAt(text, at) && digits < Full; at++)
        {
            digits = 10 * digits + (text[at] - '0');
        }

        if (at == start)
        {
            return false;
        }

        int decimals = 0;
        bool isCut = false;
        if (at < text.Length && text[at] == '.')
        {
            start = ++at;
            for (; digits < FullForEight && TryReadEight(text, at, out long eight); at += 8)
            {
                digits = 100_000_000 * digits + eight;
            }

            for (; IsDigitAt(text, at) && digits < Full; at++)
            {
                digits = 10 * digits + (text[at] - '0');
            }

            decimals = at - start;
            for (; IsDigitAt(text, at); at++)
            {
                isCut = true;
            }
        }

        int exponent = 0;
        if (at < text.Length && !TryReadExponent(text[at..], out exponent))
        {
            return false;
        }

        bool isParsed = TryDivide(digits, isCut, decimals - exponent, out double magnitude);
        value = isNegative ? -magnitude : magnitude;
        return isParsed;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsDigitAt(ReadOnlySpan<byte> text, int at) =>
        (uint)at < (uint)text.Length && char.IsAsciiDigit((char)text[at]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool TryReadEight(ReadOnlySpan<byte> text, int at, out long value)
    {
        value = 0;
        if (!BinaryPrimitives.TryReadUInt64LittleEndian(text[at..], out ulong bytes))
        {
            return false;
        }

        ulong ones = bytes ^ ('0' * EachByte);
        value = JoinEight(ones);
        return AreDigits(ones);
    }

    /// <summary>Eight digits at once: neighbours are joined into pairs, pairs into fours, and those into one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static long JoinEight(ulong ones)
    {
        ulong pairs = (10 * ones + (ones >> 8)) & 0x00FF_00FF_00FF_00FF;
        ulong fours = (100 * pairs + (pairs >> 16)) & 0x0000_FFFF_0000_FFFF;
        return (uint)(10_000 * fours + (fours >> 32));
    }

    /// <summary>A byte is below 10 if neither it nor it plus 6 reaches 16.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool AreDigits(ulong ones) => ((ones | (ones + 6 * EachByte)) & (0xF0 * EachByte)) == 0;

    /// <summary>An exponent as C and Python print it: a sign and two digits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool TryReadExponent(ReadOnlySpan<byte> text, out int exponent)
    {
        exponent = 0;
        if (text is not [(byte)'e' or (byte)'E', (byte)'+' or (byte)'-', _, _]
            || !IsDigitAt(text, 2)
            || !IsDigitAt(text, 3))
        {
            return false;
        }

        int size = 10 * (text[2] - '0') + (text[3] - '0');
        exponent = text[1] == '-' ? -size : size;
        return true;
    }

    /// <summary>Digits that were cut off add less than one to the dividend, and must not change the result.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool TryDivide(long dividend, bool isCut, int power, out double value)
    {
        value = 0;
        if ((uint)power >= (uint)PowersOfTen.Length)
        {
            return false;
        }

        double divisor = PowersOfTen[power];
        if (dividend < Short)
        {
            value = dividend / divisor;
            return true;
        }

        double inverse = 1 / divisor;
        double rounded = dividend, quotient = rounded * inverse;
        double lost = dividend - double.ConvertToIntegerNative<long>(rounded);
        double remainder = Math.FusedMultiplyAdd(-quotient, divisor, rounded);
        double margin = Margin * (Math.Abs(remainder) + Math.Abs(lost));
        value = quotient + (remainder + lost - margin) * inverse;
        return value == quotient + (remainder + lost + margin + (isCut ? 1 + Margin : 0)) * inverse;
    }
}
