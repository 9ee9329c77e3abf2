using Espalier.Geometry;
using Espalier.Numerics;

namespace Espalier.Tests.Geometry;

public sealed class TrilaterationTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(7)]
    public void OneSideIsThePlantedPointAndTheOtherMeetsJustTheReferences(int k)
    {
        int v = k + 5;
        Embedding x = Planted.Cloud(v + 1, k, new SeededRandom(k));
        Edge[] edges = [.. Enumerable.Range(0, v).Select(u => new Edge(u, v, x.Distance(u, v)))];
        var trilateration = new Trilateration(k, instance: null, CancellationToken.None);

        Assert.True(trilateration.TryIntersect(edges, x.Coordinates, out double height));

        Edge[] references = [.. trilateration.References];
        Edge[][] met = [.. new[] { MetAt(height), MetAt(-height) }.OrderBy(side => side.Length)];
        Assert.Equal(edges.MinBy(edge => edge.Lower), references[0]);
        Assert.Equal(references.OrderBy(edge => edge.U), met[0]);
        Assert.Equal(edges, met[1]);

        Edge[] MetAt(double signedHeight)
        {
            var point = new double[k];
            trilateration.Lift(signedHeight, point);
            return [.. edges.Where(edge => Math.Abs(new SpaceK(k).Distance(point, x[edge.U]) - edge.Lower) < 1e-9)];
        }
    }

    [Fact]
    public void NeighboursInLineSpanNoPlane()
    {
        var x = new Embedding(3, [0, 0, 0, 1, 1, 1, 3, 3, 3, -2, -2, -2, 1, 0, 5]);
        Edge[] edges = [.. Enumerable.Range(0, 4).Select(u => new Edge(u, 4, x.Distance(u, 4)))];

        Assert.False(new Trilateration(3, null, CancellationToken.None).TryIntersect(edges, x.Coordinates, out _));
    }
}
