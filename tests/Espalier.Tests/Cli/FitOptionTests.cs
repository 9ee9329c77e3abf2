using System.Text.Json;

namespace Espalier.Tests.Cli;

public sealed class FitOptionTests : IDisposable
{
    private const string Fit = "solve @d.csv --start @a.csv --best-fit";

    private readonly Sandbox box = new();

    /// <summary>A tag at (2, 3, 1), under anchors on a ceiling.</summary>
    public FitOptionTests()
    {
        box.Write("a.csv", "id,x,y,z\nA,0,0,2.5\nB,6,0,2.5\nC,6,8,2.5\nD,0,8,2.5\n");
        box.Write("d.csv", "i,j,d,sd\nA,T,3.91,0.01\nT,A,3.9,0.02\nB,T,5.22,0.01\nC,T,6.58,0.01\nD,T,5.59,0.01\n");
    }

    public void Dispose() => box.Dispose();

    [Theory]
    [InlineData("solve @d.csv --uncertainty", "--uncertainty needs --best-fit")]
    [InlineData("solve @d.csv --keep-outliers", "--keep-outliers needs --best-fit")]
    [InlineData("report @d.csv -o @r.html --bound z=0:", "--bound needs --best-fit")]
    [InlineData(Fit + " --bound z=2:1", "leaves no room")]
    [InlineData(Fit + " --bound z=:1 --bound x3=2:", "leaves no room")]
    [InlineData(Fit + " --bound x4=0:1", "beyond the dimension")]
    [InlineData(Fit + " --bound z=1", "AXIS=MIN:MAX")]
    [InlineData(Fit + " --bound z=:", "AXIS=MIN:MAX")]
    [InlineData(Fit + " --bound x0=1:2", "AXIS=MIN:MAX")]
    [InlineData(Fit + " --bound z=NaN:2", "AXIS=MIN:MAX")]
    public void FaultyOptionsAreRefused(string commandLine, string cause)
    {
        Run run = box.Run(commandLine);
        Assert.Equal(2, run.Code);
        Assert.Contains(cause, run.Error);
    }

    [Theory]
    [InlineData("--bound z=-1: --bound x3=:2.5", 1)]
    [InlineData("--bound Z=2.5:", 4)]
    public void BoundsChooseTheSide(string bounds, double height) =>
        Assert.Equal(height, RowOfTag(box.Run($"{Fit} {bounds}").Output)[2], 0.05);

    [Fact]
    public void AHeldCoordinateIsKeptAndHasNoDeviation()
    {
        File.AppendAllText(box.PathOf("a.csv"), "T,,,1\n");
        double[] tag = RowOfTag(box.Run($"{Fit} --uncertainty").Output);
        Assert.Equal((1, 0), (tag[2], tag[5]));
    }

    [Fact]
    public void DeviationsFollowTheCoordinatesAndTheFileIsStillRead()
    {
        JsonElement fit = box.Run($"{Fit} --uncertainty --keep-outliers -o @fit.csv --json").Json.GetProperty("fit");
        string csv = File.ReadAllText(box.PathOf("fit.csv"));
        Assert.StartsWith("solution,id,x1,x2,x3,sd1,sd2,sd3\n1,A,0,0,2.5,0,0,0\n", csv);
        double deviation = Math.Sqrt(RowOfTag(csv)[3..].Sum(sd => sd * sd));
        Assert.Equal(deviation, fit.GetProperty("max_point_sd").GetDouble(), 1e-12);
        Assert.Equal((5, 2), (fit.GetProperty("readings").GetInt32(), fit.GetProperty("redundancy").GetInt32()));
        Assert.True(fit.GetProperty("outliers_kept").GetBoolean());
        Assert.InRange(fit.GetProperty("sigma_ratio").GetDouble(), 0.01, 2);

        Assert.Contains("4 distances in 5 readings", box.Run("solve @d.csv --start @fit.csv --best-fit").Error);
        box.Write("once.csv", "i,j,d\nA,T,3.91\nB,T,5.22\nC,T,6.58\nD,T,5.59\n");
        Assert.Equal(0, box.Run("verify @once.csv @fit.csv --tolerance 0.05").Code);
    }

    [Fact]
    public void OtherFormatsSayThatTheyHoldNoDeviations()
    {
        Assert.Contains("cannot hold the standard deviations", box.Run($"{Fit} --uncertainty -o @fit.xyz").Error);
        Assert.StartsWith("5\n", File.ReadAllText(box.PathOf("fit.xyz")));
    }

    private static double[] RowOfTag(string csv) =>
        [.. csv.Split('\n').Select(row => row.Split(',')).Single(row => row is [_, "T", ..])[2..].Select(double.Parse)];
}
