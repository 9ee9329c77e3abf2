using System.Runtime.CompilerServices;
using Espalier.Numerics;

namespace Espalier.Formats.Text;

/// <summary>
/// A bounded sample of a stream of lengths, drawn evenly from all of it, and a few from its highest decade besides.
/// It is a reservoir that draws the gap to the next length it takes, so that the others cost only a count.
/// </summary>
internal sealed class LengthSample
{
    private const int Size = 256, MaxLargest = 8;

    /// <summary>Lengths beyond these are refused or negligible, and their powers of ten would overflow.</summary>
    private const double MinLength = 1e-200, MaxLength = 1e200;

    private readonly List<PrintedLength> drawn = [], largest = [];
    private SeededRandom? random;
    private long seen, nextDrawn;
    private int largestPlace;
    private double largestFrom;

    /// <summary>Most lengths that are drawn are replaced again, so their digits are examined only here.</summary>
    public LengthDigits[] Items =>
        Array.ConvertAll<PrintedLength, LengthDigits>(
            seen <= Size ? [.. drawn] : [.. drawn, .. largest], LengthDigits.Of);

    /// <summary>Takes a length with its text, which is empty if it had none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Offer(ReadOnlySpan<byte> text, double value)
    {
        if (++seen >= nextDrawn || value >= largestFrom)
        {
            Take(text, value);
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Take(ReadOnlySpan<byte> text, double value)
    {
        if (value is not (> MinLength and < MaxLength))
        {
            return;
        }

        var length = PrintedLength.Of(text, value);
        if (value >= largestFrom)
        {
            KeepAmongLargest(length);
        }

        if (drawn.Count < Size)
        {
            drawn.Add(length);
        }
        else if (seen >= nextDrawn)
        {
            random ??= new SeededRandom(seed: 1);
            drawn[random.Next(Size)] = length;
            nextDrawn = seen + 1 + random.NextInt64(2 * seen / Size - 1);
        }
    }

    /// <summary>Significant digits round the highest decade most, however few lengths reach it.</summary>
    private void KeepAmongLargest(PrintedLength length)
    {
        int place = DecimalPlaces.OfFirstDigit(length.Value);
        if (largest.Count == 0 || place > largestPlace)
        {
            largest.Clear();
            largestPlace = place;
        }

        if (largest.Count < MaxLargest)
        {
            largest.Add(length);
        }

        largestFrom = Math.Pow(10, place + (largest.Count < MaxLargest ? 0 : 1));
    }
}
