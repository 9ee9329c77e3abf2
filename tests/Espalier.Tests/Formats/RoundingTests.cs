using System.Globalization;
using System.Text;
using Espalier.Formats;
using Espalier.Formats.Text;
using Espalier.Numerics;

namespace Espalier.Tests.Formats;

public sealed class RoundingTests : IDisposable
{
    /// <summary>Ways to print the i-th length, with the unit that each leaves on lengths up to about 25.</summary>
    private static readonly Dictionary<string, (Func<double, int, string> Print, double Unit)> Styles = new()
    {
        ["padded"] = ((d, _) => $"{Math.Round(d, 3):F6}", 1e-3),
        ["savetxt"] = ((d, _) => $"{Math.Round(d, 3):e18}", 1e-3),
        ["single, 17 digits"] = ((d, _) => $"{(double)(float)Math.Round(d, 2):G17}", 1e-2),
        ["single, 9 digits"] = ((d, _) => $"{(float)Math.Round(d, 2):G9}", 1e-2),
        ["single, 6 decimals"] = ((d, _) => $"{(float)Math.Round(10 * d, 2):F6}", 1e-2),
        ["single, times ten"] = ((d, _) => $"{(float)Math.Round(d, 2) * 10:R}", 0.1),
        ["unrounded single"] = ((d, _) => $"{(double)(float)d:R}", 2e-6),
        ["unrounded single, shortest"] = ((d, _) => $"{(float)(4 * d):R}", 8e-6),
        ["%g"] = ((d, _) => $"{d:g6}", 1e-4),
        ["%g, small"] = ((d, _) => $"{d * 1e-5:g6}", 1e-9),
        ["%g, partly whole"] = ((d, _) => $"{d * 1e4:g6}", 1),
        ["%g, about a million"] = ((d, _) => $"{d * 2e5:g6}", 10),
        ["%g, millions"] = ((d, _) => $"{d * 1e6:g6}", 100),
        ["%.3e"] = ((d, _) => $"{d:e3}", 1e-2),
        ["%.3e, thousands"] = ((d, _) => $"{d * 1e3:e3}", 10),
        ["a tenth with more decimals"] = ((d, i) => i % 10 == 0 ? $"{d:F5}" : $"{d:F2}", 1e-2),
        ["a seventh in full"] = ((d, i) => i % 7 == 3 ? $"{d:R}" : $"{d:F3}", 1e-3),
        ["times ten"] = ((d, _) => $"{Math.Round(d, 2) * 10:R}", 0.1),
        ["over a thousand"] = ((d, _) => $"{Math.Round(d, 2) / 1000:R}", 1e-5),
    };

    private readonly Sandbox sandbox = new();

    public static TheoryData<string> StyleNames => [.. Styles.Keys];

    public void Dispose() => sandbox.Dispose();

    [Theory]
    [InlineData("2.5", 0.1)]
    [InlineData("12.50 7.50 10.30", 0.01)]
    [InlineData("1.500000 2.500000 4.100000", 1e-6)]
    [InlineData("1.500 2.500 3.250 4.750 6.500 7.500", 1e-3)]
    [InlineData("1.000000 1.414000", 1e-3)]
    [InlineData("8,312000 3,482000 9,226000 10,159000", 1e-3)]
    [InlineData("8.31169e+06 3.48247e+06 4.373e+06", 10)]
    [InlineData("831169 348247 437300 1.01594e+06", 10)]
    [InlineData("831169 348247 437300 92264.3", 1)]
    [InlineData("831 348 437 92.5", 0.1)]
    [InlineData("8.31169 3.48247 4.37301 9.22643 10.1594", 1e-4)]
    [InlineData("8.312 3.482 4.373 9.226 10.16", 1e-3)]
    [InlineData("8.312 3.482 4.373 9.226 999.9 999.9 9999 9999", 1e-3)]
    [InlineData("8311690 3482470 4373000 9226430", 0)]
    [InlineData("8.311690000000000000e+06 3.000000000000000000e+00", 0)]
    [InlineData("3e6 4e6 2.5e6", 0)]
    [InlineData("12345678 23456789 1.23e+07", 0)]
    [InlineData("3.0000000000000004 4 5", 0)]
    [InlineData("0.5 1.5 2.5 3.5 4.5 5.5 6.5 0.7071067811865476", 1e-16)]
    [InlineData("1.526 1.526 1.526 1.526 1.5260000000000002 1.329 1.329 1.458 2.4916492658032314", 1e-16)]
    public void FewLengthsGiveTheUnitThatTheyShow(string lengths, double unit) =>
        Assert.Equal(unit, UnitOf(lengths.Split(' ')));

    [Theory]
    [MemberData(nameof(StyleNames))]
    public void EachStyleGivesItsUnitWhateverTheSizeAndOrder(string style)
    {
        (Func<double, int, string> print, double unit) = Styles[style];
        for (int seed = 0; seed < 30; seed++)
        {
            var random = new SeededRandom(seed);
            int count = seed < 28 ? 15 + 5 * seed : 20_000;
            double[] lengths = [.. Enumerable.Range(0, count).Select(_ => random.NextUniform(0.5, 25)), 24.5678912];
            if (seed % 2 == 0)
            {
                Array.Sort(lengths);
            }

            Assert.InRange(UnitOf(lengths.Select(print)), 0.95 * unit, 1.3 * unit);
        }
    }

    [Theory]
    [MemberData(nameof(StyleNames))]
    public void PlantedPointsSolveInEachStyleAndABlunderDoesNot(string style)
    {
        var random = new SeededRandom(7);
        Embedding cloud = new(3, [.. Enumerable.Range(0, 27).Select(_ => random.NextUniform(0, 15))]);
        Embedding chain = Planted.Chain(30, random);
        Instance complete = Planted.Of(cloud, Planted.Pairs(9));

        Assert.Equal(0, Solve(complete, style).Code);
        Assert.Equal(0, Solve(Planted.Dmdgp(chain, Planted.Within(chain, 6)), style).Code);
        Assert.Contains(Solve(complete.WithLength(2, 7, cloud.Distance(2, 7) + 0.7), style).Code, (int[])[1, 3]);
    }

    [Fact]
    public void NeitherTheStartNorAPeriodOfAFileDecides()
    {
        var random = new SeededRandom(1);
        double[] lengths = [.. Enumerable.Range(0, 30_000).Select(_ => random.NextUniform(1, 9))];

        Assert.Equal(1e-5, UnitOf(lengths.Select((d, i) => i < 3000 ? $"{d:F2}" : $"{d:F5}")));
        Assert.Equal(1e-2, UnitOf(lengths.Select((d, i) => i < 3000 ? $"{d:F5}" : $"{d:F2}")));
        Assert.Equal(1e-2, UnitOf(lengths.Select((d, i) => i % 61 == 60 ? $"{d:F5}" : $"{d:F2}")));
        Assert.Equal(1e-4, UnitOf(lengths.Select((d, i) => $"{(i == 20_000 ? 12.345678 : d):g6}")));
        Assert.Equal(1e-1, UnitOf(lengths.Select((d, i) => i == 20_000 ? "2.5" : $"{d:F0}")));
    }

    [Fact]
    public void BinaryNumbersAreJudgedByTheirValues()
    {
        var random = new SeededRandom(2);
        double[] lengths = [.. Enumerable.Range(0, 50).Select(_ => random.NextUniform(1, 30))];

        Assert.Equal(1e-3, BinaryUnit(d => Math.Round(d, 3)));
        Assert.Equal(1e-2, BinaryUnit(d => (float)Math.Round(d, 2)));
        Assert.Equal(Math.ScaleB(1, -19), BinaryUnit(d => (float)d));
        Assert.Equal(0, BinaryUnit(d => Math.Round(d * 1e3) * 1e4));
        Assert.InRange(BinaryUnit(d => d), 0, 1e-14);
        Assert.InRange(BinaryUnit(d => Math.Round(2 * d) / 2), 0, 1e-14);

        double BinaryUnit(Func<double, double> stored)
        {
            var detector = new RoundingDetector();
            Array.ForEach([0, double.NaN, double.PositiveInfinity], detector.ObserveLength);
            Array.ForEach(lengths, d => detector.ObserveLength(stored(d)));
            return detector.Unit;
        }
    }

    [Fact]
    public void PaddedIntervalsAreRoundedToo()
    {
        var random = new SeededRandom(3);
        IEnumerable<string> rows =
            from v in Enumerable.Range(2, 20)
            let d = Math.Round(random.NextUniform(2, 9), 2)
            select $"1 {v} {d - 0.15:e18} {d + 0.15:e18}\n";

        Assert.Equal(1e-2, DistanceFile.Read(sandbox.Write("in.txt", string.Concat(rows))).Rounding);
    }

    [Theory]
    [InlineData("%g, millions")]
    [InlineData("%g, partly whole")]
    [InlineData("unrounded single")]
    [InlineData("single, 9 digits")]
    public void TheRoundingSurvivesWriting(string style)
    {
        Embedding chain = Planted.Chain(40, new SeededRandom(4));
        Instance read = DistanceFile.Read(Write(Planted.Of(chain, Planted.Pairs(40)), style));

        DistanceWriter.Write(sandbox.PathOf("again.txt"), read);

        Instance again = DistanceFile.Read(sandbox.PathOf("again.txt"));
        Assert.Equal(read.Rounding, again.Rounding);
        Assert.Equal(read.Edges, again.Edges);
    }

    private static double UnitOf(IEnumerable<string> lengths)
    {
        var detector = new RoundingDetector();
        foreach (string text in lengths)
        {
            double value = double.Parse(text.Replace(',', '.'), CultureInfo.InvariantCulture);
            detector.ObserveLength(Encoding.ASCII.GetBytes(text), value);
        }

        return detector.Unit;
    }

    private string Write(Instance instance, string style) => sandbox.Write(
        "in.txt",
        string.Concat(
            instance.Edges.ToArray()
                .Select((edge, i) => $"{edge.U + 1} {edge.V + 1} {Styles[style].Print(edge.Lower, i)}\n")));

    private Run Solve(Instance instance, string style) => Sandbox.Espalier("solve", Write(instance, style), "--json");
}
