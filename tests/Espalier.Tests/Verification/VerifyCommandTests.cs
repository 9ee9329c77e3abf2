using System.Text.Json;
using Espalier.Formats;
using Espalier.Proteins;
using Espalier.Tests.Generation;

namespace Espalier.Tests.Verification;

public sealed class VerifyCommandTests : IDisposable
{
    private const string Corner = "0 0 0\n3 0 0\n0 4 0\n0 0 12\n";

    private readonly Sandbox box = new();
    private readonly string distances;

    public VerifyCommandTests() => distances = box.Write("d.nmr", """
        1 2 3 3 N CA GLY GLY
        1 3 4 4 N C GLY GLY
        2 3 5 5 CA C GLY GLY
        1 4 12 12 N N GLY ALA
        3 4 12 13 C N GLY ALA
        """);

    public void Dispose() => box.Dispose();

    [Fact]
    public void TheWorstViolationsComeFirstWithTheirAtoms()
    {
        Run run = Sandbox.Espalier("verify", distances, box.Write("x.txt", Corner.Replace("12", "14")));
        Assert.Equal(1, run.Code);
        Assert.Contains("violate 2 of 5 distances", run.Output);
        Assert.Matches(@"off by 2.00e0: 1 \(N GLY\) and 4 \(N ALA\) are 14 apart, not 12\n  off by 1.56e0", run.Output);
    }

    [Fact]
    public void EveryModelIsChecked()
    {
        Run run = Sandbox.Espalier(
            "verify", distances, box.Write("x.txt", Corner + Corner.Replace("3", "3.5") + Corner), "--json");
        Assert.Equal((1, 2), (run.Code, run.Json.GetProperty("worst_model").GetInt32()));
        Assert.Equal(
            [true, false, true],
            run.Json.GetProperty("models").EnumerateArray()
                .Select(model => model.GetProperty("verified").GetBoolean()));
    }

    [Fact]
    public void ShortNumbersEarnNoAllowance() =>
        Assert.Equal(1, Sandbox.Espalier("verify", distances, box.Write("x.txt", Corner.Replace("3", "3.1"))).Code);

    [Fact]
    public void TheRoundingOfAPdbFileIsAllowedForUnlessAToleranceIsGiven()
    {
        string chain = box.PathOf("chain.txt"), truth = box.PathOf("truth.pdb");
        Sandbox.Espalier("generate", "chain", 200, "-o", chain, "--truth", truth);
        Run run = Sandbox.Espalier("verify", chain, truth);
        Assert.Equal(0, run.Code);
        Assert.Contains("allows for coordinates rounded to 1e-3", run.Output);
        Assert.Equal(1, Sandbox.Espalier("verify", chain, truth, "--tolerance", 1e-6).Code);
    }

    [Theory]
    [InlineData("5 0 0\n5 3 0\n1 0 0\n5 0 12\n", false)]
    [InlineData("0 0 0\n3 0 0\n0 4 0\n0 0 -12\n", true)]
    public void TheReferenceTellsAMirrorImage(string reference, bool isMirrored)
    {
        JsonElement json = Sandbox.Espalier(
            "verify", distances, box.Write("x.txt", Corner),
            "--reference", box.Write("r.txt", reference), "--json").Json;
        Assert.Equal(isMirrored, json.GetProperty("mirror_fits_better").GetBoolean());
        Assert.Equal(0, json.GetProperty(isMirrored ? "mirror_rmsd" : "rmsd").GetDouble(), 1e-12);
        Assert.True(json.GetProperty(isMirrored ? "rmsd" : "mirror_rmsd").GetDouble() > 1);
    }

    [Fact]
    public void AnotherProteinIsRefused()
    {
        StructureFile.Write(box.PathOf("other.pdb"), new MolecularStructure([ProteinRecipeTests.Peptide("A", 3)]));
        Run run = Sandbox.Espalier("verify", distances, box.PathOf("other.pdb"));
        Assert.Equal(2, run.Code);
        Assert.Contains("no atom of chain 'A' matches vertex 1 (N GLY)", run.Error);
    }
}
