using Espalier.Formats;
using static Espalier.Tests.Support.Tables;

namespace Espalier.Tests.Formats;

public sealed class ContactTests
{
    private const string Head = "PFRMAT RR\nTARGET T1\nAUTHOR a\nMETHOD 1 2 3\nMODEL 1\nMKGLAV\nEDSW\n";
    private const string Whole = Head + "1 9 0 8 0.9\n3 10 3.5 12 0.5 # weak\n2 8 0 8 0.1\nEND\n";

    [Theory]
    [InlineData(Whole, "1-9 0 to 8; 10-3 3.5 to 12")]
    [InlineData(Head + "1 9 0.9\n2 8 0.2\n", "1-9 0 to 8")]
    [InlineData(Head + "1 9 .7 0 .3 .4 .1 .1 .1 0 0 0 0\nEND\nMODEL 2\n2 8 0.9\nEND\n", "1-9 0 to 8")]
    [InlineData("MKGLAVEDSW\n1 9 0 8 0.9\n", "1-9 0 to 8")]
    [InlineData(Head + "A1 B9 0 8 0.9\n", "A1-B9 0 to 8")]
    public void LikelyContactsBecomeIntervals(string text, string edges) =>
        Assert.Equal(edges, Spell(Read(text).Instance));

    [Fact]
    public void TheSequenceLabelsTheAtoms() =>
        Assert.Equal(
            [new("CB", "MET", "1"), new("CA", "GLY", "3"), new("CB", "SER", "9"), new VertexLabel("CB", "TRP", "10")],
            Read(Whole).Instance.Labels!);

    [Fact]
    public void TheThresholdIsToldAndCanBeMoved()
    {
        Assert.Equal(["1 contact with a probability below 0.5"], Read(Whole).Reading.LeftOut);
        Assert.Equal(3, Read(Whole, new() { MinProbability = 0 }).Instance.Edges.Length);
        Assert.Contains("see --min-probability", Refusal(Whole, new() { MinProbability = 1 }));
    }

    [Theory]
    [InlineData(Head + "1 11 0 8 0.9\n", "t:8: '11' is not one of the 10 residues")]
    [InlineData(Head + "1 9 7.5\n", "t:8: '7.5' is not a probability")]
    [InlineData(Head + "1 9 0 8\n", "t:8: expected a contact")]
    [InlineData(Head + "1 9 8 0 0.9\n", "t:8: a lower bound above")]
    [InlineData("PFRMAT TS\n", "only RR holds distances")]
    public void AFaultIsNamedWithItsLine(string text, string message) => Assert.Contains(message, Refusal(text));

    [Fact]
    public void ADamagedFileGivesAResultOrALocatedError() => Mutations.AreReadOrRefused(
        "t", Whole, source => DistanceFile.Read(source, new()), Mutations.AssertSound);
}
