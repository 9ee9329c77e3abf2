using System.Text.Json;
using Espalier.Formats;

namespace Espalier.Tests.Theory;

public sealed class AnalyzeCommandTests : IDisposable
{
    private readonly Sandbox box = new();

    public void Dispose() => box.Dispose();

    [Fact]
    public void JsonHasTheFiguresOfADmdgpOrder()
    {
        JsonElement json = Sandbox.Espalier("analyze", Write("a.txt", (1, 5), (3, 9)), "--json").Json;
        Assert.Equal("dmdgp", json.GetProperty("order").GetString());
        Assert.Equal("[4,6,10]", $"{json.GetProperty("symmetry_vertices")}");
        Assert.Equal("[0,0,0,1,1,2,3,4,2,3]", $"{json.GetProperty("log2_widths")}");
        Assert.Equal("47", json.GetProperty("nodes").GetString());
        Assert.StartsWith("""{"size":3,"i":"3","j":"9",""", $"{json.GetProperty("hardest_step")}");
        Assert.Equal("""[{"i":"2","j":"10","log2_solutions":1}]""", $"{json.GetProperty("suggested_pairs")}");
    }

    [Fact]
    public void TheWordsStateTheirAssumptionAndNoFalseBound()
    {
        string words = Sandbox.Espalier("analyze", Write("a.txt", (1, 5), (3, 7), (4, 8), (5, 9), (6, 10))).Output;
        Assert.Contains("4 solutions", words);
        Assert.Contains("assume a generic YES instance", words);
        Assert.Contains("holds from v0 = 4: its hypothesis only", words);
    }

    [Theory]
    [InlineData("1 2 3\n1 3 4\n2 3 5\n1 4 5\n2 4 4\n", "ddgp", "no distance between 3 and 4", 2)]
    [InlineData("1 3 4\n1 4 5\n3 4 3\n2 3 5\n2 4 4\n", "reordered", "no distance between 1 and 2", 2)]
    [InlineData("1 2 3\n1 3 4\n2 3 5\n3 9 1\n", "none", "vertex 9 has fewer than 2 distances", null)]
    [InlineData("1 2 0\n1 3 4\n2 3 4\n", "ddgp", "the simplex of 1 and 2 is degenerate", 1)]
    public void OtherOrdersAreNamedAndCountedIfRigid(string distances, string order, string reason, int? log2)
    {
        string path = box.Write("other.txt", "i j d\n" + distances);
        JsonElement json = Sandbox.Espalier("analyze", path, "--dim", 2, "--json").Json;
        Assert.Equal(order, json.GetProperty("order").GetString());
        Assert.Equal(log2, json.TryGetProperty("log2_solutions", out JsonElement count) ? count.GetInt32() : null);
        Assert.Contains(reason, Sandbox.Espalier("analyze", path, "--dim", 2).Output);
    }

    [Fact]
    public void SeveralFilesGiveOneTable()
    {
        string dense = Write("dense.txt", [.. Enumerable.Range(1, 6).Select(u => (u, u + 4))]);
        string free = Write("free.txt");
        string[] lines = Sandbox.Espalier("analyze", dense, free).Output.Split('\n');
        Assert.Matches(@"dense.txt +10 +30 +dmdgp +2 +2 +17 +1 +4 +4 +4 +4$", lines[1]);
        Assert.Matches(@"free.txt +10 +24 +dmdgp +128 +128 +257 +0 +10 +10 +10 +10$", lines[2]);
        Assert.Equal(2, Sandbox.Espalier("analyze", dense, free, "--json").Json.GetProperty("files").GetArrayLength());
    }

    private string Write(string name, params (int, int)[] pruning)
    {
        DistanceWriter.Write(box.PathOf(name), new Specimen(3, 10, seed: 1, pruning).Instance);
        return box.PathOf(name);
    }
}
