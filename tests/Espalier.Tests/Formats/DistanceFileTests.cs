using System.IO.Compression;
using System.Text;
using Espalier.Formats;
using Espalier.Numerics;

namespace Espalier.Tests.Formats;

public class DistanceFileTests
{
    private const string Clean = "1 2 1.5\n1 3 2.25\n2 3 3.5\n2 4 4.75\n3 4 5.5\n";

    public static TheoryData<string> Spellings { get; } =
    [
        "1\t2\t1.5\r\n1\t3\t2.25\r\n2\t3\t3.5\r\n2\t4\t4.75\r\n3\t4\t5.5",
        "1 2 1.5\r1 3 2.25\r2 3 3.5\r2 4 4.75\r3 4 5.5\r\x1A",
        "1\t\t2\t1.5\n1\t\t3\t2.25\n2\t\t3\t3.5\n2\t\t4\t4.75\n3\t\t4\t5.5\n",
        "1 2\t1.5\n1 3\t2.25\n2 3\t3.5\n2 4\t4.75\n3 4\t5.5\n",
        "1 2 1,5\n1 3 2,25\n2 3 3,5\n2 4 4,75\n3 4 5,5\n",
        "sep=;\nFrom;To;Distance (Å);;\n1;2;1,5;;\n;;;;\n1;3;2,25;;\n2;3;3,5;;\n2;4;4,75;;\n3;4;5,5;;\n",
        "\"1\",\"2\",\"1,5\"\n\"1\",\"3\",\"2,25\"\n\"2\",\"3\",\"3,5\"\n\"2\",\"4\",\"4,75\"\n\"3\",\"4\",\"5,5\"\n",
        "1, 2, 1.5\n1, 3, 2.25\n2, 3, 3.5 # checked\n2, 4, 4.75\n3, 4, 5.5\n",
        "Survey of 2024\n\n% comment\n3 4 55D-1\n4 2 4.75d0\n3 2 3.5\n2 3 3.5\n! more\n1 3 2.25 # note\n1 2 +1.5\n",
        "# d j i\n1.5 2.0e+00 1.0e+00\n2.25 3.0 1.0\n3.5 3 2\n4.75 4 2\n5.5 4 3\n",
        ",UB,node_1,lb,Node 2\n0,1.5,1,1.5,2\n1,2.25,1,2.25,3\n2,3.5,2,3.5,3\n3,4.75,2,4.75,4\n4,5.5,3,5.5,4\n",
        "\"i\" \"j\" \"d\"\n\"1\" 1 2 1.5\n\"2\" 1 3 2.25\n\"3\" 2 3 3.5\n\"4\" 2 4 4.75\n\"5\" 3 4 5.5\n",
        "0 1.5 2.25 NA\n1.5 0 3.5 4.75\n2.25 3.5 0 5.5\nNA 4.75 5.5 0\n",
        ",1,2,3,4\n1,0,1.5,2.25,\n2,1.5,0,3.5,4.75\n3,2.25,3.5,0,5.5\n4,,4.75,5.5,0\n",
        ",1,2,3,4\n1,,1.5,2.25,\n2,,,3.5,4.75\n3,,,,5.5\n4,,,,\n",
        "id\t1\t2\t3\t4\n1\t0\t\t\t\n2\t1.5\t0\t\t\n3\t2.25\t3.5\t0\t\n4\t\t4.75\t5.5\t0\n",
        ",4,1,3,2\n1,,0,2.25,1.5\n2,4.75,1.5,3.5,0\n3,5.5,2.25,0,3.5\n4,0,,5.5,4.75\n",
        "1\u00A02\u00A01.5\n1 3 2.25\n2 3 3.5\n2 4 4.75\n3 4 5.5\n",
        "A title\n0\n1.5 0\n2.25 3.5 0\nNaN 4.75 5.5 0\n",
        "1.5\n2.25 3.5\nNaN 4.75 5.5\n",
        "1.5,,\n2.25,3.5,\n,4.75,5.5\n",
        "1 2 3\n2 1.5\n3 2.25 3.5\n4 NA 4.75 5.5\n",
        "0 1.5 2.25 NaN\n0 3.5 4.75\n0 5.5\n0\n",
        "1.5 2.25 NaN\n3.5 4.75\n5.5\n",
        "2 3 4\n1 1.5 2.25 NaN\n2 3.5 4.75\n3 5.5\n",
    ];

    [Theory]
    [MemberData(nameof(Spellings))]
    public void EverySpellingGivesTheSameInstance(string text)
    {
        Instance instance = Read(text);

        Assert.Equal(Read(Clean).Edges.ToArray(), instance.Edges.ToArray());
        Assert.Equal(["1", "2", "3", "4"], instance.Ids);
    }

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-32", true)]
    [InlineData("latin1", false)]
    public void EveryEncodingGivesTheSameNamesPlainOrGzipped(string name, bool hasMark)
    {
        var encoding = Encoding.GetEncoding(name);
        byte[] bytes = [.. hasMark ? encoding.Preamble : [], .. encoding.GetBytes("Köln Århus 1.5\nKöln Évora 2.5\n")];

        Assert.Equal(["Köln", "Århus", "Évora"], Read(bytes).Ids);
        Assert.Equal(["Köln", "Århus", "Évora"], Read(Gzip(bytes)).Ids);
    }

    [Theory]
    [InlineData("1 2 1.5\n1 3 abc\n", "t:2: 'abc' is not a finite number")]
    [InlineData("1 2 1.5x\n1 3 2\n2 3 2\n", "t:1: '1.5x' is not a finite number")]
    [InlineData("1 2\n1 3 2\n2 3 2\n", "t:1: this row has 2 columns, not 3")]
    [InlineData("1 2 1.5\n1 3 2\n\n2 3 2 7\n", "t:4: this row has 4 columns, not 3")]
    [InlineData("1 2 1.5\n\n1 3 2\n2 1 1.6\n", "t:4: the distance between 1 and 2 is 1.6 here, but 1.5 on line 1")]
    [InlineData("1.5 1 2\n2.5 1 3\n", "t:1: '1.5' cannot be an id")]
    [InlineData("1 2 3 4 5\n1 3 3 4 5\n", "--columns")]
    [InlineData("1 2 1,234\n1 3 2,500\n", "t:1: the comma in '1,234' may be a decimal mark or may group thousands")]
    [InlineData("1;2;1,5\n1;3;2.500\n", "t:1: '1,5' has a comma, but line 2 has a point")]
    [InlineData("0 1 2 3\n0 0 2 3\n0 0 0 3\n0 0 0 0\n", "--zero-unknown")]
    [InlineData("0 1 2 3 4\n1 0 2 3 4\n2 2 0 3 4\n3 3 3 0 4\n", "t:4: the matrix ends after 4 rows, but has 5 columns")]
    [InlineData("0 1 2 3\n1 0 x 3\n2 2 0 3\n3 3 3 0\n", "t:2: 'x' is not a finite number")]
    [InlineData("# nothing\n", "t: there are no distances")]
    public void AFaultOrADoubtIsNamedWithItsPlace(string text, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => Read(text)).Message);

    [Fact]
    public void OptionsSettleWhatIsInDoubt()
    {
        Assert.Equal(1234, Read("1 2 1,234\n", new() { DecimalMark = DecimalMark.Point }).Edges[0].Lower);
        Assert.Equal(1234.5, Read("1;2;1.234,5\n", new() { DecimalMark = DecimalMark.Comma }).Edges[0].Lower);
        Assert.Equal(new Edge(0, 1, 3, 4), Read("4 x 1 2 3\n", new() { Columns = "ub ignore i j lb" }).Edges[0]);
        Assert.Equal(2, Read("0 1 0\n1 0 2\n0 2 0\n", new() { ZeroMeansUnknown = true }).Edges.Length);
    }

    [Fact]
    public void WhatIsAssumedOrLeftOutIsWarnedOf()
    {
        var warnings = new List<string>();
        var options = new DistanceFileOptions { OnWarning = warnings.Add };

        Read("0 1 0\n1 0 2\n0 2 0\n", options);
        Read("i,j,d,sigma\n1,2,3,4\n", options);
        Read("hier dort weit\n1 2 3\n", options);

        Assert.Collection(
            warnings,
            warning => Assert.Contains("t:1: a 0 off the diagonal", warning),
            warning => Assert.Contains("'sigma' is not used", warning),
            warning => Assert.Contains("t:1: these names are not known", warning));
    }

    [Fact]
    public void IdsAreOrderedByValueAndNamesNaturally()
    {
        Assert.Equal(["-4", "0", "70", "9000000000000"], Read("70 9000000000000 1\n0 -4 1\n").Ids);
        Assert.Equal(["7", "anchor 3", "anchor 10"], Read("anchor 10\tanchor 3\t1\n7\tanchor 3\t2\n").Ids);
    }

    [Fact]
    public void TenColumnsGiveLabelsAndOpenBounds()
    {
        Instance instance = Read("2 1 8 7 2.3 999.0 CA C GLY ALA\n");

        Assert.Equal(new Edge(0, 1, 2.3, double.PositiveInfinity), instance.Edges[0]);
        Assert.Equal([new VertexLabel("C", "ALA", "7"), new VertexLabel("CA", "GLY", "8")], instance.Labels!);
    }

    [Theory]
    [InlineData("1 2 1.5\n1 3 2.125\n", 1e-3)]
    [InlineData("1 2 1.5000e-10\n", 1e-14)]
    [InlineData("1 2 73.00\n1 3 12\n", 0)]
    public void RoundingIsReadFromTheDigits(string text, double unit) => Assert.Equal(unit, Read(text).Rounding);

    [Fact]
    public void WrittenAndReadBackItIsTheSame()
    {
        for (int seed = 0; seed < 40; seed++)
        {
            var random = new SeededRandom(seed);
            int count = random.Next(5, 90);
            Instance instance = Planted.Dmdgp(
                Planted.Cloud(count, 3, random), Planted.Pairs(count).Where(_ => random.Next(4) == 0));
            string delimiter = random.GetItems([" ", "     ", "\t", ",", ";", " | "], 1)[0],
                ending = random.GetItems(["\n", "\r\n", "\r"], 1)[0];
            IEnumerable<IEnumerable<object>> rows =
                seed % 2 == 0
                    ? instance.Edges.ToArray().Select(edge => (object[])[edge.V + 1, edge.U + 1, edge.Lower])
                    : Enumerable
                        .Range(0, count)
                        .Select(u =>
                            Enumerable
                                .Range(0, count)
                                .Select(v =>
                                    (object)(
                                        u == v ? 0
                                        : instance.TryGetEdge(u, v, out Edge edge) ? edge.Lower
                                        : double.NaN)));

            Assert.Equal(
                instance.Edges.ToArray(),
                Read(string.Concat(rows.Select(row => string.Join(delimiter, row) + ending))).Edges.ToArray());
        }
    }

    [Fact]
    public void AMutatedOrCutOffFileGivesAResultOrALocatedError() =>
        Assert.All(Spellings.Where(row => row.Data.Contains('\n')), row =>
            Mutations.AreReadOrRefused(
                "t", row.Data, source => DistanceFile.Read(source, new()), Mutations.AssertSound));

    [Fact]
    public void ACutOffArchiveAndAnEndlessLineAreRefused()
    {
        Assert.Contains(
            "cut off", Assert.Throws<InputException>(() => Read(Gzip(Encoding.UTF8.GetBytes(Clean))[..^5])).Message);
        Assert.Contains(
            "t:1: the line is longer", Assert.Throws<InputException>(() => Read(new string('1', 17 << 20))).Message);
    }

    private static Instance Read(string text, DistanceFileOptions? options = null) =>
        Tables.Read(text, options).Instance;

    private static Instance Read(byte[] bytes) => Tables.Read(bytes).Instance;

    private static byte[] Gzip(byte[] bytes)
    {
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Fastest))
        {
            gzip.Write(bytes);
        }

        return packed.ToArray();
    }
}
