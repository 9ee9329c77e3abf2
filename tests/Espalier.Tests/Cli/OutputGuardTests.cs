using System.Diagnostics;
using Espalier.Numerics;
using Espalier.Tests.Proteins;
using Espalier.Tests.Restraints;

namespace Espalier.Tests.Cli;

public sealed class OutputGuardTests : IDisposable
{
    private readonly Sandbox box = new();

    public OutputGuardTests()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "Only there are hard links seen through.");
        box.Write("d.csv", Planted.Dmdgp(Planted.Chain(6, new SeededRandom(1))).ToList());
        box.Write("start.csv", "id,x,y,z\n1,0,0,0\n");
        box.Write("torsions.dat", "4 3 2 1 0 90 90\n");
        box.Write("point.dat", string.Concat(Enumerable.Range(0, 6).Select(v => $"{v} {v % 2} {v % 3}\n")));
        box.Write("job.mdf", "instance: d\nwith file: d.csv\nmethod: spg\nwith startpoint: point.dat\n");
        box.Write("a.nef", Samples.Nef);
        box.Write("a.seq", Samples.Seq);
        File.Copy(FoldingExample.Pdb, box.PathOf("model.pdb"));
    }

    public void Dispose() => box.Dispose();

    /// <summary>Each row is a command line, the file that it would write, and the one that it must not lose.</summary>
    [Theory]
    [InlineData("solve @d.csv -o @x.csv", "x.csv", "d.csv")]
    [InlineData("solve @d.csv --report @x.html", "x.html", "d.csv")]
    [InlineData("solve @d.csv --start @start.csv -o @x.csv", "x.csv", "start.csv")]
    [InlineData("solve @d.csv --torsions @torsions.dat -o @x.csv", "x.csv", "torsions.dat")]
    [InlineData("solve @d.csv --shard 0/2 -o @x.csv", "x.csv.shard", "d.csv")]
    [InlineData("solve @job.mdf -o @x.csv", "x.csv", "job.mdf")]
    [InlineData("solve @job.mdf -o @x.csv", "x.csv", "d.csv")]
    [InlineData("solve @job.mdf -o @x.csv", "x.csv", "point.dat")]
    [InlineData("mdjeep -p @job.mdf", "d.txt", "d.csv")]
    [InlineData("mdjeep -P -f pdb @job.mdf", "d.pdb", "point.dat")]
    [InlineData("analyze @job.mdf --report @x.html", "x.html", "d.csv")]
    [InlineData("report @d.csv @point.dat -o @x.html", "x.html", "point.dat")]
    [InlineData("report @a.nef @model.pdb --sequence @a.seq -o @x.html", "x.html", "a.seq")]
    [InlineData("fold @a.nef -o @x.pdb", "x.pdb", "a.nef")]
    [InlineData("fold @a.nef --sequence @a.seq --report @x.html", "x.html", "a.seq")]
    [InlineData("fold @a.nef --shard 0/2 -o @x.csv", "x.csv.shard", "a.nef")]
    [InlineData("generate protein @model.pdb --truth @x.pdb", "x.pdb", "model.pdb")]
    [InlineData("submit --shards 2 --dry-run -- solve @d.csv -o @x.csv", "x.csv", "d.csv")]
    [InlineData("submit --shards 2 --dry-run --folder @. -- solve @d.csv", "part-1.csv", "d.csv")]
    [InlineData("submit --shards 2 --dry-run --folder @. -- fold @a.nef", "job.sh", "a.nef")]
    public void NoOutputReplacesAnInput(string commandLine, string output, string input)
    {
        File.CreateSymbolicLink(box.PathOf(output), input);
        AssertRefused(commandLine, "the input");

        File.Delete(box.PathOf(output));
        Process.Start("ln", [box.PathOf(input), box.PathOf(output)]).WaitForExit();
        AssertRefused(commandLine, "the input");
    }

    [Theory]
    [InlineData("solve @d.csv -o @here/./d.csv", "the input")]
    [InlineData("generate chain 9 -o @new.csv --truth @here/new.csv", "the output")]
    [InlineData("generate sensors 9 --truth @new.csv --start @here/here/new.csv", "the output")]
    [InlineData("solve @d.csv -o @new.csv --report @to-new.html", "the output")]
    public void AnotherPathToTheSameFileIsSeenThrough(string commandLine, string victim)
    {
        Directory.CreateSymbolicLink(box.PathOf("here"), ".");
        File.CreateSymbolicLink(box.PathOf("to-new.html"), "new.csv");

        AssertRefused(commandLine, victim);
    }

    [Theory]
    [InlineData("p1.csv")]
    [InlineData("p0.csv.shard")]
    [InlineData("d.csv")]
    [InlineData("start.csv")]
    public void MergeKeepsItsPartsAndTheInputsOfTheJob(string output)
    {
        box.Run("solve @d.csv --start @start.csv --all --shard 0/2 -o @p0.csv");
        box.Run("solve @d.csv --start @start.csv --all --shard 1/2 -o @p1.csv");

        AssertRefused($"merge @p0.csv @p1.csv -o @{output}", "the input");
        Assert.Equal(0, box.Run("merge @p0.csv @p1.csv -o @all.csv").Code);
    }

    [Fact]
    public void ALinkUpFromALinkedFolderIsFollowedAsTheSystemDoes()
    {
        Directory.CreateDirectory(box.PathOf("a/b"));
        Directory.CreateSymbolicLink(box.PathOf("short"), "a/b");
        File.CreateSymbolicLink(box.PathOf("a/b/out.csv"), "../d.csv");
        string meant = box.Write("a/d.csv", "earlier"), distances = File.ReadAllText(box.PathOf("d.csv"));

        Assert.Equal(0, box.Run("solve @d.csv -o @short/out.csv").Code);

        Assert.StartsWith("solution,id", File.ReadAllText(meant));
        Assert.Equal(distances, File.ReadAllText(box.PathOf("d.csv")));
    }

    [Fact]
    public void ADeviceMayBeNamedTwice() =>
        Assert.Equal(0, box.Run("generate chain 9 -o /dev/null --truth /dev/null").Code);

    private void AssertRefused(string commandLine, string victim)
    {
        string[] before = Contents();

        Run run = box.Run(commandLine);

        Assert.Equal((2, ""), (run.Code, run.Output));
        Assert.Contains($"would replace {victim}", run.Error);
        Assert.Equal(before, Contents());
    }

    private string[] Contents() =>
        [.. box.Files.Select(box.PathOf).Select(path => new FileInfo(path).LinkTarget ?? File.ReadAllText(path))];
}
