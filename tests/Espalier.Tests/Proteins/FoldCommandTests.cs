using System.Text.Json;
using Espalier.Formats;
using Espalier.Proteins;
using Espalier.Tests.Restraints;

namespace Espalier.Tests.Proteins;

public sealed class FoldCommandTests : IDisposable
{
    private readonly Sandbox sandbox = new();

    private string Nef => sandbox.Write("a.nef", Samples.Nef);

    [Fact]
    public void TheSeedDecidesTheModelsAndTheThreadsDoNot()
    {
        string Fold(int seed, int threads) =>
            Sandbox.Espalier("fold", Nef, "--attempts", 4, "--seed", seed, "--threads", threads).Output;

        Assert.Equal(4, Fold(1, 1).Split("ENDMDL").Length - 1);
        Assert.Equal(Fold(1, 1), Fold(1, 3));
        Assert.NotEqual(Fold(1, 1), Fold(2, 1));
    }

    [Fact]
    public void ContradictoryRestraintsAreNamed()
    {
        Run run = Sandbox.Espalier(
            "fold", sandbox.Write("a.upl", "\n1 GLY CA 6 PHE CA 4.5"), sandbox.Write("a.lol", "1 GLY CA 6 PHE CA 9"),
            "--sequence", sandbox.Write("a.seq", Samples.Seq), "--attempts", 3,
            "-o", sandbox.PathOf("a.cif"), "--json");

        JsonElement worst =
            run.Json.GetProperty("violated").EnumerateArray().Single(v => $"{v.GetProperty("list")}" == "a.lol");
        Assert.Equal((0, "solved"), (run.Code, run.Json.GetProperty("status").GetString()));
        Assert.Equal(("line 1", 3), (worst.GetProperty("id").GetString(), worst.GetProperty("models").GetInt32()));
        Assert.Contains("a.upl, line 2: A:1 GLY CA – A:6 PHE CA, in 3 of 3", run.Error);
        Assert.Contains("may contradict", run.Error);
        Assert.Equal(3, StructureFile.Read(sandbox.PathOf("a.cif")).Models.Count);
    }

    [Fact]
    public void TooFewRestraintsDoNotConverge()
    {
        Run run = Sandbox.Espalier(
            "fold", sandbox.Write("a.aco", "2 GLY PHI -90 -30"),
            "--sequence", sandbox.Write("a.fa", new string('G', 40)), "--attempts", 6, "--json");

        Assert.False(run.Json.GetProperty("converged").GetBoolean());
        Assert.Contains("did not converge", run.Error);
    }

    [Fact]
    public void StoppingBeforeAnyModelLeavesTheOutputAlone()
    {
        string output = sandbox.Write("a.pdb", "earlier");

        Run late = Sandbox.Espalier("fold", Nef, "-o", output, "--time-limit", 0, "--json");
        Run interrupted = Sandbox.Espalier(new CancellationToken(canceled: true), "fold", Nef, "-o", output);

        Assert.Equal((3, 130), (late.Code, interrupted.Code));
        Assert.Equal(0, late.Json.GetProperty("models").GetArrayLength());
        Assert.Equal("earlier", File.ReadAllText(output));
    }

    [Theory]
    [InlineData("-o a.xyz", "written as .pdb or .cif")]
    [InlineData("--models 5 --attempts 4", "--attempts 4 cannot give 5 models")]
    [InlineData("--sequence nowhere.seq", "nowhere.seq: no such file")]
    [InlineData("--modles 3", "--modles")]
    public void BadUsageIsRefused(string options, string message)
    {
        Run run = Sandbox.Espalier(["fold", Nef, .. options.Split(' ')]);

        Assert.Equal(2, run.Code);
        Assert.Contains(message, run.Error);
    }

    [Theory]
    [InlineData(3)]
    [InlineData(9)]
    public void ShardsJoinToTheBytesOfOneRun(int count)
    {
        Run whole = Sandbox.Espalier("fold", Nef, "--models", 3, "--attempts", 7, "--seed", 5);

        Run joined = Sandbox.Espalier(["merge", .. Shards(count).Reverse()]);

        Assert.Equal(3, whole.Output.Split("ENDMDL").Length - 1);
        Assert.Equal((0, whole.Output), (joined.Code, joined.Output));
        Assert.Contains("3 models of 7 attempts", joined.Error);
    }

    [Fact]
    public void ShardsThatAreNotOneWholeJobAreRefused()
    {
        string[] parts = Shards(2);
        Assert.Contains("1 is missing", Sandbox.Espalier("merge", parts[0]).Error);

        FoldPart(1, 2, seed: 6);
        Assert.Contains("belongs to another job", Sandbox.Espalier(["merge", .. parts]).Error);

        FoldPart(1, 2, seed: 5, "--time-limit", 0);
        Assert.Contains("shard 1/2 is unfinished", Sandbox.Espalier(["merge", .. parts]).Error);
    }

    [Fact]
    public void AFoldWritesItsReport()
    {
        Sandbox.Espalier("fold", Nef, "--attempts", 2, "--report", sandbox.PathOf("fold.html"));

        Assert.Contains("Ramachandran", File.ReadAllText(sandbox.PathOf("fold.html")));
    }

    [Fact]
    public void VerifyPassesTheStructureThatTheRestraintsCameFrom()
    {
        Run run = Verify(FoldingExample.Truth);

        JsonElement model = run.Json.GetProperty("models")[0];
        Assert.Equal(0, run.Code);
        Assert.Equal(0, model.GetProperty("max_distance_violation").GetDouble());
        Assert.Equal(0, model.GetProperty("max_dihedral_violation").GetDouble());
    }

    [Fact]
    public void VerifyFailsAMirrorImageByItsDihedralsAlone()
    {
        Run run = Verify(FoldingExample.Truth.Select(atom => atom with { X = -atom.X }));

        Assert.Equal(1, run.Code);
        Assert.Equal(["dihedral"], run.Json.GetProperty("violated").EnumerateArray()
            .Select(v => $"{v.GetProperty("kind")}").Distinct());
    }

    [Fact]
    public void VerifyIsUndecidedWithoutHydrogens()
    {
        Run run = Verify(FoldingExample.Truth.Where(atom => atom.Element != "H"));

        Assert.Equal(3, run.Code);
        Assert.Equal(
            RestraintFile.Read(FoldingExample.Nef).Lists[0].Count, run.Json.GetProperty("unchecked").GetInt32());
    }

    [Fact]
    public void AViolationIsMeasuredOnTheSumOfItsPairsUnderOldNames()
    {
        RestraintSet set = Samples.Read(("a.upl", "2 SER QB 3 ILE H 3"), ("a.seq", Samples.Seq));
        Atom[] model =
        [
            new(new("", 2), "SER", "1HB", 5, 0, 0),
            new(new("", 2), "SER", "2HB", 0, 5, 0),
            new(new("", 3), "ILE", "HN", 0, 0, 0),
            new(new("", 3), "ILE", "N", 0, 0, 1),
        ];

        Ensemble ensemble = Ensemble.Check(set, new MolecularStructure([model]));

        Assert.Equal(5 / Math.Pow(2, 1.0 / 6) - 3, Assert.Single(ensemble.Violations).Max, 1e-12);
        Assert.Equal([0, 1, 1, 0, 0, 0], ensemble.Residues.Select(residue => residue.Violations));
    }

    public void Dispose() => sandbox.Dispose();

    private string[] Shards(int count) =>
        [.. Enumerable.Range(0, count).Select(index => FoldPart(index, count, seed: 5))];

    private string FoldPart(int index, int count, int seed, params object[] more)
    {
        string part = sandbox.PathOf($"part-{index}.csv");
        object[] job = ["fold", Nef, "--models", 3, "--attempts", 7, "--seed", seed];
        Sandbox.Espalier([.. job, "--shard", $"{index}/{count}", "-o", part, .. more]);
        return part;
    }

    private Run Verify(IEnumerable<Atom> model)
    {
        string path = sandbox.PathOf("model.cif");
        StructureFile.Write(path, new MolecularStructure([model]));
        return Sandbox.Espalier("verify", FoldingExample.Nef, path, "--json");
    }
}
