using System.Runtime.CompilerServices;
using Espalier.Formats;
using Espalier.Proteins;

namespace Espalier.Tests.Proteins;

/// <summary>The three-helix bundle in <c>examples/folding</c>.</summary>
public sealed class FoldingExample
{
    internal static string Nef => PathOf("bundle.nef");

    internal static string Pdb => PathOf("bundle.pdb");

    internal static IReadOnlyList<Atom> Truth => StructureFile.Read(Pdb).Models[0];

    [Fact]
    public void ItsRestraintsAreThoseOfItsStructure() => Assert.Equal(Simulation.Nef(Truth), File.ReadAllText(Nef));

    [Fact]
    public void ItFoldsToItsStructure()
    {
        FoldResult result = ProteinFolder.Fold(RestraintFile.Read(Nef), new FoldOptions { Models = 3, Attempts = 4 });

        Ensemble ensemble = result.Ensemble!;
        Assert.True(result.IsConverged);
        Assert.Equal(result.Targets.Order(), result.Targets);
        Assert.All(ensemble.Superposed.Models, model => Assert.InRange(Simulation.AlphaRmsd(model, Truth), 0, 1));
        Assert.All(ensemble.Models, model => Assert.Equal((0, 0), (model.DistanceViolations, model.Clashes)));
    }

    /// <summary>Runs only when asked for, as the example's README says.</summary>
    [Fact(Explicit = true)]
    public void MakeItAgain()
    {
        RestraintSet design = RestraintFile.Read([PathOf("design.upl"), PathOf("design.aco")], PathOf("design.seq"));
        Ensemble ensemble = ProteinFolder.Fold(design, new FoldOptions { Models = 1 }).Ensemble!;

        Assert.Empty(ensemble.Violations);
        StructureFile.Write(Pdb, ensemble.Superposed);
        File.WriteAllText(Nef, Simulation.Nef(Truth));
    }

    private static string PathOf(string name, [CallerFilePath] string here = "") =>
        Path.GetFullPath(Path.Combine(here, "../../../../examples/folding", name));
}
