using System.Text.Json;
using Espalier.Cli.Cluster;
using Espalier.Formats;
using Espalier.Formats.Restraints;
using Espalier.Numerics;
using Espalier.Tests.Restraints;

namespace Espalier.Tests.Cli;

/// <summary>Signals, the time limit, and an output that is full.</summary>
public sealed class StoppingTests : IDisposable
{
    private const int Vertices = 60;

    private readonly Sandbox box = new();

    public StoppingTests() =>
        box.Write("endless.txt", Planted.Dmdgp(Planted.Chain(Vertices, new SeededRandom(1))).ToList());

    public void Dispose() => box.Dispose();

    [Theory]
    [InlineData("solve - -o out.csv --json", "\"status\":\"interrupted\"")]
    [InlineData("fold - -o out.pdb --json", "\"status\":\"interrupted\"")]
    [InlineData("analyze - --report out.html", "^$")]
    [InlineData("report endless.txt - -o out.html", "^$")]
    [InlineData("generate protein - -o out.txt", "^$")]
    public void ASignalEndsAStalledReadAndLeavesNothing(string commandLine, string output)
    {
        using var child = new ChildProcess(box.Folder, commandLine);
        child.WaitUntilReading();

        child.Terminate();

        Run run = child.Finish();
        Assert.Equal(130, run.Code);
        Assert.Matches(output, run.Output);
        Assert.Equal(["endless.txt"], box.Files);
    }

    [Theory]
    [InlineData("solve endless.txt --all --report out.html")]
    [InlineData("generate chain 100000 --truth out.csv")]
    public void ASignalEndsAStalledWriteAndLeavesNothing(string commandLine)
    {
        using var child = new ChildProcess(box.Folder, commandLine);
        child.WaitUntilWriting();
        Assert.Contains(box.Files, name => name.EndsWith(".tmp", StringComparison.Ordinal));

        child.Terminate();

        Assert.Equal(130, child.Finish().Code);
        Assert.DoesNotContain(box.Files, name => name.EndsWith(".tmp", StringComparison.Ordinal));
    }

    [Fact]
    public void TwoSignalsInARowKeepTheSolutionsAndTheRecord()
    {
        using var child = new ChildProcess(box.Folder, "solve endless.txt --all --shard 0/2 -o part.csv --json");
        ChildProcess.WaitUntil(() => new DirectoryInfo(box.Folder).GetFiles("*.tmp").Any(file => file.Length > 0));

        child.Terminate();
        child.Terminate();

        Run run = child.Finish();
        long solutions = long.Parse(run.Json.GetProperty("solutions").GetString()!, null);
        Assert.Equal(130, run.Code);
        Assert.Equal(["endless.txt", "part.csv", "part.csv.shard"], box.Files);
        Assert.Equal(1 + Math.Max(solutions, 1) * Vertices, File.ReadLines(box.PathOf("part.csv")).Count());
        Assert.True(ShardRecord.Read(box.PathOf("part.csv")) is { IsFinished: false, IsIntact: true });
    }

    [Theory]
    [InlineData("solve - --time-limit 0.5 --json", "while reading")]
    [InlineData("fold - --time-limit 0.5 --json", "no attempt was finished")]
    [InlineData("mdjeep job.mdf", "while reading")]
    public void TheTimeLimitEndsAStalledRead(string commandLine, string words)
    {
        box.Write("job.mdf", "instance: piped\nwith file: -\nmethod: bp\nwith maxtime: 0.5\n");
        using var child = new ChildProcess(box.Folder, commandLine);

        Run run = child.Finish();

        Assert.Equal(3, run.Code);
        Assert.Contains(words, run.Output + run.Error);
    }

    [Theory]
    [InlineData("solve @endless.txt --json")]
    [InlineData("fold @a.nef --attempts 1 --json")]
    public void ARunThatIsStoppedWhileReadingHasTheUsualKeys(string commandLine)
    {
        box.Write("a.nef", Samples.Nef);

        Run whole = box.Run(commandLine);
        Run late = box.Run(commandLine + " --time-limit 0");
        Run interrupted = box.Run(commandLine, new CancellationToken(canceled: true));

        Assert.Equal((0, 3, 130), (whole.Code, late.Code, interrupted.Code));
        Assert.Equal("undecided", late.Json.GetProperty("status").GetString());
        Assert.Equal(KeysOf(whole.Json), KeysOf(late.Json));
        Assert.Equal(KeysOf(whole.Json), KeysOf(interrupted.Json));

        static string[] KeysOf(JsonElement json) => [.. json.EnumerateObject().Select(key => key.Name).Order()];
    }

    [Fact]
    public void AReaderLooksAtItsToken()
    {
        var options = new DistanceFileOptions { Cancellation = new CancellationToken(canceled: true) };

        Assert.Throws<OperationCanceledException>(() => DistanceFile.Read(box.PathOf("endless.txt"), options));
        Assert.Throws<OperationCanceledException>(
            () => Deposition.Read([box.Write("a.nef", Samples.Nef)], new() { Cancellation = options.Cancellation }));
    }

    [Theory]
    [InlineData("--all", 3)]
    [InlineData("--limit 10000", 3)]
    [InlineData("--limit 9999", 0)]
    public void AFullPdbFileStopsTheRun(string wish, int code)
    {
        box.Write("d.txt", Planted.Dmdgp(Planted.Chain(18, new SeededRandom(1))).ToList());

        Run run = box.Run($"solve @d.txt {wish} -o @out.pdb --json");

        Assert.Equal((code, "9999"), (run.Code, run.Json.GetProperty("solutions").GetString()));
        Assert.False(run.Json.GetProperty("complete").GetBoolean());
        Assert.Equal(9999, File.ReadLines(box.PathOf("out.pdb")).Count(line => line == "ENDMDL"));
    }

    [Fact]
    public void TheExtensionDoesNotChangeTheQuestion()
    {
        box.Write("loose.txt", "a b 1.2 1.9\nb c 2.1 2.6\na c 2.2 3.1\n");

        Run[] runs = [box.Run("solve @loose.txt --all -o @x.csv"), box.Run("solve @loose.txt --all -o @x.pdb")];

        Assert.All(runs, run => Assert.Equal(3, run.Code));
        Assert.All(runs, run => Assert.Contains("continuum", run.Error));
    }
}
