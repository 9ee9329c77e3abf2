using Espalier.Formats;
using Espalier.Numerics;

namespace Espalier.Tests.Formats;

public sealed class LargeListTests
{
    [Theory]
    [InlineData(100)]
    [InlineData(6000)]
    [InlineData(87_380)]
    [InlineData(87_381)]
    [InlineData(174_762)]
    public void ThereIsRoomForAllThatIsAskedFor(int length) =>
        Assert.InRange(HugePages.Allocate<Edge>(length).Count, length, length + HugePages.PageBytes / 24 + 1);

    /// <summary>A gzipped file hides its size, so its rows outgrow their first array, and then a huge page.</summary>
    [Theory]
    [InlineData("d.txt")]
    [InlineData("d.txt.gz")]
    public void ALargeListOutlivesACompactingCollection(string name)
    {
        using var box = new Sandbox();
        Instance instance = Planted.Dmdgp(Planted.Chain(40_000, new SeededRandom(1)));
        DistanceWriter.Write(box.PathOf(name), instance);

        Instance read = DistanceFile.Read(box.PathOf(name));
        GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);

        Assert.True(instance.Edges.SequenceEqual(read.Edges));
    }
}
