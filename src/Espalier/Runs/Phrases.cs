using System.Numerics;

namespace Espalier.Runs;

/// <summary>Pieces of the solver's messages.</summary>
internal static class Phrases
{
    public static string Success(BigInteger count, bool isCount, bool isComplete) =>
        isCount ? $"Counted {Solutions(count)}."
        : isComplete ? $"Found {Solutions(count)}; there are no others."
        : $"Found {Solutions(count)}.";

    public static string Solutions(BigInteger count) =>
        count.IsOne ? "1 solution"
        : count < 1_000_000_000_000_000 ? $"{(long)count:N0} solutions"
        : count.IsPowerOfTwo ? $"2^{BigInteger.Log2(count)} solutions"
        : $"about 2^{BigInteger.Log(count, 2):0.0} solutions";
}
