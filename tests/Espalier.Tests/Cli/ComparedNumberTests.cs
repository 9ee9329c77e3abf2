using Espalier.Reports.Summaries;

namespace Espalier.Tests.Cli;

/// <summary>No message prints two different numbers alike.</summary>
public sealed class ComparedNumberTests : IDisposable
{
    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Fact]
    public void BoundsGetTheDigitsThatTellThemApart()
    {
        Assert.Equal("1.414213562", new Edge(0, 1, Math.Sqrt(2)).DescribeBounds());
        Assert.Equal("5 to 5.000000000001", new Edge(0, 1, 5, 5.000000000001).DescribeBounds());
        Assert.Equal("0.3 to 0.30000000000000004", new Edge(0, 1, 0.3, 0.1 + 0.2).DescribeBounds());
        Assert.Equal("at least 2.5", new Edge(0, 1, 2.5, double.PositiveInfinity).DescribeBounds());
        Assert.Equal("5.0000000001", new Edge(0, 1, 5.0000000001).DescribeBounds(new Edge(0, 1, 5)));
    }

    [Theory]
    [InlineData(1.23e-9, 1e-6, "1.2e-9", "tolerance 1e-6")]
    [InlineData(0, 2e-3, "0.0e0", "tolerance 2e-3")]
    [InlineData(1.04e-6, 1e-6, "1.04e-6", "tolerance 1e-6")]
    [InlineData(1.73201e-3, 1.73205e-3, "1.73201e-3", "tolerance 1.73205e-3")]
    [InlineData(0.10000000000000009, 0.1, "1.000000000000001e-1", "tolerance 1e-1")]
    public void AnErrorIsToldFromTheTolerance(double error, double tolerance, string errorText, string toleranceText)
    {
        Assert.Equal(errorText, ErrorWording.Error(error, tolerance));
        Assert.Equal(toleranceText, ErrorWording.Tolerance(tolerance, error));
    }

    [Theory]
    [InlineData("1 2 100000000001\n2 3 200000000000\n1 3 300000000002\n", "is 300000000002,", "100000000001")]
    [InlineData(
        "1 2 100000000001\n2 3 100000000000\n3 4 100000000000\n1 4 300000000002\n",
        "is 300000000002.",
        "at most 300000000001 long")]
    public void AContradictionShowsItsGap(string rows, string given, string implied)
    {
        sandbox.Write("in.txt", "i j distance\n" + rows);

        string said = sandbox.Run("solve @in.txt --dim 1").Error;

        Assert.Contains(given, said);
        Assert.Contains(implied, said);
    }

    [Fact]
    public void SoDoAnchorsAndViolations()
    {
        sandbox.Write("in.txt", "i j distance\n1 2 300000000002\n");
        sandbox.Write("at.csv", "id,x1\n1,0\n2,300000000001\n");

        Assert.Contains(
            "300000000001 apart, but their distance is 300000000002",
            sandbox.Run("solve @in.txt --dim 1 --start @at.csv").Error);
        Assert.Contains("300000000001 apart, not 300000000002", sandbox.Run("verify @in.txt @at.csv --dim 1").Output);
    }
}
