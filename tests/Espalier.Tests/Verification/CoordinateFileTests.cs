using Espalier.Formats;
using Espalier.Formats.Solutions;
using Espalier.Generation;
using Espalier.Proteins;
using Espalier.Tests.Generation;
using Espalier.Theory;

namespace Espalier.Tests.Verification;

public sealed class CoordinateFileTests : IDisposable
{
    private readonly Sandbox box = new();

    public static TheoryData<string, double> Formats => new()
    {
        { "x.csv", 0 },
        { "x.xyz", 0 },
        { "x.cif", 0 },
        { "x.pdb", 1e-3 },
        { "mdjeep.txt", 1e-9 },
        { "mdjeep.pdb", 1e-3 },
        { "bare.dat", 0 },
    };

    public void Dispose() => box.Dispose();

    [Theory]
    [MemberData(nameof(Formats))]
    public void WhatIsWrittenIsReadBackWithItsRounding(string name, double rounding)
    {
        for (int seed = 0; seed < 12; seed++)
        {
            int k = name.StartsWith("mdjeep", StringComparison.Ordinal) ? 3 : 1 + seed % 3;
            GeneratedInstance chain = new ChainRecipe(12 + seed) { Dimension = k, Seed = seed }.Generate();
            Embedding[] models = [chain.Truth, Discretization.Reflect(chain.Truth, k)];
            StoredEmbedding[] read = [.. CoordinateFile.Read(Write(name, chain.Instance, models), chain.Instance)];
            Assert.Equal(
                models.SelectMany(x => x.Coordinates.ToArray()),
                read.SelectMany(x => x.Embedding.Coordinates.ToArray()),
                (a, b) => Math.Abs(a - b) <= 0.501 * rounding);
            Assert.All(read, x => Assert.Equal(rounding, x.Rounding, 1e-13));
        }
    }

    [Theory]
    [MemberData(nameof(Formats))]
    public void ADamagedFileIsReadOrRefused(string name, double rounding)
    {
        GeneratedInstance chain = new ChainRecipe(8).Generate();
        string text = File.ReadAllText(Write(name, chain.Instance, chain.Truth, chain.Truth));
        Mutations.AreReadOrRefused(
            name,
            text,
            source => CoordinateFile.Read(source, chain.Instance, null, DecimalMark.Detect).ToArray(),
            models =>
            {
                Assert.InRange(models.Length, 1, 2);
                Assert.All(models, model => Mutations.AssertSound(model.Embedding, chain.Instance));
                Assert.All(models, model => Assert.InRange(model.Rounding, 0, Math.Max(rounding, 1e-12)));
            });
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void AtomsAreFoundByNameInAWholeStructure(bool byNumber)
    {
        var structure = new MolecularStructure(
            [[.. ProteinRecipeTests.Peptide("A", 5), .. ProteinRecipeTests.Peptide("B", 5, rise: 0.6)]]);
        GeneratedInstance made = new ProteinRecipe { Chain = "B", KeepsResidueNumbers = byNumber }.Generate(structure);
        StructureFile.Write(box.PathOf("whole.pdb"), structure);
        StoredEmbedding read = Assert.Single(CoordinateFile.Read(box.PathOf("whole.pdb"), made.Instance, chain: "B"));
        Assert.Equal(made.Truth.Coordinates, read.Embedding.Coordinates);
    }

    [Theory]
    [InlineData("id,x,y\n1,0,0\n2,NaN,0\n3,0,4\n", ":3: 'NaN' is not a finite number")]
    [InlineData("id,x,y\n1,0,0\n3,0,4\n", ":3: the solution that ends here has no position for 2")]
    [InlineData("id,x,y\n1,0,0\n1,3,0\n3,0,4\n", ":3: vertex 1 is given twice")]
    [InlineData("id x y\n", ": there are no positions")]
    [InlineData("x,y,z\n0,0,0\n3,0,0\n0,4,0\n", ":1: there are 3 coordinates")]
    [InlineData("0 0\n3 0\n0 4\n1 1\n", ":4: the solution that ends here has no position for 2 and 3")]
    [InlineData("0 0\n3 0 7\n0 4\n", ":2: this row has 3 columns, not 2")]
    [InlineData("3\n\nC 0 0 0\nC 3 0 0\n", ":4: the file ends within a frame")]
    [InlineData("3\n\nC 0 0 0\nC 3 0 0\nC 0 4 1\n", ": there are 3 coordinates")]
    public void FaultsAreLocated(string text, string message)
    {
        var triangle = new Instance(2, 3, [new Edge(0, 1, 3), new Edge(0, 2, 4), new Edge(1, 2, 5)]);
        string path = box.Write("bad.txt", text);
        Assert.StartsWith(
            path + message, Assert.Throws<InputException>(() => CoordinateFile.Read(path, triangle).ToList()).Message);
    }

    private string Write(string name, Instance instance, params Embedding[] models)
    {
        string path = box.PathOf(name);
        if (name == "bare.dat")
        {
            IEnumerable<double[]> points = models.SelectMany(x => x.Coordinates.ToArray().Chunk(x.Dimension));
            File.WriteAllLines(path, points.Select(point => string.Join(' ', point)));
            return path;
        }

        using SolutionWriter writer = name.StartsWith("mdjeep", StringComparison.Ordinal)
            ? SolutionWriter.Create(
                path, instance, file => new MdJeepFormat(file, instance, name == "mdjeep.pdb", true))
            : SolutionWriter.Create(path, instance);
        Array.ForEach(models, writer.Write);
        writer.Commit();
        return path;
    }
}
