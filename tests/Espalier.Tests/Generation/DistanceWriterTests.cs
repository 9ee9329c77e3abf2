using Espalier.Formats;
using Espalier.Numerics;

namespace Espalier.Tests.Generation;

public sealed class DistanceWriterTests
{
    private static readonly string[] Names = ["CA", "O5'", "two words", "a,b", "\"q\"", "#1", "<b>", "é", "x;y"];

    [Theory]
    [InlineData("d.txt")]
    [InlineData("d.csv")]
    [InlineData("d.nmr.gz")]
    public void WhatIsWrittenIsReadBack(string name)
    {
        using var box = new Sandbox();
        for (int seed = 0; seed < 120; seed++)
        {
            Instance instance = RandomInstance(seed);
            DistanceWriter.Write(box.PathOf(name), instance);
            Instance read = DistanceFile.Read(box.PathOf(name));
            Assert.Equal(instance.Edges.ToArray(), read.Edges.ToArray());
            Assert.Equal(instance.Ids, read.Ids);
            Assert.Equal(instance.Labels, read.Labels);
        }
    }

    [Fact]
    public void RoundedDistancesKeepTheirDecimals()
    {
        using var stream = new MemoryStream();
        DistanceWriter.Write(stream, new Instance(1, 2, [new Edge(0, 1, 1.459)], rounding: 1e-3));
        Assert.Equal("# i j distance\n1 2 1.459\n"u8, stream.ToArray());
    }

    private static Instance RandomInstance(int seed)
    {
        var random = new SeededRandom(seed);
        int n = random.Next(2, 8), labelling = seed % 3;
        IEnumerable<Edge> edges =
            from v in Enumerable.Range(0, n)
            from u in Enumerable.Range(0, v)
            let length = random.NextUniform(0.1, 9)
            select new Edge(u, v, length, seed % 2 == 0 ? length : u == 1 ? double.PositiveInfinity : length + 1);
        IEnumerable<VertexLabel> labels =
            Enumerable.Range(0, n).Select(v => new VertexLabel(Name(), Name(), labelling == 2 ? $"{v / 2}A" : ""));
        return new Instance(3, n, edges, labels: labelling == 0 ? null : labels);

        string Name() => Names[random.Next(Names.Length)];
    }
}
