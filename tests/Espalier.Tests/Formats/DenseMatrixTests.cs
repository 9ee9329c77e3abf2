using System.Text;
using Espalier.Formats;
using Espalier.Formats.Tables;
using Espalier.Numerics;
using static Espalier.Tests.Support.Tables;

namespace Espalier.Tests.Formats;

/// <summary>The quick ways to read a square give what the plain ones do.</summary>
public sealed class DenseMatrixTests
{
    [Theory]
    [InlineData(0, false, false)]
    [InlineData(0.3, false, false)]
    [InlineData(0.3, false, true)]
    [InlineData(0, true, false)]
    [InlineData(0.3, true, false)]
    [InlineData(0.3, true, true)]
    public void ASquareIsTheListOfItsCells(double gaps, bool halvesDiffer, bool isShuffled)
    {
        var random = new SeededRandom(3);
        int[] points = [.. Enumerable.Range(0, 25)], rows = [.. points];
        if (isShuffled)
        {
            random.Shuffle(rows.AsSpan(10));
        }

        StringBuilder square = new($",{string.Join(',', points.Select(v => $"P{v}"))}\n"), list = new();
        foreach (int u in rows)
        {
            string[] cells = [.. points.Select(v => u == v ? "0" : random.NextDouble() < gaps ? "" : Cell(u, v))];
            square.AppendJoin(',', [$"P{u}", .. cells]).Append('\n');
            list.AppendJoin("", points.Where(v => v != u && cells[v] != "").Select(v => $"P{u},P{v},{cells[v]}\n"));
        }

        var options = new DistanceFileOptions { IsForFit = halvesDiffer };
        Instance expected = Read(list.ToString(), options).Instance, actual = Read(square.ToString(), options).Instance;
        Assert.Equal(Spell(expected), Spell(actual));
        Assert.Equal(LengthsOf(expected), LengthsOf(actual));

        string Cell(int u, int v) => $"{10.25 + u * v + (halvesDiffer && u > v && u % 3 == 0 ? 0.5 : 0)}";

        static IEnumerable<double>? LengthsOf(Instance instance) =>
            instance.Measurements?.Readings.Select(reading => reading.Length).Order();
    }

    [Theory]
    [InlineData(0.5)]
    [InlineData(2.5)]
    [InlineData(double.NaN)]
    public void OneValueOutOfRangeIsSeenAnywhere(double stray)
    {
        double[] plain = [.. Enumerable.Range(0, 19).Select(i => 1.0 + i % 2)];

        Assert.True(Vectors.AreWithin(plain, 1, 2));
        for (int i = 0; i <= plain.Length; i++)
        {
            Assert.False(Vectors.AreWithin([.. plain[..i], stray, .. plain[i..]], 1, 2));
        }
    }

    [Fact]
    public void HalvesThatDifferAreNamedByTheirLines() =>
        Assert.StartsWith(
            "t:4: the distance between 2 and 4 is 9 here, but 6 on line 2",
            Refusal("0 3 4 5\n3 0 5 6\n4 5 0 7\n5 9 7 0\n"));

    [Theory]
    [InlineData(',')]
    [InlineData('\t')]
    public void LongLinesSplitAtEveryDelimiter(char delimiter)
    {
        var random = new SeededRandom(4);
        var splitter = new FieldSplitter(delimiter);
        for (int count = 1; count < 200; count++)
        {
            string[] fields = [.. Enumerable.Range(0, count).Select(_ => "1.2345"[..random.Next(7)])];
            Assert.Equal(fields, splitter.Split(Encoding.UTF8.GetBytes(string.Join(delimiter, fields))).ToArray());
        }
    }

    [Fact]
    public void LongLinesSplitAtEveryRunOfBlanks()
    {
        var random = new Random(4);
        for (int i = 0; i < 5000; i++)
        {
            // Every other byte a field is the most that a line can have.
            int length = random.Next(1, 200);
            string line = i % 10 == 0
                ? string.Join(' ', Enumerable.Repeat('7', length))
                : new string(random.GetItems<char>("1.e!$~  \t", length));
            Assert.Equal(
                line.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries),
                new FieldSplitter(' ').Split(Encoding.UTF8.GetBytes(line)).ToArray());
        }
    }
}
