using System.Text.Json;
using Espalier.Formats;
using Espalier.Numerics;
using Espalier.Proteins;
using Espalier.Tests.Proteins;

namespace Espalier.Tests.Restraints;

/// <summary>Restraints without a sequence of their own, on the example bundle and what is added to it.</summary>
public sealed class ModelTests : IDisposable
{
    private static readonly IReadOnlyList<Atom> Bundle = FoldingExample.Truth;

    private readonly Sandbox box = new();

    /// <summary>The amide proton of each residue that has one, with its nitrogen.</summary>
    private static IEnumerable<(Atom N, Atom H)> Amides =>
        from h in Bundle where h.Name == "H" select (Find(h.Residue.Number, "N"), h);

    [Theory]
    [InlineData(0, 0)]
    [InlineData(2, 1)]
    public void AnyResidueOfTheModelIsChecked(double shortfall, int code)
    {
        var zinc = new Atom(new ResidueId("B", 200), "ZN", "ZN", 40, 0, 0) { Element = "ZN" };
        Atom[] atoms = [.. Bundle.Select(a => a.Residue.Number == 5 ? a with { ResidueName = "XYZ" } : a), zinc];
        string table = Limit(Find(5, "H"), Find(9, "HA"), 0).With("name H)", "name HN)")
            + Limit(zinc, Find(5, "CA"), -shortfall);

        Run run = Verify(table, atoms);

        Assert.Equal((code, 0), (run.Code, run.Json.GetProperty("unchecked").GetInt32()));
        Assert.Equal(2, run.Json.GetProperty("lists")[0].GetProperty("used").GetInt32());
        Assert.Equal(0, run.Json.GetProperty("models")[0].GetProperty("clashes").GetInt32());
    }

    [Fact]
    public void ARestraintThatIsLostLeavesTheVerdictOpen()
    {
        string good = Limit(Find(5, "H"), Find(9, "HA"), 0);

        Run run = Verify(good + good.With("name HA", "name HX9"), Bundle);

        Assert.Equal(3, run.Code);
        Assert.Contains("1 more not used", run.Error);
    }

    [Fact]
    public void TheShiftThatIsNamedMakesADimerFit()
    {
        Atom[] dimer =
            [.. Bundle, .. Bundle.Select(a => a with { Residue = a.Residue with { Chain = "B" }, X = a.X + 60 })];
        string table = string.Concat(
            from offset in (int[])[0, 100]
            from amide in Amides
            let residue = $"{amide.H.Residue.Number + offset} {amide.H.ResidueName}"
            select $"{residue} H {residue} C 4.0 #peak\n");

        Run refused = Verify(table, dimer);
        string[] options = [.. refused.Error.Split([' ', '\n']).Where(word => word.StartsWith("--renumber", default))];

        int last = Bundle[^1].Residue.Number;
        Assert.Equal(2, refused.Code);
        Assert.Equal([$"--renumber=1..{last}=A:1", $"--renumber=101..{100 + last}=B:1"], options.Order());
        Assert.Equal(0, Verify(table, dimer, options).Code);
    }

    [Fact]
    public void AModelThatIsNumberedOtherwiseIsToldSo()
    {
        string model = Write(
            Bundle.Select(a => a with { Residue = a.Residue with { Number = a.Residue.Number + 300 } }));

        Run refused = Sandbox.Espalier("verify", FoldingExample.Nef, model);
        string option = refused.Error.Split(' ')[^1].Trim();

        Assert.Contains("would fit chain A with a shift of +300", refused.Error);
        Assert.Equal(0, Sandbox.Espalier("verify", FoldingExample.Nef, model, option).Code);
    }

    [Fact]
    public void SwappedStereoPairsAreExplainedByFloating()
    {
        // Each limit is that of HB2 to the proton whose distance tells the pair apart best, and is given to HB3.
        string table = string.Concat(
            from second in Bundle
            where second.Name == "HB2" && second.ResidueName != "ALA"
            let third = Find(second.Residue.Number, "HB3")
            let other = Amides.MaxBy(amide => Distance(third, amide.H) - Distance(second, amide.H)).H
            select Limit(second, other, 0).With("HB2", "HB3"));

        Run strict = Verify(table, Bundle);

        Assert.Equal(1, strict.Code);
        Assert.Contains("violates 0 distances in place of", strict.Error);
        Assert.Equal(0, Verify(table, Bundle, "--float-stereo").Code);
    }

    [Theory]
    [InlineData("assign (resid 900 and name OO) (resid 900 and name Z) (resid 900 and name X) (resid 900 and name Y) "
        + "(resid {0} and name N) (resid {0} and name HN) {2} 0.5\n", "")]
    [InlineData("{0} {1} H {0} {1} N {2} 0.5 1.0 1\n", "")]
    [InlineData("{0} N {0} HN {2}\n", "VARS RESID_I ATOMNAME_I RESID_J ATOMNAME_J D\n")]
    [InlineData("{0} {0} N {0} H {2}\n", "loop_ _nef_rdc_restraint.restraint_id _nef_rdc_restraint.sequence_code_1 "
        + "_nef_rdc_restraint.atom_name_1 _nef_rdc_restraint.sequence_code_2 _nef_rdc_restraint.atom_name_2 "
        + "_nef_rdc_restraint.target_value\n")]
    [InlineData("{0} {0} N {0} H {2}\n", "loop_ _RDC_constraint.ID _RDC_constraint.Seq_ID_1 _RDC_constraint.Atom_ID_1 "
        + "_RDC_constraint.Seq_ID_2 _RDC_constraint.Atom_ID_2 _RDC_constraint.RDC_val\n")]
    public void CouplingsOfAPlantedTensorHaveTheQOfTheirNoise(string row, string header)
    {
        var random = new SeededRandom(1);
        (Atom H, double Clean, double Noise)[] couplings =
            [.. Amides.Select(amide => (amide.H, Coupling(amide.N, amide.H), 2 * random.NextGaussian()))];
        string text = header + string.Concat(couplings.Select(
            one => string.Format(null, row, one.H.Residue.Number, one.H.ResidueName, $"{one.Clean + one.Noise:F3}")));

        JsonElement list = Assert.Single(Verify(text, Bundle).Json.GetProperty("lists").EnumerateArray());

        // The tensor takes up five of the noise's degrees of freedom.
        double planted = Math.Sqrt(
            couplings.Sum(one => one.Noise * one.Noise) / couplings.Sum(one => Math.Pow(one.Clean + one.Noise, 2)));
        Assert.Equal("rdc", list.GetProperty("kind").GetString());
        Assert.Equal(couplings.Length, list.GetProperty("used").GetInt32());
        Assert.InRange(list.GetProperty("q").GetDouble(), 0.85 * planted, planted);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(-1)]
    [InlineData(-2.007)]
    public void CouplingsOfSeveralKindsMayBeScaledOrAsMeasured(double alphaToAmide)
    {
        IEnumerable<(Atom A, Atom B, double Scale)> bonds = Amides.Select(amide => (amide.N, amide.H, 1.0)).Concat(
            from alpha in Bundle
            where alpha.Name == "HA"
            select (Find(alpha.Residue.Number, "CA"), alpha, alphaToAmide));
        string text = "VARS RESID_I ATOMNAME_I RESID_J ATOMNAME_J D\n" + string.Concat(bonds.Select(bond =>
            $"{bond.A.Residue.Number} {bond.A.Name} {bond.B.Residue.Number} {bond.B.Name} "
                + $"{bond.Scale * Coupling(bond.A, bond.B):F3}\n"));

        Assert.InRange(Verify(text, Bundle).Json.GetProperty("lists")[0].GetProperty("q").GetDouble(), 0, 0.002);
    }

    [Fact]
    public void AStructureGivesFoldItsSequenceWithItsGapsAndUnusualResidues()
    {
        string model = Write(
            from atom in Bundle
            where atom.Residue.Number is <= 8 and not 3
            select atom with
            {
                Residue = new ResidueId("Q", atom.Residue.Number + 10),
                ResidueName = atom.Residue.Number == 8 ? "XYZ" : atom.ResidueName,
            });
        string table = box.Write("a.tbl", "assign (resid 14 and name HA) (resid 15 and name HN) 3 1 1");

        RestraintSet set = RestraintFile.Read([table], model);

        Assert.Equal(
            ["Q:11 True", "Q:12 False", "Q:14 True", "Q:15 False", "Q:16 False", "Q:17 False", "Q:18 False"],
            set.Molecule.Residues.Select(residue => $"{residue.Id} {residue.StartsChain}"));
        Assert.Empty(set.Warnings);
    }

    [Fact]
    public void ShardsKeepTheirRenumberings()
    {
        object[] job =
        [
            "fold", box.Write("a.upl", "12 SER HA 23 ILE H 3.5"), "--sequence", box.Write("a.fa", Samples.Fasta),
            "--renumber", "12=2", "--renumber", "23=3", "--float-stereo", "--attempts", 2,
        ];
        string[] parts = [box.PathOf("0.csv"), box.PathOf("1.csv")];
        Assert.All(
            parts.Index(),
            part => Assert.Equal(0, Sandbox.Espalier([.. job, "--shard", $"{part.Index}/2", "-o", part.Item]).Code));

        Run merged = Sandbox.Espalier("merge", parts[0], parts[1], "-o", box.PathOf("m.pdb"));

        Assert.Equal(0, merged.Code);
        Assert.Equal(Sandbox.Espalier(job).Output, File.ReadAllText(box.PathOf("m.pdb")));
    }

    public void Dispose() => box.Dispose();

    private static Atom Find(int residue, string name) =>
        Bundle.Single(atom => atom.Residue.Number == residue && atom.Name == name);

    private static Vector3D Between(Atom a, Atom b) => new(b.X - a.X, b.Y - a.Y, b.Z - a.Z);

    private static double Distance(Atom a, Atom b) => Between(a, b).Length;

    private static double Coupling(Atom a, Atom b)
    {
        Vector3D u = Between(a, b).Normalized();
        double along = u.Dot(new Vector3D(0.6, 0, 0.8)), across = u.Dot(new Vector3D(0.8, 0, -0.6));
        return 10 * (3 * along * along - 1) + 4 * (across * across - u.Y * u.Y);
    }

    /// <summary>An upper limit of the two atoms' distance plus some slack.</summary>
    private static string Limit(Atom a, Atom b, double slack) =>
        $"assign (resid {a.Residue.Number} and name {a.Name}) (resid {b.Residue.Number} and name {b.Name}) "
            + $"1 1 {Distance(a, b) + slack - 1:F2}\n";

    private string Write(IEnumerable<Atom> atoms)
    {
        StructureFile.Write(box.PathOf("model.pdb"), new MolecularStructure([atoms]));
        return box.PathOf("model.pdb");
    }

    private Run Verify(string restraints, IEnumerable<Atom> atoms, params string[] options) =>
        Sandbox.Espalier(["verify", box.Write("upload.V1", restraints), Write(atoms), "--json", .. options]);
}
