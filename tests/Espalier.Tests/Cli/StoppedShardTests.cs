using System.Text.Json.Nodes;
using Espalier.Cli.Cluster;
using Espalier.Cli.Shell;
using Espalier.Formats;
using Espalier.Numerics;
using Espalier.Tests.Proteins;
using Espalier.Theory;

namespace Espalier.Tests.Cli;

public sealed class StoppedShardTests : IDisposable
{
    private readonly Sandbox box = new();
    private readonly string wide;

    public StoppedShardTests() =>
        wide = box.Write("wide.txt", Planted.Dmdgp(Planted.Chain(14, new SeededRandom(1))).ToList());

    public void Dispose() => box.Dispose();

    [Theory]
    [InlineData("", "goes on")]
    [InlineData("1025,1,the rows of a run that was killed", "goes on")]
    [InlineData(null, "starts afresh")]
    public void AListingEndsWithTheBytesOfOneRun(string? appended, string words)
    {
        Solve(0, "--all");
        string whole = File.ReadAllText(Part(0));
        StopAfter(solutions: 300);
        Assert.InRange(File.ReadAllText(Part(0)).Length, 1, whole.Length - 1);
        if (appended is null)
        {
            File.WriteAllText(Part(0), File.ReadAllText(Part(0)).Replace('7', '8'));
        }

        File.AppendAllText(Part(0), appended);

        Assert.Equal(3, Solve(0, "--all", "--time-limit", 0).Code);
        Assert.Contains(words, Solve(0, "--all").Error);

        Assert.Equal(whole, File.ReadAllText(Part(0)));
        Assert.True(ShardRecord.Read(Part(0)) is { IsFinished: true, IsIntact: true, Progress: null });
    }

    [Fact]
    public void ProgressIsNotTakenFromAnotherJobOrBuild()
    {
        StopAfter(solutions: 300);
        Assert.DoesNotContain("goes on", Solve(0, "--limit", 700).Error);

        StopAfter(solutions: 300);
        Edit(0, record => record["progress"]!["seal"] = "that of another build");
        Assert.DoesNotContain("goes on", Solve(0, "--all").Error);
    }

    [Fact]
    public void AFoldGoesOnWithTheAttemptsThatAreLeft()
    {
        object[] fold = ["fold", FoldingExample.Nef, "--attempts", 6, "--models", 2];
        Sandbox.Espalier([.. fold, "--shard", "1/2", "-o", Part(1)]);
        Sandbox.Espalier([.. fold, "--shard", "0/2", "-o", Part(0)]);
        string whole = File.ReadAllText(Part(0));

        // A third of the job is the first two of this half's three attempts.
        Sandbox.Espalier([.. fold, "--shard", "0/3", "-o", Part(0)]);
        ShardRecord third = ShardRecord.Read(Part(0));
        (third with { Shard = new Shard(0, 2), IsFinished = false, Progress = [0, 0, 0, 0, 1, 0, 0, 0] })
            .Write(json => json.WriteNumber("attempts", 2));
        Run partial = Sandbox.Espalier("merge", box.Folder, "--partial", "--json");
        Run resumed = Sandbox.Espalier([.. fold, "--shard", "0/2", "-o", Part(0)]);

        Assert.Equal(3, partial.Code);
        Assert.Contains("Incomplete, as of 2 shards, 0 is missing or unfinished: kept 2 models of 3", partial.Output);
        Assert.Contains("goes on after 2 attempts", resumed.Error);
        Assert.Contains("made 3 attempts", resumed.Error);
        Assert.Equal(whole, File.ReadAllText(Part(0)));
    }

    [Theory]
    [InlineData("--all", 3, "Found 1,024 solutions, but there may be more")]
    [InlineData("--count", 3, "Counted 1,024 solutions, but there may be more")]
    [InlineData("--seed=1", 0, "Found 1 solution")]
    public void APartialMergeClaimsNoMoreThanItHas(string option, int code, string words)
    {
        Solve(1, option);
        Assert.Contains("add --partial", Sandbox.Espalier("merge", box.Folder).Error);

        Run run = Sandbox.Espalier("merge", box.Folder, "--partial", "--json");

        JsonNode summary = JsonNode.Parse(run.Output)!;
        Assert.Equal((code, false), (run.Code, (bool)summary["complete"]!));
        Assert.Equal(
            $"{words}. This merge is incomplete, as of 2 shards, 0 is missing or unfinished.",
            (string?)summary["message"]);
    }

    [Fact]
    public void ShardsThatFoundNothingProveNothingWithoutTheOthers()
    {
        Solve(0);

        Run run = Sandbox.Espalier("merge", box.Folder, "--partial");

        Assert.Equal(3, run.Code);
        Assert.StartsWith("undecided: No solution was found, but there may be one.", run.Error);
    }

    [Fact]
    public void ShardsOfAnotherSplitAreRefusedByName()
    {
        Solve(0, "--all");
        Edit(0, record => record["format"] = 1);
        Run submit = Sandbox.Espalier(
            "submit", "--shards", 2, "--folder", box.Folder, "--dry-run", "--", "solve", wide, "--all");
        Solve(1, "--all");

        Assert.Matches("part-0.csv: .* splits the work differently", submit.Error);
        Assert.Matches("part-1.csv: .* splits the work differently", Sandbox.Espalier("merge", box.Folder).Error);
    }

    /// <summary>If this fails, the split has changed: raise the format, and then put in the new counts.</summary>
    [Fact]
    public void TheFormatStandsForOneWayToSplit()
    {
        Instance tree = Planted.Dmdgp(Planted.Chain(18, new SeededRandom(1)), (9, 15));
        Instance join = new SubsetSum([.. Enumerable.Repeat(1L, 32), 28], 1).Instance;

        Assert.Equal(
            (2, "1024 1024 1024 1024", "0 60 872 60"),
            (ShardRecord.LatestFormat, Counts(tree, SolverMethod.BranchAndPrune), Counts(join, SolverMethod.Auto)));

        static string Counts(Instance instance, SolverMethod method) => string.Join(' ', Enumerable.Range(0, 4)
            .Select(i => new SolverOptions { Method = method, Limit = null, CountOnly = true, Shard = new(i, 4) })
            .Select(options => Solver.Solve(instance, options).SolutionCount));
    }

    private string Part(int shard) => box.PathOf($"part-{shard}.csv");

    private Run Solve(int shard, params object[] options) =>
        Sandbox.Espalier(["solve", wide, .. options, "--shard", $"{shard}/2", "-o", Part(shard)]);

    private void Edit(int shard, Action<JsonNode> change)
    {
        JsonNode record = JsonNode.Parse(File.ReadAllText(Part(shard) + ShardRecord.Extension))!;
        change(record);
        File.WriteAllText(Part(shard) + ShardRecord.Extension, record.ToJsonString());
    }

    /// <summary>Runs the first shard of the listing as the command does, and stops it at a known place.</summary>
    private void StopAfter(int solutions)
    {
        Solve(0, "--all");
        Instance instance = DistanceFile.Read(wide);
        var terminal = new Terminal(Stream.Null, Stream.Null, isInteractive: false);
        using var part = new SolvePart(ShardRecord.Read(Part(0)), terminal);
        using SolutionWriter writer = part.OpenWriter(instance);
        using var stop = new CancellationTokenSource();
        SolverOptions options = part.GoingOn(new SolverOptions { Limit = null, Shard = new Shard(0, 2) });
        SolveResult result = Solver.Solve(instance, options, Write, stop.Token);
        writer.Commit();
        part.Commit(result);

        void Write(Embedding solution)
        {
            writer.Write(solution);
            if (--solutions == 0)
            {
                stop.Cancel();
            }
        }
    }
}
