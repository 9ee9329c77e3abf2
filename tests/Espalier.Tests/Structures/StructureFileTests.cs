using Espalier.Formats;
using Espalier.Formats.Structures;
using Espalier.Formats.Text;
using Espalier.Numerics;
using Espalier.Proteins;

namespace Espalier.Tests.Structures;

public sealed class StructureFileTests
{
    private const string Pdb = """
        HEADER    A TEST
        MODEL        1
        ATOM      1  N  APRO A  24B      1.000   2.000   3.000  0.50  0.00           N
        ATOM      2  N  BSER A  24B      9.000   9.000   9.000  0.50  0.00           N
        ATOM      3  OG BSER A  24B      9.000   9.000   9.000  0.50  0.00           O
        ATOM  ***** CA   HSD    25    -100.125-200.250-300.500
        HETATMA0000  OH2 TIP3 A000       4.000   5.000   6.000  1.00  0.00      W1
        ENDMDL
        MODEL        2
        ATOM 100000  N   PRO A  24B      7.000   8.000   9.000
        ENDMDL
        """;

    private const string Cif = """
        data_test
        _struct.title
        ;loop_ in a text
        _atom_site.id 1
        ;
        loop_ _flawed.a _flawed.b 1 2 3
        loop_
        _atom_site.group_PDB _atom_site.label_atom_id _atom_site.label_alt_id _atom_site.label_comp_id
        _atom_site.label_asym_id _atom_site.label_seq_id _atom_site.Cartn_x _atom_site.Cartn_y _atom_site.Cartn_z
        _atom_site.auth_asym_id _atom_site.auth_seq_id _atom_site.pdbx_PDB_model_num
        ATOM "O5'" A DA A 1 1.5(2) 2 3 X -7 1 # A comment.
        ATOM "O5'" B DA A 1 9 9 9 X -7 1
        HETATM O . HOH B .
          4 5 6 X 301 2
        """;

    [Fact]
    public void ReadsThePdbFilesOfArchivesAndOfSimulations()
    {
        MolecularStructure structure = Read(Pdb);

        Assert.Equal(
            [
                new Atom(new ResidueId("A", 24, "B"), "PRO", "N", 1, 2, 3) { Element = "N" },
                new Atom(new ResidueId("", 25), "HSD", "CA", -100.125, -200.25, -300.5),
                new Atom(new ResidueId("W1", 10000), "TIP3", "OH2", 4, 5, 6) { IsHetero = true },
            ],
            structure.Models[0]);
        Assert.Equal(7, Assert.Single(structure.Models[1]).X);
    }

    [Fact]
    public void MmcifUsesTheAuthorsNamesWhereItHasThem()
    {
        MolecularStructure author = Read(Cif), label = Read(Cif.Replace(".auth_", ".other_", StringComparison.Ordinal));

        Atom expected = new(new ResidueId("X", -7), "DA", "O5'", 1.5, 2, 3) { LabelChain = "A" };
        Assert.Equal(expected, Assert.Single(author.Models[0]));
        Assert.Equal(expected with { Residue = new ResidueId("A", 1) }, Assert.Single(label.Models[0]));
        Assert.True(Assert.Single(author.Models[1]).IsHetero);
        Assert.Equal((false, true), (author.UsesLabelChains, label.UsesLabelChains));
    }

    [Theory]
    [InlineData(Pdb, "   2.000", "   2.O00", "test:3: columns 39 to 46 hold '2.O00'")]
    [InlineData(Pdb, "9.000\nENDMDL", "9.000", "test:9: this MODEL has no ENDMDL")]
    [InlineData(Pdb, "-300.500", "-300", "test:6: this atom ends at column 50")]
    [InlineData(Pdb, "HETATM", "\u00A0HETATM", "test:7: there is something before this atom")]
    [InlineData(Cif, " 301 2", "", "test:13: the last row of _atom_site has 10 of its 12 values")]
    [InlineData(Cif, "1.5(2)", "?", "test:11: Cartn_x has no value")]
    [InlineData(Cif, "\n;\n", "\n", "test:3: the text that starts here")]
    public void AFlawIsLocated(string text, string good, string bad, string message) =>
        Assert.StartsWith(
            message,
            Assert.Throws<InputException>(() => Read(text.Replace(good, bad, StringComparison.Ordinal))).Message,
            StringComparison.Ordinal);

    [Theory]
    [InlineData(Pdb)]
    [InlineData(Cif)]
    public void ADamagedFileIsReadOrRefused(string text) =>
        Mutations.AreReadOrRefused("test", text, source => StructureFile.Read(source), structure =>
        {
            Assert.NotEmpty(structure.Models);
            Assert.All(structure.Models, Assert.NotEmpty);
            Assert.All(
                structure.Models.SelectMany(model => model),
                atom => Assert.True(double.IsFinite(atom.X + atom.Y + atom.Z)));
        });

    [Theory]
    [InlineData("a.pdb", "CA|HD21|O5'|1HB|", "A|b|")]
    [InlineData("a.cif", "CA|two words|O5'|\"|' \"|.|?|#1|_x|loop_|data_1|;|$|α|", "A|long chain|.|")]
    public void WhatIsWrittenIsReadBack(string path, string names, string chains)
    {
        var random = new SeededRandom(1);
        bool isCif = path == "a.cif";
        Atom[][] models =
            [.. Enumerable.Range(0, 3).Select(_ => Enumerable.Range(0, 200).Select(RandomAtom).ToArray())];

        MolecularStructure back = Read(Write(path, models));

        Assert.Equal(models, back.Models.Select(model => model.Select(a => a with { LabelChain = null }).ToArray()));

        Atom RandomAtom(int i) =>
            new(new(Pick(chains), 50 * i - 999, Pick("|B")), Pick("ALA|U"), Pick(names), Place(), Place(), Place())
            {
                Element = Pick("C|FE"),
                IsHetero = i % 7 == 0,
            };
        string Pick(string choices) => random.GetItems(choices.Split('|'), 1)[0];
        double Place() =>
            isCif ? Math.ScaleB(random.NextGaussian(), random.Next(-40, 40)) : random.Next(-7000, 70000) / 8.0;
    }

    [Theory]
    [InlineData("AB", 1, "ALA", "CA", 0)]
    [InlineData("A", 10000, "ALA", "CA", 0)]
    [InlineData("A", 1, "ALAN", "CA", 0)]
    [InlineData("A", 1, "ALA", "CARBON", 0)]
    [InlineData("A", 1, "ALA", "Cα", 0)]
    [InlineData("A", 1, "ALA", "CA", -999.9996)]
    public void PdbRefusesWhatDoesNotFit(string chain, int number, string residue, string name, double x)
    {
        Atom atom = new(new ResidueId(chain, number), residue, name, x, 0, 0);

        IOException error = Assert.Throws<IOException>(() => Write("a.pdb", [[atom]]));

        Assert.Contains("write a .cif file instead", error.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(99999, "99999")]
    [InlineData(100000, "A0000")]
    [InlineData(43770015, "ZZZZZ")]
    [InlineData(43770016, "a0000")]
    [InlineData(87440032, null)]
    public void SerialsGoOnInHybrid36(int serial, string? text) => Assert.Equal(text, Hybrid36.Encode(serial, 5));

    private static MolecularStructure Read(string text) => StructureFile.Read(TextSource.FromText("test", text));

    private static string Write(string path, Atom[][] models)
    {
        using var text = new StringWriter();
        StructureFile.Write(StructureWriter.For(path, text, everyDigit: true), new MolecularStructure(models));
        return text.ToString();
    }
}
