using Espalier.Formats;
using Espalier.Formats.Distances;
using Espalier.Numerics;
using static Espalier.Tests.Support.Tables;

namespace Espalier.Tests.Formats;

/// <summary>Matrices, their condensed form, and tables of tags by anchors.</summary>
public sealed class MatrixTests
{
    private const string Numbered = "1-2 6.5; 1-3 7; 1-4 2.5; 2-3 8.25; 2-4 9; 3-4 5.5";
    private const string Towns = "Elm-New Ash 6.5; Elm-St. Cyr 8.25; New Ash-St. Cyr 7";
    private const string Tags = "A1-t1 5.5; A1-t2 7.25; A2-t1 8; A2-t2 6; A3-t2 4.5";

    public static TheoryData<string, string> Spellings { get; } = new()
    {
        { "x 6.5 7 2.5\n6.5 x 8.25 9\n7 8.25 x 5.5\n2.5 9 5.5 x\n", Numbered },
        { "-,6.5,7,2.5\n6.5,-,8.25,9\n7,8.25,-,5.5\n2.5,9,5.5,-\n", Numbered },
        { "inf 6.5 7 2.5\n6.5 inf 8.25 9\n7 8.25 inf 5.5\n2.5 9 5.5 inf\n", Numbered },
        { "X\n6.5 X\n7 8.25 X\n2.5 9 5.5 X\n", Numbered },
        { "x 6.5 7 2.5\nx 8.25 9\nx 5.5\nx\n", Numbered },
        { "2e-8 6.5 7 2.5\n6.5 0 8.25 9\n7 8.25 -1e-16 5.5\n2.5 9 5.50000000001 0.0007\n", Numbered },
        { "0,6.5,7,2.5\n,,,\n6.5,0,8.25,9\n7,8.25,0,5.5\n2.5,9,5.5,0\n,,,\n", Numbered },
        { "0 km,6.5 km,7 km,2.5 km\n6.5 km,0,8.25 km,9 km\n7 km,8.25 km,0,5.5 km\n2.5 km,9 km,5.5 km,0\n", Numbered },
        { "6.5\n7\n2.5\n8.25\n9\n5.5\n", Numbered },
        { "distance\n6.5\n7\n2.5\n8.25\n9\n5.5\n", Numbered },
        { "6.5,7,2.5,8.25,9,5.5\n", Numbered },
        { "4\n1 0.0 6.5 7.0\n 2.5\n2 6.5 0.0 8.25 9.0\n3 7.0 8.25 0.0 5.5\n4 2.5 9.0 5.5\n 0.0\n", Numbered },
        { "id,1,2,3,4\n1\n2,6.5\n3,7,8.25\n4,2.5,9,5.5\n", Numbered },
        { ",1,2,3,4\n1,6.5,7,2.5\n2,8.25,9\n3,5.5\n", Numbered },
        { "Four points\n1,0\n2,6.5,0\n3,7,8.25,0\n4,2.5,9,5.5,0\n", Numbered },
        { "Distances in the garden\n0 6.5 7 2.5\n6.5 0 8.25 9\n7 8.25 0 5.5\n2.5 9 5.5 0\n", Numbered },
        { "x 58 73 32\n58 x 52 47\n73 52 x 42\n32 47 42 x\n", "1-2 58; 1-3 73; 1-4 32; 2-3 52; 2-4 47; 3-4 42" },
        { "P;Q;R;S\n;26;33;87\n26;;15;55\n33;15;;67\n87;55;67;\n", "P-Q 26; P-R 33; P-S 87; Q-R 15; Q-S 55; R-S 67" },
        { "P Q R\n6.5 7\n8.25\n", "P-Q 6.5; P-R 7; Q-R 8.25" },
        { "Garden\nP,0\nQ,6.5,0\nR,7,8.25,0\n", "P-Q 6.5; P-R 7; Q-R 8.25" },
        { "1\t\t6.5\t7\t2.5\n2\t6.5\t\t8.25\t9\n3\t7\t8.25\t\t5.5\n4\t2.5\t9\t5.5\t\n", Numbered },
        { ",1,2,3\n1,,3,4\n2,3,,5\n3,4,5,\n", "1-2 3; 1-3 4; 2-3 5" },
        { "6.5 7 8.25\n", "1-2 6.5; 1-3 7; 2-3 8.25" },
        { "0 Inf 7\nInf 0 8\n7 8 0\n", "1-3 7; 2-3 8" },
        { "0,,7,2\n,,,\n7,,0,5.5\n2,,5.5,0\n", "1-3 7; 1-4 2; 3-4 5.5" },
        { ",,,\n,0,7,2\n,7,0,5.5\n,2,5.5,0\n", "2-3 7; 2-4 2; 3-4 5.5" },
        { ",,7,2,\n,,,,\n,,,5.5,\n,,,,1\n,,,,\n", "1-3 7; 1-4 2; 3-4 5.5; 4-5 1" },
        { "P,Q,R,S\n0,7,2,\n7,0,6,\n2,6,0,\n,,,\n", "P-Q 7; P-R 2; Q-R 6" },
        { "\tNew Ash\tElm\tSt. Cyr\nNew Ash\tx\t6.5\t7\nElm\t6.5\tx\t8.25\nSt. Cyr\t7\t8.25\tx\n", Towns },
        { "New Ash Elm St. Cyr\nNew Ash 0 6.5 7\nElm 6.5 0 8.25\nSt. Cyr 7 8.25 0\n", Towns },
        { "New Ash   -   6.5  7\nElm       6.5 -    8.25\nSt. Cyr   7   8.25 -\n", Towns },
        { "New Ash Elm\nElm 6.5\nSt. Cyr 7 8.25\n", Towns },
        { "    3\nNew Ash    0.0 6.5\n 7.0\nElm        6.5 0.0\n 8.25\nSt. Cyr    7.0 8.25\n 0.0\n", Towns },
        { "3\nNew Ash\nElm        6.5\nSt. Cyr    7.0\n8.25\n", Towns },
        { "0\n6.5\n7\n2.5\n8.25\n9\n5.5\n", Numbered },
        { ",#1,#2,#3\n#1,0,3,4\n#2,3,0,5\n#3,4,5,0\n", "#1-#2 3; #1-#3 4; #2-#3 5" },
        { "time,A1,A2,A3\nt1,5.5,8,\nt2,7.25,6,4.5\n", Tags },
        { "Flight\n,A1,A2,A3,A4\nt1,5.5,8,NaN,NaN\nt2,7.25,6,4.5,NaN\nt3,,,,\n", Tags },
        { "tag,A1,A2,A3,Total\nt1,5.5,8,,13.5\nt2,7.25,6,4.5,17.75\nTotal,12.75,14,4.5,31.25\n", Tags },
        { "tag;A1;A2\nt1;1 200,5;2 000\n", "A1-t1 1200.5; A2-t1 2000" },
        { "A1 A2 A3\nt1 5.5 8 NA\nt2 7.25 6 4.5\n", Tags },
        { "tag;A1 (m);A2 (m);A3 (m);quality\nt1;5,5;8;;90\nt2;7,25;6;4,5;91\n", Tags },
        { "tag,A,B,C,D\nt1,550,800,310,420\n", "A-t1 550; B-t1 800; C-t1 310; D-t1 420" },
        { "t,north,gate\n0.5,3.5,4.5\n1.0,3.25,4\n", "0.5-gate 4.5; 0.5-north 3.5; 1.0-gate 4; 1.0-north 3.25" },
        { "A1,A2,A3\n5.5,8,3\n7.25,6,4.5\n", "1-A1 5.5; 1-A2 8; 1-A3 3; 2-A1 7.25; 2-A2 6; 2-A3 4.5" },
    };

    [Theory]
    [MemberData(nameof(Spellings))]
    public void EverySpellingGivesItsDistances(string text, string edges) =>
        Assert.Equal(edges, Spell(Read(text).Instance));

    [Theory]
    [InlineData("Site 0 0 3 4\nSite 1 3 0 5\nGate 4 5 0\n")]
    [InlineData("       Site 0 Site 1 Gate\nSite 0 0 3 4\nSite 1 3 0 5\nGate 4 5 0\n")]
    public void ALabelMayEndInANumberIfOthersDo(string text) =>
        Assert.Equal("Gate-Site 0 4; Gate-Site 1 5; Site 0-Site 1 3", Spell(Read(text).Instance));

    [Theory]
    [InlineData("3 4 5\n", "--layout list or --layout condensed")]
    [InlineData("1.5\n2\n3\n4\n", "such as 3 or 6, and not 4")]
    [InlineData("1.5\n-2\n3\n", "t:2: a negative distance")]
    [InlineData("0 3.5 4.5\n3.1 0 5.5\n4.1 5.1 0\n", "add --bounds-matrix")]
    [InlineData("0 3.5 4.1\n3.1 0 5.5\n4.5 5.1 0\n", "is 3.1 here, but 3.5 on line 1; for readings that differ")]
    [InlineData("0 1065 626\n1066 0 1241\n626 1241 0\n", "--best-fit")]
    [InlineData("0 -1 4\n-1 0 5\n4 5 0\n", "t:1: a negative distance: -1; if it means unknown")]
    [InlineData("0 1 2 3 4\n1 0 2 3 4\n2 2 0 3 4\n3 3 0 4\n4 4 4 4 0\n", "t:4: this row of the matrix has 4 cells")]
    [InlineData("101\n104 6.5\n107 7.5 8.25\n", "the first column may hold ids or distances")]
    [InlineData("1 2 3\n6.5 7\n8.25\n", "the first row may hold ids or distances")]
    [InlineData("#1,0,3,4\n#2,3,0,5\n#3,4,5,0\n", "--hash name")]
    [InlineData("time,north,south\nt1,20,60\nt2,100,90\n", "or add --layout table")]
    [InlineData(",A1,A2,A3\nP,3.5,,\nQ,6.5,8.5,\nR,6.25,4.5,4\n", "add --layout table")]
    [InlineData(",3,4,5\n3,,5,4\n4,5,,3\n5,4,3,\n", "the first row and column may hold ids or distances")]
    [InlineData(",4.5,3.5,5\n4.5,0,5,4\n3.5,5,0,3\n5,4,3,0\n", "the first row and column may hold ids or distances")]
    [InlineData("1 0.5 0.2\n0.5 1 0.4\n0.2 0.4 1\n", "its diagonal is not zero")]
    [InlineData(",P,Q,R\nP,1,0.5,0.2\nQ,0.5,1,0.4\nR,0.2,0.4,1\n", "its diagonal is not zero")]
    [InlineData("4\nP\nQ 1.5\nR 2.5 3.5\n", "the matrix has 3 rows, but its first line says 4")]
    [InlineData("3\nP 0.0 1.5\n 2.5\nQ 1.5 0.0\nR 2.5 3.5\n 0.0\n", "t:4: this row of the matrix has 2 cells, not 3")]
    [InlineData("who,foo,bar,baz\nP,7,300,12\nQ,9,400,15\n", "or add --layout table")]
    [InlineData(",c1,c2,c3\n1,1,2,3.5\n2,1,3,4.5\n3,2,3,5\n", "--columns")]
    [InlineData("time,A1,A2\nt1,5.5,8.5\nt1,5.25,8\n", "t:3: two rows are named 't1'")]
    [InlineData("time,A1,A2\nt1,5.5,8.5\nt2,5.25,8\nt3,5.25\n", "t:4: this row has 2 columns, not 3")]
    public void WhatCouldMeanTwoThingsIsRefused(string text, string message) => Assert.Contains(message, Refusal(text));

    [Theory]
    [InlineData(
        ",0.5,1.5,2.5,3.5\n0.5,0,5,4,\n1.5,5,0,3,\n2.5,4,3,0,7\n3.5,,,7,0\n",
        DistanceLayout.Matrix,
        "0.5-1.5 5; 0.5-2.5 4; 1.5-2.5 3; 2.5-3.5 7")]
    [InlineData("3 4 5\n", DistanceLayout.List, "3-4 5")]
    [InlineData("3 4 5\n", DistanceLayout.Condensed, "1-2 3; 1-3 4; 2-3 5")]
    [InlineData("who,foo,bar\nP,7,300\n", DistanceLayout.Table, "P-bar 300; P-foo 7")]
    [InlineData(
        "0 3.5 inf\n3.1 0 5\n4.1 0 0\n", DistanceLayout.BoundsMatrix, "1-2 3.1 to 3.5; 1-3 at least 4.1; 2-3 0 to 5")]
    public void TheLayoutCanBeGiven(string text, DistanceLayout layout, string edges) =>
        Assert.Equal(edges, Spell(Read(text, new() { Layout = layout }).Instance));

    [Fact]
    public void BoundsTheWrongWayRoundAreRefused() => Assert.Contains(
        "t:2: 1 and 2 have a lower bound above their upper bound",
        Refusal("0 3 4\n3.5 0 5\n4 5 0\n", new() { Layout = DistanceLayout.BoundsMatrix }));

    [Fact]
    public void AHalfOfZerosIsNeverAveraged() =>
        Assert.Contains("--zero-unknown", Refusal("0 3 4\n0 0 5\n0 0 0\n", new() { IsForFit = true }));

    [Fact]
    public void APointThatWasNeverMeasuredKeepsItsNumberAndIsWarnedOf()
    {
        (Instance instance, Reading reading) = Read("0,,7\n,,\n7,,0\n");

        Assert.Equal(3, instance.VertexCount);
        Assert.Contains("there is no distance for 2", Assert.Single(reading.Warnings));
    }

    /// <summary>Larger than the sample, and with rows that take more lines than it has.</summary>
    [Theory]
    [InlineData(30, true, 7)]
    [InlineData(30, false, 7)]
    [InlineData(90, true, 3)]
    [InlineData(60, false, 40)]
    public void APhylipMatrixIsReadHoweverItWraps(int count, bool isSquare, int perLine)
    {
        Instance planted = Planted.Dmdgp(Planted.Cloud(count, 3, new SeededRandom(count)), Planted.Pairs(count));
        string text = $"{count,5}\n" + string.Concat(Enumerable.Range(0, count).Select(u =>
            $"Taxon {u + 1}".PadRight(11) + string.Join("\n ", Enumerable.Range(0, isSquare ? count : u)
                .Select(v => planted.TryGetEdge(u, v, out Edge edge) ? $"{edge.Lower}" : "0.0")
                .Chunk(perLine)
                .Select(line => string.Join(' ', line))) + "\n"));

        Instance read = Read(text).Instance;

        Assert.Equal(planted.Edges.ToArray(), read.Edges.ToArray());
        Assert.Equal($"Taxon {count}", read.Ids[^1]);
    }

    [Fact]
    public void ADamagedMatrixGivesAResultOrALocatedError() =>
        Assert.All(Spellings, row => Mutations.AreReadOrRefused(
            "t",
            row.Data.Item1,
            source => DistanceFile.Read(source, new()),
            Mutations.AssertSound));
}
