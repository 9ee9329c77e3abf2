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

    /// <summary>In sorted order the rows are wrong, so only their names can make them right.</summary>
    [Theory]
    [InlineData("name,x,y\n{2},0,12\n{0},0,0\n{1},5,0\n")]
    [InlineData("X (m);Y (m);Point ID\n0;12;{2}\n0;0;{0}\n5;0;{1}\n")]
    [InlineData("Messpunkt x [m] y [m]\n{2} 0 12\n{0} 0 0\n{1} 5 0\n")]
    [InlineData(",node,x,y\n0,{2},0,12\n1,{0},0,0\n2,{1},5,0\n")]
    [InlineData("Survey with x to the east\nid x y\n{2} 0 12\n{0} 0 0\n{1} 5 0\n")]
    [InlineData("x y\n{2} 0 12\n{0} 0 0\n{1} 5 0\n")]
    [InlineData("3\n\n{2} 0 12 0\n{0} 0 0 0\n{1} 5 0 0\n")]
    public void RowsAreMatchedByName(string layout)
    {
        foreach (string[] ids in (string[][])[["ash", "birch", "cedar"], ["1", "2", "3"]])
        {
            box.Write("d.txt", string.Format(null, "i j d\n{0} {1} 5\n{0} {2} 12\n{1} {2} 13\n", ids));
            box.Write("right.txt", string.Format(null, layout, ids));
            box.Write("swapped.txt", string.Format(null, layout, ids[0], ids[2], ids[1]));

            Assert.Equal(0, box.Run("verify @d.txt @right.txt --dim 2").Code);
            Assert.Equal(1, box.Run("verify @d.txt @swapped.txt --dim 2").Code);
        }
    }

    [Theory]
    [InlineData("ash birch cedar", "name,x,y\nASH,0,0\nBIRCH,5,0\nCEDAR,0,12\n", 2)]
    [InlineData("ash birch cedar", "id,name,x,y\n1,cedar,0,12\n2,ash,0,0\n3,birch,5,0\n", 0)]
    [InlineData("1 2 3", "name,x,y\nN,0,0\nCA,5,0\nC,0,12\n", 0)]
    [InlineData("1 2 3", ",group,x,y\n0,1,0,0\n1,1,5,0\n2,2,0,12\n", 0)]
    public void OtherColumnsAreNotTakenForNames(string ids, string coordinates, int code)
    {
        box.Write("d.txt", string.Format(null, "i j d\n{0} {1} 5\n{0} {2} 12\n{1} {2} 13\n", ids.Split(' ')));
        box.Write("x.csv", coordinates);

        Assert.Equal(code, box.Run("verify @d.txt @x.csv --dim 2").Code);
    }

    [Theory]
    [InlineData("0 0 0\n50.100 0 0\n0 120.000 0\n", 1e-3)]
    [InlineData("3\n\nC 0 0 0\nC 50.1000 0 0\nC 0 120.0000 0\n", 1e-4)]
    [InlineData("0 0 0\n5.010000e1 0 0\n0 1.2000000e2 0\n", 1e-5)]
    [InlineData(
        "data_x\nloop_\n_atom_site.label_atom_id _atom_site.label_comp_id _atom_site.label_seq_id\n_atom_site.Cartn_x "
            + "_atom_site.Cartn_y _atom_site.Cartn_z\nC X 1 0 0 0\nC X 2 50.10000 0 0\nC X 3 0 120.00000 0\n",
        1e-5)]
    public void TrailingZerosAreDigits(string coordinates, double rounding)
    {
        box.Write("d.txt", "1 2 50\n1 3 120\n2 3 130\n");
        box.Write("x.txt", coordinates);

        Run run = box.Run("verify @d.txt @x.txt --json");

        Assert.Equal((1, rounding), (run.Code, run.Json.GetProperty("coordinate_rounding").GetDouble()));
    }

    [Fact]
    public void DecimalsThatHideTheWholeShapeEarnNoAllowance()
    {
        Atom[] atoms = [.. Enumerable.Range(1, 3).Select(i => new Atom(new("A", i), "UNK", "X", 1, 1, 1))];
        StructureFile.Write(box.PathOf("x.pdb"), new MolecularStructure([atoms]));
        box.Write("d.txt", "1 2 5.00e-10\n1 3 12.00e-10\n2 3 13.00e-10\n");

        Assert.Equal(1, box.Run("verify @d.txt @x.pdb").Code);
    }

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
