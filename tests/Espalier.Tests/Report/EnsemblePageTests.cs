using Espalier.Formats;
using Espalier.Proteins;
using Espalier.Reports;
using Espalier.Tests.Proteins;

namespace Espalier.Tests.Report;

public sealed class EnsemblePageTests : IDisposable
{
    private readonly Sandbox box = new();

    public void Dispose() => box.Dispose();

    [Fact]
    public void AStructureThatMeetsItsRestraintsIsSatisfied()
    {
        string page = Report(FoldingExample.Nef, FoldingExample.Pdb);
        Assert.Contains("<h1>The model violates none of", page);
        Assert.Contains("<g class=\"trace\"", page);
        Assert.Equal(["structure", "residues", "ramachandran", "pairs", "errors"], ReportTests.SectionsOf(page));
        Assert.Equal(0, Sandbox.Espalier("verify", FoldingExample.Nef, FoldingExample.Pdb).Code);
    }

    [Fact]
    public void ADisplacedResidueIsNamedAndDrawn()
    {
        int number = FoldingExample.Truth[0].Residue.Number + 10;
        StructureFile.Write(box.PathOf("moved.pdb"), new MolecularStructure([Moved(8), Moved(9)]));
        string page = Report(FoldingExample.Nef, box.PathOf("moved.pdb"));
        Assert.Contains("<h1>Most models violate the same", page);
        Assert.Matches($"<td>[^<]*:{number} ", page);
        Assert.Contains("<path class=\"violated\"", page);
        Assert.Contains("spread", ReportTests.SectionsOf(page));
        Assert.Equal(1, Sandbox.Espalier("verify", FoldingExample.Nef, box.PathOf("moved.pdb")).Code);

        IEnumerable<Atom> Moved(double shift) => FoldingExample.Truth
            .Select(atom => atom.Residue.Number == number ? atom with { X = atom.X + shift } : atom);
    }

    [Fact]
    public void RestraintsMayComeInSeveralFiles()
    {
        string design = Path.Combine(Path.GetDirectoryName(FoldingExample.Nef)!, "design");
        string page = Report($"{design}.upl", $"{design}.aco", FoldingExample.Pdb, "--sequence", $"{design}.seq");
        Assert.Contains("bundle.pdb against design.upl, design.aco", page);
    }

    [Theory]
    [InlineData(1, "These are the best 1 of 1 attempt.")]
    [InlineData(0, "No attempt was finished.")]
    public void AFoldGetsAPageHoweverItEnds(int minutes, string words)
    {
        RestraintSet restraints = RestraintFile.Read(FoldingExample.Nef);
        var options = new FoldOptions { Models = 1, Attempts = 1, TimeLimit = TimeSpan.FromMinutes(minutes) };
        Assert.Contains(words, Summary.Of(ProteinFolder.Fold(restraints, options)).ToHtml());
    }

    [Fact]
    public void WhatCannotApplyToRestraintsIsRefused()
    {
        Run alone = Sandbox.Espalier("report", FoldingExample.Nef, "-o", box.PathOf("r.html"));
        Run compared = Sandbox.Espalier("verify", FoldingExample.Nef, FoldingExample.Pdb, "--reference", "other.pdb");
        Assert.Contains("name an ensemble", alone.Error);
        Assert.Contains("--reference is not for NMR restraints", compared.Error);
    }

    private string Report(params object[] arguments) => ReportTests.Report(box, arguments);
}
