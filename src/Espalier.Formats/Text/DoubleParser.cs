using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Espalier.Formats.Text;

/// <summary>
/// Parses the decimals that distance files are made of, correctly rounded, and faster than a general parser.
/// The digits make an integer m, and the number is m / 10^k. A long m is multiplied by the reciprocal in integers, as
/// in Eisel and Lemire's method, which gives ten bits more than a double has. What they leave in doubt is declined.
/// </summary>
internal static class DoubleParser
{
    /// <summary>From here on, another digit may not fit in 64 bits.</summary>
    private const ulong Full = 1_000_000_000_000_000_000;

    /// <summary>The same for another eight.</summary>
    private const ulong FullForEight = 100_000_000_000;

    /// <summary>
    /// Digits below this are exact in a double, so one division rounds correctly. It is well below 2^53, so that all
    /// numbers of a file with full precision take the same branch.
    /// </summary>
    private const ulong Short = 1_000_000_000_000;

    /// <summary>The lengths, with the point and without any exponent, of a double with all its digits.</summary>
    private const int MinLong = 16, MaxLong = 20;

    private const int ExponentBias = 1023;
    private const ulong EachByte = 0x0101_0101_0101_0101;

    /// <summary>1 / 10^k as 64 bits, rounded down, and the power of two that they are to be multiplied by.</summary>
    private static readonly (ulong Bits, int Exponent)[] Reciprocals = TabulateReciprocals();

    private static ReadOnlySpan<sbyte> PlacesFromEnd =>
    [
        -28, -27, -26, -25, -24, -23, -22, -21, -20, -19, -18, -17, -16, -15, -14, -13,
        -99, -99, -99, -99, -12, -11, -10, -9, -8, -7, -6, -5, -4, -3, -2, -1,
    ];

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
        (text.Length is >= 4 and <= 8 && TryParseShort(text, out value))
        || (text.Length >= MinLong && TryParseLong(text, out value))
        || TryParseAny(text, out value);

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

    /// <summary>
    /// Fifteen digits or more and a point, cut to nineteen. One half of a vector gathers the last twelve from the last
    /// sixteen bytes, and the other half the rest from the first sixteen.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool TryParseLong(ReadOnlySpan<byte> text, out double value)
    {
        value = 0;
        int length = TryReadExponent(text[^4..], out int exponent) ? text.Length - 4 : text.Length;
        Vector128<byte> first = Vector128.Create(text);
        int point = Vector128.IndexOf(first, (byte)'.');
        if (!Avx2.IsSupported || length < MinLong || point < 0)
        {
            return false;
        }

        bool isCut = length > MaxLong;
        if (isCut)
        {
            Vector128<byte> last = Vector128.Create(text[(length - 16)..]) - Vector128.Create((byte)'0');
            if (length > MaxLong + 16 || !Vector128.LessThanAll(last, Vector128.Create((byte)10)))
            {
                return false;
            }

            length = MaxLong;
        }

        // Digits before the point stand one place earlier. A negative index gathers a zero.
        Vector256<sbyte> places = Vector256.Create(PlacesFromEnd) + Vector256.Create((sbyte)length);
        places += Vector256.LessThanOrEqual(places, Vector256.Create((sbyte)point));
        Vector256<byte> ones = Avx2.Shuffle(
            Vector256.Create(first, Vector128.Create(text[(length - 16)..])) - Vector256.Create((byte)'0'),
            (places - Vector256.Create(Vector128<sbyte>.Zero, Vector128.Create((sbyte)(length - 16)))).AsByte());
        return Vector256.LessThanAll(ones, Vector256.Create((byte)10))
            && TryDivide(JoinHalves(ones), isCut, length - 1 - point - exponent, out value);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong JoinHalves(Vector256<byte> ones)
    {
        Vector256<short> pairs = Avx2.MultiplyAddAdjacent(ones, Vector256.Create((short)(10 | 1 << 8)).AsSByte());
        Vector256<int> fours = Avx2.MultiplyAddAdjacent(pairs, Vector256.Create(100 | 1 << 16).AsInt16());
        Vector256<uint> eights = Avx2.MultiplyAddAdjacent(
            Avx2.PackUnsignedSaturate(fours, fours).AsInt16(), Vector256.Create(10_000 | 1 << 16).AsInt16()).AsUInt32();
        return 1_000_000_000_000UL * eights[1] + 100_000_000UL * eights[4] + eights[5];
    }

    private static bool TryParseAny(ReadOnlySpan<byte> text, out double value)
    {
        value = 0;
        bool isNegative = text is [(byte)'-', ..];
        int start = isNegative ? 1 : 0, at = start;
        ulong digits = 0;
        for (; IsDigitAt(text, at) && digits < Full; at++)
        {
            digits = 10 * digits + (uint)(text[at] - '0');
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
            for (; digits < FullForEight && TryReadEight(text, at, out ulong eight); at += 8)
            {
                digits = 100_000_000 * digits + eight;
            }

            for (; IsDigitAt(text, at) && digits < Full; at++)
            {
                digits = 10 * digits + (uint)(text[at] - '0');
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
    private static bool TryReadEight(ReadOnlySpan<byte> text, int at, out ulong value)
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
    private static ulong JoinEight(ulong ones)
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
    private static bool TryDivide(ulong dividend, bool isCut, int power, out double value)
    {
        value = 0;
        if ((uint)power >= (uint)PowersOfTen.Length)
        {
            return false;
        }

        if (dividend < Short)
        {
            value = (long)dividend / PowersOfTen[power];
            return !isCut;
        }

        // The true product is less than two units above this, for the bits that it and the reciprocal have lost.
        int shift = BitOperations.LeadingZeroCount(dividend);
        (ulong reciprocal, int exponent) = Reciprocals[power];
        long product = (long)(Math.BigMul(dividend << shift, reciprocal, out _) >> 1);
        double low = product, high = product + 2 + (isCut ? 1L << shift : 0);
        value = low * BitConverter.Int64BitsToDouble((long)(ExponentBias + 65 + exponent - shift) << 52);
        return low == high;
    }

    private static (ulong Bits, int Exponent)[] TabulateReciprocals()
    {
        var reciprocals = new (ulong, int)[PowersOfTen.Length];
        ulong powerOfFive = 1;
        for (int k = 0; k < reciprocals.Length; k++, powerOfFive *= 5)
        {
            int bits = 64 + BitOperations.Log2(powerOfFive);
            reciprocals[k] = ((ulong)(((UInt128.One << bits) - 1) / powerOfFive), -bits - k);
        }

        return reciprocals;
    }
}
