using System.Text;
using Espalier.Formats;
using Espalier.Generation;
using Espalier.Proteins;
using Espalier.Tests.Proteins;

namespace Espalier.Tests.Library;

public sealed class StreamTests
{
    private static readonly Instance Chain = new ChainRecipe(20).Generate().Instance;

    [Theory]
    [InlineData("d.txt")]
    [InlineData("d.csv.gz")]
    public void DistancesComeBackFromWhereAStreamStands(string name)
    {
        using var stream = new MemoryStream();
        stream.WriteByte(0);
        DistanceWriter.Write(stream, name, Chain);
        stream.Position = 1;

        Assert.Equal(Chain.Edges, DistanceFile.Read(stream, name).Edges);
        Assert.True(stream.CanRead);
    }

    [Theory]
    [InlineData("x.csv")]
    [InlineData("x.xyz")]
    [InlineData("x.pdb")]
    [InlineData("x.cif")]
    public void SolutionsComeBackAndVerify(string name)
    {
        using var stream = new MemoryStream();
        using var writer = SolutionWriter.Create(stream, name, Chain);
        writer.Solve(new SolverOptions { Limit = 2 });
        writer.Commit();
        stream.Position = 0;

        StoredEmbedding[] models = [.. CoordinateFile.Read(stream, name, Chain)];

        Assert.Equal(2, models.Length);
        Assert.True(new CoordinateCheck(Chain, models).Passes);
    }

    [Fact]
    public void AFaultHasTheStreamsNameAndLeavesItOpen()
    {
        using MemoryStream stream = Text("1 2 3\n1 3 x\n");

        Assert.StartsWith("sent:2:", Assert.Throws<InputException>(() => DistanceFile.Read(stream, "sent")).Message);
        Assert.True(stream.CanRead);
    }

    [Fact]
    public void AnchorsAndTorsionsAreReadByTheirIds()
    {
        Anchor anchor = Assert.Single(AnchorFile.Read(Text("id,x,y,z\n7,1,2,3\n"), "a", Chain));
        TorsionRange range = Assert.Single(TorsionFile.Read(Text("4 3 2 1 -1 60 5\n"), "t", Chain));

        Assert.Equal((6, 3.0), (anchor.Vertex, anchor.Position[2]));
        Assert.Equal(new TorsionRange(3, 2, 1, 0, -60, 5), range);
    }

    [Fact]
    public void RestraintsAndModelsNeedNoFile()
    {
        using var models = new MemoryStream();
        StructureFile.Write(models, "m.cif", StructureFile.Read(Text(File.ReadAllText(FoldingExample.Pdb)), "m.pdb"));
        models.Position = 0;
        var options = new RestraintFileOptions
        {
            Open = name => name == "models" ? models : Text(File.ReadAllText(FoldingExample.Nef)),
        };

        Ensemble ensemble = RestraintFile.Check(["entry"], "models", options);

        Assert.Equal(RestraintFile.Check([FoldingExample.Nef], FoldingExample.Pdb).Models, ensemble.Models);
        Assert.Equal(
            RestraintFile.Read([FoldingExample.Nef], null).Lists, RestraintFile.Read(["entry"], options).Lists);
    }

    private static MemoryStream Text(string text) => new(Encoding.UTF8.GetBytes(text));
}
