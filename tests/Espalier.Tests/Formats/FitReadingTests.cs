using Espalier.Formats;
using Espalier.Formats.Distances;
using Espalier.Formats.Text;
using static Espalier.Tests.Support.Tables;

namespace Espalier.Tests.Formats;

public sealed class FitReadingTests
{
    private static readonly DistanceFileOptions ForFit = new() { IsForFit = true };

    [Theory]
    [InlineData("i,j,d,sigma\nB,C,3,0.5\nA,B,4,0.25\n", "A-B 4; B-C 3", "4±0.25 3±0.5")]
    [InlineData("i;j;d;SD\nB;C;3,5;0,5\nA;B;4;0,25\n", "A-B 4; B-C 3.5", "4±0.25 3.5±0.5")]
    [InlineData("i,j,range_m,std\nB,C,3,0.5 m\nA,B,4,2 m\n", "A-B 4; B-C 3", "4±2 3±0.5")]
    [InlineData("i,j,d,weight\nA,B,4,4\nA,Z,9,0\nB,C,3,16\n", "A-B 4; B-C 3", "4±0.5 3±0.25")]
    [InlineData("i,j,d,weight,stddev,rssi_std\nA,B,4,0,2,7\n", "A-B 4", "4±2")]
    [InlineData("i,j,d,sigma\nA,B,9,2\nB,A,4,1\n", "A-B 5", "4±1 9±2")]
    [InlineData("i,j,d,sigma\nA,B,4,2\nB,A,4,2\n", "A-B 4", "4±2")]
    [InlineData("A,B,40\nB,A,5\nA,B,4\n", "A-B 5", "4±1 5±1 40±1")]
    [InlineData("A,B,4\nB,A,4\nA,C,5\nB,C,3\n", "A-B 4; A-C 5; B-C 3", "4±1 4±1 5±1 3±1")]
    [InlineData("A,B,-0.1\nA,C,5\n", "A-B 0; A-C 5", "-0.1±1 5±1")]
    [InlineData("0 3 4\n3 0 5\n4 6 0\n", "1-2 3; 1-3 4; 2-3 5.5", "3±1 3±1 4±1 4±1 5±1 6±1")]
    [InlineData("tag,A,B\nT,3.5,4.5\nT,4.5,-0.5\n", "A-T 4; B-T 2", "3.5±1 4.5±1 -0.5±1 4.5±1")]
    public void EachReadingCounts(string text, string edges, string readings)
    {
        Instance instance = Read(text, ForFit).Instance;
        Assert.Equal(edges, Spell(instance));
        Assert.Equal(readings, string.Join(' ', instance.Measurements!.Readings.Select(r => $"{r.Length}±{r.Sigma}")));
        Assert.Equal(text.StartsWith('i'), instance.Measurements.HasSigmas);
    }

    [Theory]
    [InlineData("0 3 4\n3 0 5\n4 5 0\n")]
    [InlineData("0 3.5 4\n3.5000000001 0 5\n4 5 0\n")]
    [InlineData("A,B,4\nA,C,5\nB,A,4\nB,C,3\nC,A,5\nC,B,3\n")]
    [InlineData("A,B,4\nA,C,5\nB,C,3\n")]
    [InlineData("i,j,d,sigma\nA,B,4,\nA,C,5,\nB,C,3,\n")]
    [InlineData("i,j,lower,upper,sigma\nA,B,4,5,1\nA,C,5,6,1\nB,C,3,4,-1\n")]
    public void EdgesAloneHoldAMirroredOrPlainFile(string text)
    {
        Instance instance = Read(text, ForFit).Instance;
        Assert.Equal(3, instance.Edges.Length);
        Assert.Null(instance.Measurements);
    }

    [Theory]
    [InlineData("i,j,d,sigma\nA,B,4,1\nA,C,5,0\n", "t:3: a standard deviation must be positive")]
    [InlineData("i,j,d,weight\nA,B,4,-1\n", "t:2: a weight must be positive")]
    [InlineData("i,j,d,sigma\nA,B,4,\nA,C,5,1\n", "t:2: the standard deviation is missing")]
    [InlineData("i,j,range_m,sd_mm\nA,B,4,5\n", "are in mm, but the distances are in m")]
    [InlineData("i,j,range,sd (mm)\nA,B,4,5\n", "the distances name no unit")]
    [InlineData("i,j,d,sd (%)\nA,B,4,5\n", "is no length")]
    [InlineData("i,j,d,sd,sigma\nA,B,4,5,6\n", "--columns")]
    public void FaultyDeviationsMatterOnlyToAFit(string text, string cause)
    {
        Assert.Contains(cause, Refusal(text, ForFit));
        (Instance instance, Reading reading) = Read(text);
        Assert.Null(instance.Measurements);
        Assert.Contains("is not used without --best-fit", reading.Warnings[0]);
    }

    [Theory]
    [InlineData("A,B,40\nA,C,-1\nB,C,50\nC,D,-1\n")]
    [InlineData("A,B,4000\nA,C,-999\nB,C,5000\n")]
    [InlineData("A,B,4\nA,C,-3.5\nB,C,5\n")]
    public void ANegativeThatIsNoNoiseIsRefused(string text) =>
        Assert.Matches("^t:2: a negative distance.*write NaN", Refusal(text, ForFit));

    [Theory]
    [InlineData("A,B,-0.1\nA,C,5\n")]
    [InlineData("A,B,4\nB,A,5\n")]
    public void WithoutAFitTheRefusalNamesIt(string text) => Assert.Contains("--best-fit", Refusal(text));

    [Fact]
    public void AnEmptyCellOfAStartFileHoldsTheOthers()
    {
        SolverOptions given = new SolverOptions { BestFit = true, Anchors = ReadStart(ForFit) }.WithWholeAnchors();
        Assert.Equal(0, Assert.Single(given.Anchors).Vertex);
        Assert.Equal([new HeldCoordinate(1, 2, 1.5), new HeldCoordinate(2, 0, 7)], given.HeldCoordinates);
        Assert.Matches("^s:3: .*--best-fit", Assert.Throws<InputException>(() => ReadStart(new())).Message);

        static IReadOnlyList<Anchor> ReadStart(DistanceFileOptions options)
        {
            (Instance instance, _) = Read("A,B,4\nA,C,5\n", options);
            using var source = TextSource.FromBytes("s", "id,x,y,z\nA,0,0,0\nB,,,1.5\nC,7,,\n"u8.ToArray());
            return AnchorFile.Read(source, instance, options);
        }
    }
}
