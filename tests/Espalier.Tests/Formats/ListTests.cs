using System.Text;
using Espalier.Formats;
using Espalier.Formats.Distances;
using static Espalier.Tests.Support.Tables;

namespace Espalier.Tests.Formats;

/// <summary>Lists as people keep them: with other columns, units, gaps, comments and odd names.</summary>
public sealed class ListTests
{
    private const string Triangle = "P-Q 6.5; P-R 7; Q-R 8.25";

    public static TheoryData<string> Triangles { get; } =
    [
        "from,to,distance,weight\nP,Q,6.5,100\nP,R,7,100\nQ,R,8.25,100\n",
        "source target weight\nP Q 6.5\nP R 7\nQ R 8.25\n",
        "weight,from,to,metres\n1,P,Q,6.5\n1,P,R,7\n2,Q,R,8.25\n",
        "from,to,mean,std\nP,Q,6.5,0.1\nP,R,7,0.1\nQ,R,8.25,0.2\n",
        "from,to,distance_sd,distance\nP,Q,0.1,6.5\nP,R,0.1,7\nQ,R,0.2,8.25\n",
        "from,to,distance,minutes,max_speed\nP,Q,6.5,9,30\nP,R,7,9,30\nQ,R,8.25,12,50\n",
        "from,to,distance,distance error\nP,Q,6.5,9\nP,R,7,9\nQ,R,8.25,12\n",
        "from,to,gap,quality\nP,Q,6.5,90\nP,R,7,91\nQ,R,8.25,92\n",
        "from,to,distance,source\nP,Q,6.5,tape\nP,R,7,laser\nQ,R,8.25,tape\n",
        "from,to,distance,note\nP,Q,6.5\nP,R,7,\"wet, windy\"\nQ,R,8.25\n",
        "beacon_a,beacon_b,range_m,rssi\nP,Q,6.5,-70\nP,R,7,-71\nQ,R,8.25,-80\n",
        "timestamp,tagId,anchorId,rangeMm\n17,P,Q,6.5\n18,P,R,7\n19,Q,R,8.25\n",
        "Station;Target;Slope Distance [m];Fix\nP;Q;6,5;3\nP;R;7;3\nQ;R;8,25;4\n",
        "\"\",\"Var1\",\"Var2\",\"value\"\n\"1\",\"P\",\"Q\",6.5\n\"2\",\"P\",\"R\",7\n\"3\",\"Q\",\"R\",8.25\n",
        "city1,city2,km,road\nP,Q,6.5,A1\nP,R,7,A2\nQ,R,8.25,A3\n",
        "# from to distance weight\nP Q 6.5 100\nP R 7 100\nQ R 8.25 100\n",
        "```csv\nfrom,to,distance\nP,Q,6.5\nP,R,7\nQ,R,8.25\n```\n",
        ",,0\nP,Q,6.5\nP,R,7\nQ,R,8.25\n",
        ",level_0,level_1,0\n0,P,Q,6.5\n1,P,R,7\n2,Q,R,8.25\n",
        "0,1,2\nP,Q,6.5\nP,R,7\nQ,R,8.25\n",
        "| from | to | distance |\n|---|---|--:|\n| P | Q | 6.5 |\n| P | R | 7 |\n| Q | R | 8.25 |\n",
        "Survey of 2024\nfrom to distance\nP Q 6.5\nP R 7\nQ R 8.25\n",
        "P,Q,6.5 m\nP,R,7m\nQ,R,8.25 metres\n",
        "P Q 6.5 ft\nP R 7 ft\nQ R 8.25 ft\n",
        "from to distance\nP Q 6.5 ft\nP R 7 ft\nQ R 8.25 ft\n",
        "from,to,distance (m)\nP,Q,6.5 m\nP,R,7\nQ,R,8.25\n",
        "from,to,distance,unit\nP,Q,6.5,chains\nP,R,7,chains\nQ,R,8.25,chains\n",
        "from,to,distance\nP,S,\nP,Q,6.5\nP,R,7\nQ,S,NA\nQ,R,8.25\nR,S,nan\n",
        "P,S,NA\nP,Q,6.5\nP,R,7\nQ,R,8.25\n",
        "P,P,0\nP,Q,6.5\nP,R,7\nQ,P,6.5\nQ,Q,1e-8\nQ,R,8.25\nR,R,NA\n",
        "from,to,distance\n#P,Q,9\nP,Q,6.5\nP,R,7 # twice, to be sure\n# S,P,1\nQ,R,8.25 #new\n",
    ];

    [Theory]
    [MemberData(nameof(Triangles))]
    public void EveryListGivesTheSameTriangle(string text) => Assert.Equal(Triangle, Spell(Read(text).Instance));

    [Theory]
    [InlineData("from,to,distance\nPeg #1,Peg #2,3\nPeg #1,Peg # 3,4\n", "Peg # 3-Peg #1 4; Peg #1-Peg #2 3")]
    [InlineData("#1,#2,3\n#1,#3,4\n# #2,#3,9\n", "#1-#2 3; #1-#3 4")]
    [InlineData("# pegs\n#1 #2 3\nA #1 4 # old\n", "#1-#2 3; #1-A 4")]
    [InlineData("i,j,d\nP,R&amp;,3.5\nQ,R&amp;,4.5\n", "P-R&amp; 3.5; Q-R&amp; 4.5")]
    [InlineData("!a1,!b2,3\n!a1,!c3,4\n", "!a1-!b2 3; !a1-!c3 4")]
    [InlineData("Old Oak   Well      3\nOld Oak   Peg 2     4\n", "Old Oak-Peg 2 4; Old Oak-Well 3")]
    [InlineData("\"Old Oak\" Well 3\n\"Old Oak\" Gate 4\n", "Gate-Old Oak 4; Old Oak-Well 3")]
    [InlineData("i,j,lower,upper\nA,B,NA,3\nA,C,2,NA\nB,C,,\n", "A-B 0 to 3; A-C at least 2")]
    [InlineData("V1,V2,V3\n1,2,3.5\n1,3,4.5\n2,3,5\n", "1-2 3.5; 1-3 4.5; 2-3 5")]
    [InlineData("A;B;1 200,5\nA;C;900\n", "A-B 1200.5; A-C 900")]
    [InlineData("A;B;1.250\nA;C;2\n", "A-B 1.25; A-C 2")]
    [InlineData("A,B,4.01\nB,A,4.00\nA,C,5.27\n", "A-B 4.005; A-C 5.27")]
    public void NamesAndNumbersAreReadAsMeant(string text, string edges) =>
        Assert.Equal(edges, Spell(Read(text).Instance));

    [Theory]
    [InlineData("p,q,gap,other\nA,B,4,100\nA,C,5,100\n", "t:1: the header 'p, q, gap, other' does not settle")]
    [InlineData("from,to,foo,weight\nA,B,4,100\nA,C,5,100\n", "--columns \"i j distance ignore\"")]
    [InlineData("from,to,slope_dist,plan_dist,x\nA,B,4,3,1\nA,C,5,4,1\n", "--columns \"i j distance ignore ignore\"")]
    [InlineData("from,to,distance,max\nA,B,4,5\n", "t:1: 'distance' may be the distance, or with 'max' an interval")]
    [InlineData("from,to,squared distance\nA,B,16\n", "holds squares")]
    [InlineData("A,B,4.0,100\nA,C,5.5,100\nB,C,3.1,90\n", "if the fourth column is a weight")]
    [InlineData("A,B,4.0,0.1\nA,C,5.5,0.1\n", "t:1: a lower bound above its upper bound: 4 to 0.1; if the fourth")]
    [InlineData("i,j,d,min,max\nA,B,4,3,5\nA,C,4,,\n", "t:3: this row has a distance but no bounds")]
    [InlineData("i,j,d,quality\nA,B,4,90\nA,C,90\n", "t:3: this row has 3 columns, not 4")]
    [InlineData("a,b,3O\na,c,40\nb,c,50\n", "t:1: '3O' is not a finite number")]
    [InlineData("a,b,l2\na,c,40\nb,c,50\n", "t:1: this row names points as the rows below do")]
    [InlineData("gate,well\ngate,oak,40\nwell,oak,50\n", "t:1: this row names points")]
    [InlineData("gate well 3 0\ngate oak 40\nwell oak 50\n", "t:1: this row names points")]
    [InlineData("Old Oak Well 3\nGate Well 4\nGate Barn 4\nOld Oak Gate 5\nBarn Well 1\n", "in double quotes")]
    [InlineData("A,B,4 m\nA,C,500 cm\n", "t:2: this distance is in cm, but that on line 1 is in m")]
    [InlineData("A,B,4\nA,C,50 cm\n", "t:2: line 2 is in cm, but line 1 has no unit")]
    [InlineData("i,j,d,unit\nA,B,4,m\nA,C,5,ft\n", "t:3: this distance is in ft")]
    [InlineData("A,B,4 ft\nA,C,5 ft 3 in\n", "t:2: '5 ft 3 in' is not one number with one unit")]
    [InlineData("A;B;1.200\nA;C;900\n", "t:1: '1.200' beside 900 may be 1.2 or 1200; say which")]
    [InlineData("A;B;1,200\nA;C;900\n", "--decimal")]
    [InlineData("i,j,d\n#1,A,3\nA,B,4\n", "t:2: this may be a comment, or a row for a point named '#1'; say which")]
    [InlineData("#1,#2,3\n#A,#2,4\nA,#1,5\n", "'#A' may be a point of its own")]
    [InlineData("A,B,4.01\nB,A,3.99\n", "t:2: the distance between A and B is 3.99 here, but 4.01 on line 1; for read")]
    [InlineData("A,B,4\nA,C,5\nA,A,2\n", "t:3: a distance from a vertex to itself must be 0, but that of A is 2")]
    [InlineData("i,j,d\n\"Old\nOak\",B,4\nA,B,3\nA,C,3\n", "t:2: this row has 1 column, not 3; a quote is not closed")]
    [InlineData("name,x,y\nA,0,0\nB,3,0\nC,0,4\n", "t:1: this file holds coordinates")]
    public void WhatCouldMeanTwoThingsIsRefused(string text, string message) => Assert.Contains(message, Refusal(text));

    [Fact]
    public void OptionsSettleEachDoubt()
    {
        const string marked = "i,j,d\n#1,A,3\nA,B,4\n";

        Assert.Equal("#1-A 3; A-B 4", Spell(Read(marked, new() { HashStartsName = true }).Instance));
        Assert.Equal("A-B 4", Spell(Read(marked, new() { HashStartsName = false }).Instance));
        Assert.Equal("A-B 4", Spell(Read("p,q,x,y\nA,B,4,100\n", new() { Columns = "i j d weight" }).Instance));
        Assert.Equal("A-B 5", Spell(Read("A,B,4\nB,A,5\nA,B,6\n", new() { IsForFit = true }).Instance));
    }

    [Fact]
    public void TheAccountHasTheColumnsAndAllThatWasLeftOut()
    {
        Reading reading = Read("Garden\nfrom,to,range_m,sd\nA,A,0,0\nA,B,4,1\n#A,C,9,1\nA,C,,\nB,C,3,1\n").Reading;

        Assert.Equal((DistanceLayout.List, "m"), (reading.Layout, reading.Unit));
        Assert.Equal(
            [(Column.Id1, "from"), (Column.Id2, "to"), (Column.Distance, "range_m"), (Column.Sigma, "sd")],
            reading.Columns);
        Assert.Equal(
            "the column 'sd'|1 row with no distance|1 row from a point to itself|the title on line 1|"
                + "1 row commented out",
            string.Join('|', reading.LeftOut));
        Assert.Equal(["t:2", "t:6", "t:5"], reading.Warnings.Select(warning => warning[..3]));
    }

    [Fact]
    public void DoubtfulNamesAreWarnedOf()
    {
        Assert.Contains("'Gate' and 'gate' differ only in case", Read("gate,oak,3\nGate,oak,4\n").Reading.Warnings[0]);
        Assert.Contains("accents or a stop", Read("gate,oak,3\ngate.,oak,4\n").Reading.Warnings[0]);
        Assert.Contains("accents or a stop", Read("café,oak,3\ncafe\u0301,oak,4\n").Reading.Warnings[0]);
        Assert.Contains("Windows-1252", Read(Encoding.Latin1.GetBytes("Köln,Bonn,3\n")).Reading.Warnings[0]);
        Assert.Empty(Read("Köln,Bonn,3\n").Reading.Warnings);
    }

    /// <summary>The layout is chosen from the first rows, so the later ones must be held to it.</summary>
    [Theory]
    [InlineData("#X,p1,3\n", "a row for a point named '#X'")]
    [InlineData("p1,p5,3 km\n", "has no unit")]
    [InlineData("p1,p5,3,4\n", "4 columns, not 3")]
    public void ADoubtFarDownIsFoundToo(string row, string message) =>
        Assert.Contains(
            message, Refusal(string.Concat(Enumerable.Range(1, 3000).Select(i => $"p{i},p{i + 1},1.5\n")) + row));

    [Theory]
    [InlineData("assign (resid 2 and name HA) (resid 3 and name HN) 3.0 1.2 0.5\n", "'espalier fold t'")]
    [InlineData("ATOM      1  N   ALA A   1      11.104   6.134  -6.504  1.00  0.00\n", "generate protein")]
    [InlineData(">chain A\nMKV\n", "--sequence")]
    [InlineData("[[0, 3, 4],\n [3, 0, 5],\n [4, 5, 0]]\n", "numpy.save")]
    [InlineData("instance: a\nwith file: a.nmr\n", "espalier mdjeep")]
    public void AnotherKindOfFileIsSentToItsCommand(string text, string advice) =>
        Assert.Contains(advice, Refusal(text));

    [Fact]
    public void ADamagedListGivesAResultOrALocatedError() =>
        Assert.All(Triangles, row => Mutations.AreReadOrRefused(
            "t", row.Data, source => DistanceFile.Read(source, new()), Mutations.AssertSound));
}
