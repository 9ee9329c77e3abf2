using Espalier.Formats;
using Espalier.Generation;
using Espalier.Proteins;

namespace Espalier.Tests.Generation;

public sealed class ProteinRecipeTests
{
    private static readonly (string Name, int Step, double Radius)[] Layout =
        [("N", 0, 1.5), ("CA", 1, 1.4), ("C", 2, 1.6), ("O", 2, 2.8), ("H", 0, 2.5), ("HA", 1, 2.4)];

    private static readonly Atom[] Water = [new(new ResidueId("W", 1), "HOH", "O", 9, 9, 9) { IsHetero = true }];

    /// <summary>Atoms along a spiral, with N, CA and C about a bond apart, and O, H and HA beside them.</summary>
    internal static IEnumerable<Atom> Peptide(string chain, int residues, double rise = 0.5) =>
        from residue in Enumerable.Range(0, residues)
        from atom in Layout
        let step = 3 * residue + atom.Step
        select new Atom(
            new ResidueId(chain, 10 + residue),
            residue == 2 ? "MSE" : "ALA",
            atom.Name,
            Math.Round(atom.Radius * Math.Cos(step), 3),
            Math.Round(atom.Radius * Math.Sin(step), 3),
            Math.Round(rise * step + 0.1 * atom.Radius, 3))
        { IsHetero = residue == 2 };

    [Theory]
    [InlineData(ProteinAtoms.Backbone, "N CA C")]
    [InlineData(ProteinAtoms.Hydrogens, "N H CA HA C")]
    [InlineData(ProteinAtoms.All, "N CA C O H HA")]
    public void ItWritesClosePairsAndDiscretizationPairs(ProteinAtoms atoms, string names)
    {
        GeneratedInstance made = new ProteinRecipe { Atoms = atoms, Cutoff = 3.2 }
            .Generate(new MolecularStructure([[.. Water, .. Peptide("A", 6)]]));
        Embedding x = made.Truth;
        Assert.Equal(
            Enumerable.Repeat(names.Split(' '), 6).SelectMany(n => n), made.Instance.Labels!.Select(l => l.Name));
        Assert.Equal(
            from v in Enumerable.Range(0, x.VertexCount)
            from u in Enumerable.Range(0, v)
            where v - u <= 3 || x.Distance(u, v) < 3.2
            select new Edge(u, v, x.Distance(u, v)),
            made.Instance.Edges.ToArray());
        Assert.Empty(made.Warnings);
    }

    [Fact]
    public void TheModelAndChainCanBeChosen()
    {
        var structure = new MolecularStructure([[.. Peptide("A", 3), .. Peptide("B", 4)], Peptide("A", 5)]);
        Assert.Contains("'A', 'B'", Assert.Single(new ProteinRecipe().Generate(structure).Warnings));
        Assert.Equal(12, new ProteinRecipe { Chain = "B" }.Generate(structure).Instance.VertexCount);
        Assert.Equal(15, new ProteinRecipe { Model = 2 }.Generate(structure).Instance.VertexCount);
        Assert.Throws<ArgumentException>(() => new ProteinRecipe { Chain = "C" }.Generate(structure));
        Assert.Throws<ArgumentException>(() => new ProteinRecipe { Model = 3 }.Generate(structure));
    }

    [Fact]
    public void AnIncompleteResidueIsLeftOutAndTheBreakIsNamed()
    {
        var structure = new MolecularStructure(
            [Peptide("A", 6).Where(atom => (atom.Residue.Number, atom.Name) != (13, "C"))]);
        Assert.Collection(
            new ProteinRecipe().Generate(structure).Warnings,
            warning => Assert.EndsWith("A:13", warning),
            warning => Assert.Contains("between A:12 and A:14", warning));
    }

    [Fact]
    public void RoundedIntervalsHoldTheTruthAndBondsStayExact()
    {
        GeneratedInstance made = new ProteinRecipe { IntervalWidth = 0.5, Decimals = 2 }
            .Generate(new MolecularStructure([Peptide("A", 6)]));
        Assert.All(made.Instance.Edges.ToArray(), edge =>
        {
            double length = made.Truth.Distance(edge.U, edge.V);
            bool isBonded = edge.V - edge.U <= 2;
            Assert.InRange(isBonded ? Math.Round(length, 2) : length, edge.Lower, edge.Upper);
            Assert.InRange(edge.Upper - edge.Lower, isBonded ? 0 : 0.4999, isBonded ? 0 : 0.5201);
        });
    }

    [Fact]
    public void AFileWithNoBackboneIsRefusedByName()
    {
        using var box = new Sandbox();
        StructureFile.Write(box.PathOf("water.pdb"), new MolecularStructure([Water]));
        Run run = Sandbox.Espalier("generate", "protein", box.PathOf("water.pdb"));
        Assert.Equal(2, run.Code);
        Assert.Contains("water.pdb: There is no protein backbone", run.Error);
    }
}
