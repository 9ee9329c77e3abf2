using System.Diagnostics;
using System.Text.Json.Nodes;
using Espalier.Cli.Cluster;
using Espalier.Numerics;
using Espalier.Tests.Measured;

namespace Espalier.Tests.Cli;

public sealed class ClusterTests : IDisposable
{
    private readonly Sandbox sandbox = new();
    private readonly string wide;

    public ClusterTests() =>
        wide = sandbox.Write("wide.txt", Planted.Dmdgp(Planted.Chain(15, new SeededRandom(1)), (1, 8)).ToList());

    public void Dispose() => sandbox.Dispose();

    [Theory]
    [InlineData("--all")]
    [InlineData("--all", "--method", "bp")]
    [InlineData("--limit", "100")]
    [InlineData("--limit", "100", "--method", "bp")]
    [InlineData("--count")]
    [InlineData("--count", "--method", "bp")]
    [InlineData("--seed", "1")]
    public void MergedShardsAreWhatOneRunGives(params string[] options)
    {
        Run whole = Sandbox.Espalier(["solve", wide, .. options]);

        Run merged = Sandbox.Espalier(["merge", .. Split(wide, 3, options).Reverse()]);

        Assert.NotEmpty(whole.Output);
        Assert.Equal((0, whole.Output), (merged.Code, merged.Output));
        Assert.Equal(whole.Error.Split('\n')[0], merged.Error.Split('\n')[0]);
    }

    [Theory]
    [InlineData(6, "--all")]
    [InlineData(6, "--count")]
    [InlineData(3, "--all")]
    [InlineData(3, "--count")]
    [InlineData(3, "--count", "--method", "bp")]
    [InlineData(3, "--limit", "5")]
    [InlineData(2, "--seed", "1")]
    public void MergedShardsOfRoundedDataAreWhatOneRunGives(int decimals, params string[] options)
    {
        Instance instance = Planted.Dmdgp(Planted.Chain(12, new SeededRandom(1)), (1, 5), (2, 7), (3, 8));
        string path = sandbox.Write("rounded.txt", instance.Rounded(decimals).ToList());
        Run whole = Sandbox.Espalier(["solve", path, .. options]);

        Run merged = Sandbox.Espalier(["merge", .. Split(path, 3, options)]);

        Assert.NotEmpty(whole.Output);
        Assert.Equal((whole.Code, whole.Output), (merged.Code, merged.Output));
        Assert.Equal(whole.Error.Split('\n')[0], merged.Error.Split('\n')[0]);
    }

    [Fact]
    public void RecordsWithNoFactsOfTheSearchAreMergedWithAWarning()
    {
        string[] parts = Split(wide, 3, "--all");
        foreach (string record in parts.Select(part => part + ShardRecord.Extension))
        {
            JsonNode json = JsonNode.Parse(File.ReadAllText(record))!;
            Assert.True(json["summary"]!.AsObject().Remove("search"));
            File.WriteAllText(record, json.ToJsonString());
        }

        Run merged = Sandbox.Espalier(["merge", .. parts]);

        Assert.Equal((0, Sandbox.Espalier("solve", wide, "--all").Output), (merged.Code, merged.Output));
        Assert.Contains("there are no others", merged.Error);
        Assert.Contains("run it again to be sure", merged.Error);
    }

    [Fact]
    public void TheNodesOfShardsAddUpToThoseOfTheTree()
    {
        string[] options = ["--count", "--method", "bp", "--json"];

        Assert.Equal(
            Sandbox.Espalier(["solve", wide, .. options]).Json.GetProperty("nodes_per_level").GetRawText(),
            Sandbox
                .Espalier(["merge", "--json", .. Split(wide, 4, options)])
                .Json.GetProperty("nodes_per_level")
                .GetRawText());
    }

    [Fact]
    public void ShardsSplitALongJoin()
    {
        string path = sandbox.Write(
            "long.txt", Planted.Dmdgp(Planted.Chain(37, new SeededRandom(2)), (0, 35), (0, 36)).ToList());
        string[] parts = Split(path, 3, "--all");

        Assert.Single(parts, part => File.ReadAllLines(part).Length > 1);
        string whole = Sandbox.Espalier("solve", path, "--all").Output;
        Assert.Contains("\n1,37,", whole);
        Assert.Equal(whole, Sandbox.Espalier(["merge", .. parts]).Output);
    }

    [Fact]
    public void EmptyShardsTogetherProveThatThereIsNoSolution()
    {
        Instance odd = Planted
            .Dmdgp(new Embedding(1, [.. Enumerable.Range(0, 14).Select(v => (double)v)]))
            .WithLength(0, 13, 2);

        Assert.Equal(
            1,
            Sandbox
                .Espalier([
                    "merge",
                    .. Split(sandbox.Write("odd.txt", odd.ToList()), 3, "--dim", "1", "--method", "bp"),
                ])
                .Code);
    }

    [Fact]
    public void AMissingRepeatedUnfinishedOrForeignShardIsRefusedByName()
    {
        string[] parts = Split(wide, 4, "--all");
        string other = sandbox.PathOf("other.csv");

        string Refusal(params string[] given) =>
            Sandbox.Espalier(["merge", .. given]) is { Code: 2, Output: "" } run ? run.Error : "accepted";

        Assert.Contains("of 4 shards, 1-2 are missing", Refusal(parts[0], parts[3]));
        Assert.Contains("part-1.csv: shard 1/4 is repeated", Refusal([.. parts, parts[1]]));
        Sandbox.Espalier("solve", wide, "--all", "--shard", "3/4", "--time-limit", 0, "-o", other);
        Assert.Contains("other.csv: shard 3/4 is unfinished", Refusal([.. parts[..3], other]));
        Sandbox.Espalier("solve", wide, "--limit", 9, "--shard", "3/4", "-o", other);
        Assert.Contains("other.csv: shard 3/4 belongs to another job", Refusal([.. parts[..3], other]));
        File.AppendAllText(wide, "1 15 2.5\n");
        Assert.Contains("the input files have changed", Refusal(parts));
        File.WriteAllLines(parts[2], File.ReadAllLines(parts[2])[..16]);
        Assert.Contains("part-2.csv: shard 2/4 has been changed", Refusal(parts));
    }

    [Fact]
    public void AMutatedRecordGivesAResultOrALocatedError()
    {
        string record = Split(wide, 2, "--all")[0] + ShardRecord.Extension;

        Mutations.AreReadOrRefused(
            record,
            File.ReadAllText(record),
            source =>
            {
                File.WriteAllBytes(record, source.Peek());
                var read = ShardRecord.Read(record);
                read.FromSummary(json => SolveRecord.Read(json, new Instance(1, 100, []), new()));
                return read;
            },
            read => Assert.InRange(read.Shard.Index, 0, read.Shard.Count - 1));
    }

    [Fact]
    public void ADryRunListsOnlyTheUnfinishedShards()
    {
        File.Delete(Split(wide, 6, "--all")[4]);
        File.Delete(sandbox.PathOf("part-0.csv.shard"));

        Run run = Sandbox.Espalier(
            "submit",
            "--shards",
            6,
            "--folder",
            sandbox.Folder,
            "--time",
            "1:00",
            "--dry-run",
            "--",
            "solve",
            wide,
            "--all");

        Assert.Contains("--time=1:00 --array=0,4 ", run.Output);
        Assert.False(File.Exists(sandbox.PathOf("job.sh")));
    }

    [Theory]
    [InlineData("--qos=long -C avx2&ib --exclusive", "", "--qos=long -C 'avx2&ib' --exclusive --array=0-3 ")]
    [InlineData("--mail-type END --throttle 2", "", "--mail-type END '--array=0-3%2' ")]
    [InlineData("", "--threads 3", "--cpus-per-task=3 --array=0-3 ")]
    [InlineData("-c8", "--threads 3", "-c8 --array=0-3 ")]
    [InlineData("--first", "", "scancel --name=espalier-")]
    [InlineData("--cpus-per-task 2", "--threads 3", "needs as many CPUs")]
    [InlineData("--array=1-2", "", "--array is not passed on")]
    [InlineData("-Jmine", "", "--job-name is not passed on")]
    [InlineData("--qos=long other.sh", "", "'other.sh' is no option of sbatch")]
    [InlineData("--first", "--all", "--first is for solve")]
    public void OptionsReachSbatchOrAreRefused(string ofSubmit, string ofSolve, string expected)
    {
        Run run = Sandbox.Espalier(
            ["submit", "--shards", 4, .. Words(ofSubmit), "--dry-run", "--", "solve", wide, .. Words(ofSolve)]);

        Assert.Contains(expected, run.Output + run.Error);

        static string[] Words(string line) => line.Split(' ', StringSplitOptions.RemoveEmptyEntries);
    }

    [Fact]
    public void WordsStayTextInTheScript()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "The script is for a POSIX shell.");
        string[] words = ["two words", "it's", "\"$HOME\"", "`id`;*", "100%", "a\\b", "line\nbreak", ""];

        using Process shell = Process.Start(
            new ProcessStartInfo("/bin/sh", ["-c", $"printf '%s|' {JobScript.Join(words)}"])
            {
                RedirectStandardOutput = true,
            })!;

        Assert.Equal(string.Join('|', words) + "|", shell.StandardOutput.ReadToEnd());
    }

    [Fact]
    public void TheShellIsOfferedCommandsOptionsAndChoices()
    {
        static string[] Offered(string line) => Sandbox.Espalier($"[suggest:{line.Length}]", line).Output.Split('\n');

        Assert.Contains("solve", Offered("so"));
        Assert.Contains("--tolerance", Offered("solve x --to"));
        Assert.Contains("bp", Offered("solve x --method "));
    }

    private string[] Split(string path, int count, params string[] options) =>
        [
            .. Enumerable
                .Range(0, count)
                .Select(i =>
                {
                    string part = sandbox.PathOf($"part-{i}.csv");
                    Sandbox.Espalier(["solve", path, .. options, "--shard", $"{i}/{count}", "-o", part]);
                    return part;
                }),
        ];
}
