using System.CommandLine;
using Espalier.Numerics;

namespace Espalier.Benchmarks;

/// <summary>The most numbers of the paper's reduction that each method decides within a time limit.</summary>
internal sealed class SubsetSumBenchmark : Benchmark
{
    private readonly Option<double> limit;

    public SubsetSumBenchmark()
        : base("subset-sum", "Find the most numbers whose partition is decided in time, by each method.") =>
        limit = Declare("--time-limit", "Seconds for one instance.", 10.0);

    protected override void Run(ParseResult arguments)
    {
        PrintHeader("K", "Answer", "Default method", "`--method bp`");
        foreach ((int k, bool isYes) in from k in (int[])[1, 2] from isYes in (bool[])[true, false] select (k, isYes))
        {
            PrintRow(
                k,
                isYes ? "YES" : "NO",
                MaxDecided(k, isYes, "auto", arguments.GetValue(limit)),
                MaxDecided(k, isYes, "bp", arguments.GetValue(limit)));
        }
    }

    /// <summary>Random numbers whose last makes a partition, or, by making the sum odd, rules one out.</summary>
    private static long[] Numbers(int count, long size, bool isYes)
    {
        var random = new SeededRandom(count);
        var numbers = new long[count];
        long balance = 0;
        for (int i = 0; i < count - 1; i++)
        {
            numbers[i] = random.NextInt64(size / 2, size);
            balance += balance > 0 ? -numbers[i] : numbers[i];
        }

        numbers[^1] = Math.Abs(balance) + (isYes ? 0 : 1);
        random.Shuffle(numbers);
        return numbers;
    }

    private string MaxDecided(int k, bool isYes, string method, double seconds)
    {
        // In the plane the diagonals are roots, whose rounding limits how large the numbers may be.
        (long size, double tolerance) = k == 1 ? (1L << 33, 0.01) : (1L << 16, 1e-6);
        string best = "";
        for (int count = 24 / k; count <= 64; count += k == 1 ? 2 : 1)
        {
            Espalier([
                "generate",
                "subset-sum",
                string.Join(',', Numbers(count, size, isYes)),
                "--dim",
                k,
                "-o",
                PathOf("sum.txt"),
            ]);
            TimedRun run = Espalier(
                [
                    "solve",
                    PathOf("sum.txt"),
                    "--dim",
                    k,
                    "--method",
                    method,
                    "--tolerance",
                    tolerance,
                    "--time-limit",
                    seconds,
                ],
                isYes ? 0 : 1,
                3);
            if (run.Code == 3)
            {
                break;
            }

            best = $"{count} ({run.Seconds:0.0} s)";
        }

        return best;
    }
}
