using Espalier.Formats;

namespace Espalier.Tests.Library;

public sealed class InstancesTests
{
    private const double Unknown = double.NaN;

    private static readonly Edge[] Kite = [new(0, 1, 3), new(0, 2, 4), new(1, 2, 5), new(1, 3, 6), new(2, 3, 7)];

    [Fact]
    public void EveryFormGivesTheSameEdges()
    {
        double[,] square = { { 0, 3, 4, Unknown }, { 3, 0, 5, 6 }, { 4, 5, 0, Unknown }, { Unknown, 6, 7, 0 } };
        Instance named =
            Instances.FromPairs([("z", "y", 3), ("x", "z", 4), ("y", "x", 5), ("w", "y", 6), ("w", "x", 7)]);

        Assert.Equal(Kite, Instances.FromMatrix(square).Edges.ToArray());
        Assert.Equal(Kite, Instances.FromCondensed([3, 4, Unknown, 5, 6, 7]).Edges.ToArray());
        Assert.Equal(Kite, Instances.FromEdges(4, [.. Kite.Reverse(), .. Kite]).Edges.ToArray());
        Assert.Equal(Kite, named.Edges.ToArray());
        Assert.Equal(["z", "y", "x", "w"], named.Ids);
    }

    [Fact]
    public void VerticesAreCalledByTheirIndices()
    {
        Instance kite = Instances.FromEdges(4, Kite);

        Assert.Equal(["0", "1", "2", "3"], kite.Ids);
        Assert.Equal([-1, 0, 3, -1], ((string[])["-1", "0", "3", "4"]).Select(kite.IndexOf));
    }

    [Fact]
    public void TheDigitsTellTheRounding() =>
        Assert.Equal(0.01, Instances.FromCondensed([3.17, 4.82, 5.09, 6.31, 2.77, 7.43]).Rounding);

    [Fact]
    public void EachSigmaStaysWithItsDistance()
    {
        const double none = double.PositiveInfinity;
        double[,] cells = { { 0, 3, 4, 9 }, { 3.5, 0, 5, 6 }, { Unknown, Unknown, 0, 7 }, { 9, Unknown, Unknown, 0 } };
        double[,] sigmas = { { 0, 30, 40, none }, { 35, 0, 50, 60 }, { 0, 0, 0, 70 }, { none, 0, 0, 0 } };

        Measurement[] readings = Instances.FromMatrix(cells, sigmas: sigmas).Measurements!.Readings;

        Assert.Equal([3, 3.5, 4, 5, 6, 7], readings.Select(reading => reading.Length));
        Assert.All(readings, reading => Assert.Equal(10 * reading.Length, reading.Sigma));
    }

    [Fact]
    public void AFaultIsPlacedByItsPoints()
    {
        Assert.Contains("-4 between b and c", Refusal(() => Instances.FromPairs([("a", "b", 3), ("b", "c", -4)])));
        Assert.Contains("between 0 and 2", Refusal(() => Instances.FromCondensed([3, 4, 5], sigmas: [1, 0, 1])));
        Assert.Contains("an interval", Refusal(() => Instances.FromEdges(2, [new(0, 1, 3, 4)], sigmas: [1])));
        Assert.Contains("row 3 joins 1 and 3", Refusal(() => Instances.FromEdges(3, Kite)));
        Assert.Throws<ArgumentException>(() => Instances.FromMatrix(new double[2, 8]));

        static string Refusal(Func<Instance> make) => Assert.Throws<InputException>(make).Message;
    }
}
