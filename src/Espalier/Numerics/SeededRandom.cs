using System.Numerics;

namespace Espalier.Numerics;

/// <summary>
/// SplitMix64. Unlike <see cref="Random"/>, its numbers are the same on every runtime, and each piece of parallel work
/// can have a stream of its own, so that results depend on the seed and not on the threads.
/// </summary>
internal sealed class SeededRandom(long seed, long stream = 0) : Random
{
    private const ulong Increment = 0x9E3779B97F4A7C15;

    private ulong state = Mix(Mix((ulong)seed + Increment) + (ulong)stream);

    public override int Next() => Next(int.MaxValue);

    public override int Next(int maxValue) => (int)NextInt64(maxValue);

    public override int Next(int minValue, int maxValue) => (int)NextInt64(minValue, maxValue);

    public override long NextInt64(long maxValue) => (long)Math.BigMul(NextBits(), (ulong)maxValue, out _);

    public override long NextInt64(long minValue, long maxValue) => minValue + NextInt64(maxValue - minValue);

    public override void NextBytes(byte[] buffer) => NextBytes(buffer.AsSpan());

    public override void NextBytes(Span<byte> buffer)
    {
        foreach (ref byte value in buffer)
        {
            value = (byte)NextBits();
        }
    }

    public override double NextDouble() => Sample();

    public double NextUniform(double lower, double upper) => lower + (upper - lower) * Sample();

    public double NextGaussian() => Math.Sqrt(-2 * Math.Log(1 - Sample())) * Math.Cos(Math.Tau * Sample());

    /// <summary>A uniform number from 0 to below <paramref name="total"/>, however large.</summary>
    public BigInteger NextBelow(BigInteger total)
    {
        // With 64 bits to spare, the bias of the remainder is too small to see.
        var bytes = new byte[total.GetByteCount(isUnsigned: true) + 8];
        NextBytes(bytes);
        return new BigInteger(bytes, isUnsigned: true) % total;
    }

    /// <summary>
    /// Distinct numbers below <paramref name="total"/> in random order: a shuffle that stores only its swaps.
    /// </summary>
    public IEnumerable<BigInteger> Distinct(BigInteger total, int count)
    {
        var moved = new Dictionary<BigInteger, BigInteger>();
        for (BigInteger next = 0; next < count && next < total; next++)
        {
            BigInteger place = next + NextBelow(total - next);
            yield return moved.GetValueOrDefault(place, place);
            moved[place] = moved.GetValueOrDefault(next, next);
        }
    }

    protected override double Sample() => (NextBits() >> 11) * (1.0 / (1UL << 53));

    private ulong NextBits()
    {
        state += Increment;
        return Mix(state);
    }

    private static ulong Mix(ulong z)
    {
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
        return z ^ (z >> 31);
    }
}
