using System.Text.Json;
using Espalier.Formats;
using Espalier.Formats.Solutions;
using Espalier.Numerics;
using static Espalier.Tests.Measured.Measurements;

namespace Espalier.Tests.Measured;

public sealed class MeasuredCommandTests : IDisposable
{
    private const string Tetrahedron = "1 2 1.5\n1 3 1.5\n2 3 1.5\n1 4 1.5\n2 4 1.5\n3 4 1.5\n";
    private const string Butane = "1 2 1.5 1.5\n2 3 1.5 1.5\n3 4 1.5 1.5\n1 3 2.5 2.5\n2 4 2.5 2.5\n1 4 2.5 3.5\n";
    private const string Padding = "1 0 0 0 0 0.0 0.0\n2 1 0 0 0 0.0 0.0\n3 2 1 0 0 0.0 0.0\n";

    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Theory]
    [InlineData("4 77 2.5\n", "vertex 77 can move freely")]
    [InlineData("77 78 2.5\n", "2 separate parts, so vertices 77 and 78 can move freely")]
    [InlineData("3 5 1.5\n4 5 1.5\n3 6 1.5\n4 6 1.5\n5 6 1.5\n", "may be free to move")]
    public void SolvesWhatIsLooseAtTheStrictToleranceAndSaysSo(string more, string warning)
    {
        Run run = Solve(Tetrahedron + more, "--json");
        Assert.Equal(0, run.Code);
        Assert.Contains(warning, run.Error, StringComparison.Ordinal);
        Assert.InRange(run.Json.GetProperty("max_error").GetDouble(), 0, 1e-6);
    }

    [Theory]
    [InlineData("--all")]
    [InlineData("--count")]
    [InlineData("--sample=3")]
    public void ExplainsThatAContinuumCannotBeListed(string option)
    {
        Run run = Solve(Butane, option);
        Assert.Equal(3, run.Code);
        Assert.Contains("continuum", run.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void AnEnsembleThatRunsShortIsUndecidedAndKeepsWhatItHas()
    {
        Run run = Solve(Butane, "--limit", 5, "--min-rmsd", 3, "--json");
        Assert.Equal((3, "1"), (run.Code, run.Json.GetProperty("solutions").GetString()));
    }

    [Fact]
    public void ABrokenTriangleOfIntervalsIsInfeasible()
    {
        Run run = Solve("1 2 1.001 1.101\n2 3 1.001 1.101\n1 3 3.001 4.001\n");
        Assert.Equal(1, run.Code);
        Assert.Contains("triangle", run.Error, StringComparison.Ordinal);
        Assert.Contains("--best-fit", run.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void AFailedSearchShowsItsBestAttemptAndTheFitIsLabelled()
    {
        // No four points of a plane are equally far apart, yet every triangle is sound.
        string distances = Tetrahedron.Replace("1.5", "1.501 1.502", StringComparison.Ordinal);
        Run failed =
            Solve(distances, "--dim", 2, "--json"), fitted = Solve(distances, "--dim", 2, "--best-fit", "--json");

        Assert.Equal((3, "undecided"), (failed.Code, failed.Json.GetProperty("status").GetString()));
        Assert.Contains("--best-fit", failed.Json.GetProperty("message").GetString(), StringComparison.Ordinal);
        JsonElement attempt = failed.Json.GetProperty("best_attempt");
        double worst = attempt.GetProperty("worst")[0].GetProperty("error").GetDouble();
        Assert.Equal(attempt.GetProperty("max_error").GetDouble(), worst, 1e-12);

        // The best fit is a square, whose side s makes 4(s − d)² + 2(√2·s − d)² least.
        Assert.Equal((0, "fitted"), (fitted.Code, fitted.Json.GetProperty("status").GetString()));
        Assert.Equal(0.2534, fitted.Json.GetProperty("fit").GetProperty("rms_error").GetDouble(), 1e-3);
    }

    [Theory]
    [InlineData(1, "++++")]
    [InlineData(-1, "+++-")]
    public void ReadsTorsionSigns(int sign, string chirality)
    {
        Run run = Solve(Butane, "--torsions", sandbox.Write("t.dat", $"{Padding}4 3 2 1 {sign} 60 5\n"), "--json");
        Assert.Equal(chirality, run.Json.GetProperty("chirality").GetString());
    }

    [Theory]
    [InlineData("4 3 2 9 1 60 5", "no vertex")]
    [InlineData("4 3 2 1 2 60 5", "sign")]
    [InlineData("4 3 2 2 1 60 5", "four different")]
    [InlineData("4 3 2 1 1 60 -5", "deviation")]
    [InlineData("4 3 2 1 1 1e300 5", "angle")]
    [InlineData("4 3 2 1 1 60", "7 columns")]
    public void RefusesAnUnsoundTorsionWithItsLine(string row, string cause)
    {
        Run run = Solve(Butane, "--torsions", sandbox.Write("t.dat", $"{Padding}{row}\n"));
        Assert.Equal(2, run.Code);
        Assert.Matches($"t.dat:4: .*{cause}", run.Error);
    }

    [Fact]
    public void DamagedFilesAreReadOrRefused()
    {
        Instance instance = Planted.Dmdgp(Planted.Chain(5, new SeededRandom(1)));
        Mutations.AreReadOrRefused(
            "t.dat",
            Padding + "4 3 2 1 1 60.5 5\n5 4 3 2 0 120 0.25\n",
            source => TorsionFile.Read(source, instance, DecimalMark.Detect),
            ranges =>
            {
                Assert.InRange(ranges.Count, 1, 2);
                Assert.All(ranges, range => Assert.Null(range.Flaw(instance.VertexCount)));
            });
        Mutations.AreReadOrRefused(
            "x.txt",
            "0 0 0\n1.5 0 0\n2 1.4 0\n3 1 -1\n4.25 2 1\n",
            source => StartPointReader.Read(source, instance, DecimalMark.Detect),
            start => Mutations.AssertSound(start, instance));
    }

    [Theory]
    [InlineData("solve", "-o")]
    [InlineData("mdjeep", "-p")]
    public void RefinesAnMdfilesStartPointWhereItLies(string command, string option)
    {
        var random = new SeededRandom(2);
        Embedding truth = Planted.Chain(20, random);
        Instance instance = Contacts(truth, 5).Widened(0.1, random);
        sandbox.Write("d.nmr", instance.ToBounds());
        sandbox.Write("x.txt", string.Concat(truth.Coordinates.ToArray()
            .Select((x, i) => $"{x + 0.05 * random.NextGaussian()}{(i % 3 == 2 ? '\n' : ' ')}")));
        string job = sandbox.Write(
            "job.mdf",
            "instance: d\nwith file: d.nmr\nwith format: id1 id2 lb ub\nmethod: spg\nwith startpoint: x.txt\n");
        string target = sandbox.PathOf(command == "solve" ? "d.xyz" : "d.txt");

        Assert.Equal(
            0, Sandbox.Espalier(command == "solve" ? [command, job, option, target] : [command, job, option]).Code);

        IEnumerable<string> numbers = File.ReadLines(target).TakeLast(20)
            .SelectMany(line => line.Split(' ', StringSplitOptions.RemoveEmptyEntries)[^3..]);
        var refined = new Embedding(3, [.. numbers.Select(number => double.Parse(number, null))]);
        Assert.True(MaxViolation(instance, refined) <= 1e-3);
        Assert.InRange(Displacement(truth, refined), 0, 0.15);
    }

    private Run Solve(string distances, params object[] options) =>
        Sandbox.Espalier(["solve", sandbox.Write("d.txt", distances), .. options]);
}
