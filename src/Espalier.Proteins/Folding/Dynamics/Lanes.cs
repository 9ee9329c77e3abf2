using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Espalier.Proteins.Folding.Dynamics;

/// <summary>
/// Arithmetic on eight attempts at once, one in each lane of a SIMD register. They share their tree and their
/// restraints, so all of it is vectorized with no shuffling. No lane's numbers ever depend on another's.
/// </summary>
internal static class Lanes
{
    public const int Count = 8;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wide All(float value) => Vector256.Create(value);

    /// <summary>A value for each item. Spare lanes repeat the last, and so add no neighbours to a list.</summary>
    public static Wide Each<T>(T[] items, Func<T, double> valueOf)
    {
        Span<float> values = stackalloc float[Count];
        for (int lane = 0; lane < Count; lane++)
        {
            values[lane] = lane < items.Length ? (float)valueOf(items[lane]) : values[lane - 1];
        }

        return Vector256.Create<float>(values);
    }

    /// <summary>a·b + c.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wide Fma(Wide a, Wide b, Wide c) => Vector256.MultiplyAddEstimate(a, b, c);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wide Positive(Wide x) => Vector256.MaxNative(x, Wide.Zero);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wide Clamp(Wide x, Wide bound) => Vector256.MinNative(Vector256.MaxNative(x, -bound), bound);

    /// <summary>The same angle, from −π to π.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wide Wrap(Wide angle) => Fma(Vector256.Round(angle * (1 / MathF.Tau)), All(-MathF.Tau), angle);

    /// <summary>By the Taylor series of half the angle.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (Wide Sin, Wide Cos) SinCos(Wide angle)
    {
        Wide half = Wrap(angle) * 0.5f, square = half * half;
        Wide sin = Fma(Fma(All(-1f / 39916800), square, All(1f / 362880)), square, All(-1f / 5040));
        sin = half * Fma(Fma(Fma(sin, square, All(1f / 120)), square, All(-1f / 6)), square, Wide.One);
        Wide cos = Fma(Fma(All(1f / 479001600), square, All(-1f / 3628800)), square, All(1f / 40320));
        cos = Fma(Fma(cos, square, All(-1f / 720)), square, All(1f / 24));
        cos = Fma(Fma(cos, square, All(-0.5f)), square, Wide.One);
        return (2 * sin * cos, cos * cos - sin * sin);
    }

    /// <summary>The angle of a unit vector. A quarter of it is small enough for the arc tangent's series.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wide AngleOf(Wide cos, Wide sin)
    {
        Wide isBehind = Vector256.LessThan(cos, Wide.Zero);
        Wide tangent = sin / (Wide.One + Vector256.Abs(cos));
        tangent /= Wide.One + Vector256.Sqrt(Fma(tangent, tangent, Wide.One));
        Wide square = tangent * tangent;
        Wide series = Fma(Fma(Fma(All(-1f / 11), square, All(1f / 9)), square, All(-1f / 7)), square, All(1f / 5));
        Wide angle = 4 * tangent * Fma(Fma(series, square, All(-1f / 3)), square, Wide.One);
        return Vector256.ConditionalSelect(isBehind, Vector256.CopySign(All(MathF.PI), sin) - angle, angle);
    }

    /// <summary>To four digits: Newton's method on y⁻⁶ = x, from the float with its exponent divided by −6.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wide InverseSixthRoot(Wide x)
    {
        Wide bits = Fma(Vector256.ConvertToSingle(x.AsInt32()), All(-1f / 6), All(1.24245e9f));
        Wide sixth = x * (-1f / 6);
        return Improve(Improve(Vector256.ConvertToInt32Native(bits).AsSingle(), sixth), sixth);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static Wide Improve(Wide y, Wide sixth)
        {
            Wide square = y * y;
            return y * Fma(sixth * square, square * square, All(7f / 6));
        }
    }

    public static Wide Dot(ReadOnlySpan<Wide> a, ReadOnlySpan<Wide> b)
    {
        Wide even = Wide.Zero, odd = a.Length % 2 == 0 ? Wide.Zero : a[^1] * b[^1];
        for (int i = 0; i + 1 < a.Length; i += 2)
        {
            even = Fma(a[i], b[i], even);
            odd = Fma(a[i + 1], b[i + 1], odd);
        }

        return even + odd;
    }

    public static void AddScaled(Span<Wide> sum, Wide factor, ReadOnlySpan<Wide> more)
    {
        for (int i = 0; i < sum.Length; i++)
        {
            sum[i] = Fma(factor, more[i], sum[i]);
        }
    }

    /// <summary>Copies the lanes of a mask, and leaves the others.</summary>
    public static void CopyWhere(Wide mask, ReadOnlySpan<Wide> from, Span<Wide> to)
    {
        for (int i = 0; i < to.Length; i++)
        {
            to[i] = Vector256.ConditionalSelect(mask, from[i], to[i]);
        }
    }
}
