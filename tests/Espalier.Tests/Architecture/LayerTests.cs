namespace Espalier.Tests.Architecture;

public sealed class LayerTests
{
    /// <summary>Each folder may use only those before it, and the project's root may use them all.</summary>
    [Theory]
    [InlineData(
        "Espalier",
        "Numerics Model Geometry Rigidity Theory Verification Runs Exact Rounded Torsions Heuristic Fitting "
            + "Generation")]
    [InlineData("Espalier.Proteins", "Chemistry Structures Restraints Ensembles Folding Generation")]
    [InlineData("Espalier.Formats", "Text Tables Structures Restraints Distances Solutions")]
    [InlineData("Espalier.Reports", "Summaries Pages")]
    [InlineData("Espalier.Cli", "Shell MdJeep Cluster Commands")]
    public void FoldersUseEachOtherOneWay(string project, string order)
    {
        (string Path, string Text)[] files = FilesOf(project);
        string[] breaches = [.. new FolderGraph(project, files).Breaches([.. order.Split(' '), FolderGraph.Root])];

        Assert.All(order.Split(' '), folder => Assert.Contains(files, file => file.Path.Split('/')[0] == folder));
        Assert.True(breaches.Length == 0, string.Join('\n', breaches));
    }

    /// <summary>The architecture page gives the reason for each of the other folders, and for this one type.</summary>
    [Fact]
    public void TheCommandsUseOnlyThePublicLibrary()
    {
        var graph = new FolderGraph("Espalier.Cli", FilesOf("Espalier.Cli"));

        Assert.Equal(["Cluster", "Commands", "MdJeep", "Shell"], graph.ForeignInternals.Keys.Order());
        Assert.Equal(["OutputFile"], graph.ForeignInternals["Commands"]);
    }

    [Theory]
    [InlineData("enum B { One }", "class A { int x = (int)B.One; }")]
    [InlineData("interface B;", "class A : B;")]
    [InlineData("class B { public const int One = 1; }", "class A { const int Two = 2 * B.One; }")]
    [InlineData("delegate void B();", "class A { List<B> all; }")]
    [InlineData("static class B { public static int Twice(this int x) => 2 * x; }", "class A { int x = 1.Twice(); }")]
    public void AnyUseOfALaterFolderIsABreach(string used, string user)
    {
        var graph = new FolderGraph("Sample", [("Low/A.cs", user), ("High/B.cs", used)]);

        Assert.StartsWith("Low/A.cs uses", graph.Breaches(["Low", "High"]).First());
        Assert.Empty(graph.Breaches(["High", "Low"]));
    }

    [Theory]
    [InlineData("F/X/A.cs", "F/Y/B.cs", "F/Z/C.cs", 3)]
    [InlineData("F/A.cs", "F/X/B.cs", "F/C.cs", 2)]
    [InlineData("F/X/A.cs", "F/Y/B.cs", "F/X/Deep/C.cs", 2)]
    [InlineData("A.cs", "F/B.cs", "C.cs", 1)]
    [InlineData("F/A.cs", "F/B.cs", "F/C.cs", 0)]
    public void ACycleIsABreachAtAnyDepth(string a, string b, string c, int breaches)
    {
        var graph = new FolderGraph("Sample", [(a, "class A { B b; }"), (b, "class B { C c; }"), (c, "class C : A;")]);

        Assert.Equal(breaches, graph.Breaches(["F", FolderGraph.Root]).Count());
    }

    [Fact]
    public void ANewFolderMustBeGivenItsPlace() =>
        Assert.Equal(
            ["New has no place in the order"], new FolderGraph("Sample", [("New/A.cs", "class A;")]).Breaches(["Old"]));

    private static (string Path, string Text)[] FilesOf(string project)
    {
        string root = Path.Combine(Repository(), "src", project);
        return
        [
            .. from file in Directory.EnumerateFiles(root, "*.cs", SearchOption.AllDirectories)
               let path = Path.GetRelativePath(root, file).Replace('\\', '/')
               where path.Split('/')[0] is not ("bin" or "obj")
               select (path, File.ReadAllText(file)),
        ];
    }

    private static string Repository()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "Espalier.slnx")))
        {
            folder = folder.Parent ?? throw new DirectoryNotFoundException("The tests run outside the repository.");
        }

        return folder.FullName;
    }
}
