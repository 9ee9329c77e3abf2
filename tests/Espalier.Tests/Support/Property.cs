using CsCheck;
using Espalier.Numerics;

namespace Espalier.Tests.Support;

/// <summary>Property tests that try the same cases on every run, and shrink the first that fails.</summary>
internal static class Property
{
    private const int ShrinkingSeconds = 10;

    public static void Holds<T>(this Gen<T> cases, int count, Action<T> assert)
    {
        for (uint i = 1; i <= count; i++)
        {
            var random = new PCG(stream: i, seed: (ulong)new SeededRandom(i).NextInt64(long.MaxValue));
            string seed = random.ToString();
            T sample = cases.Generate(random, null, out _);
            if (Record.Exception(() => assert(sample)) is Exception failure)
            {
                cases.Sample(assert, seed: seed, time: ShrinkingSeconds, threads: 1, print: shrunk => $"{shrunk}");
                Assert.Fail($"{sample}\n{failure}");
            }
        }
    }
}
