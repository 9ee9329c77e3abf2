using Espalier.Generation;
using Espalier.Theory;

namespace Espalier.Tests.Theory;

public sealed class WidthTests
{
    private static readonly Specimen[] Specimens = [.. Specimen.Many(4), .. Specimen.Many(12, longestSpan: 3)];

    [Fact]
    public void ThePredictedWidthsAreThoseThatTheSearchWalks() => Assert.All(Specimens, s =>
    {
        Assert.Equal(s.Widths, TreeOf(s).Log2Widths.Select(log2 => 1L << log2));
        Assert.Equal(s.Widths.Sum(), TreeOf(s).Nodes);
    });

    [Fact]
    public void APruningEdgeAtEachVertexKeepsTheWidthConstant() => Assert.All(Specimens, s =>
    {
        int v0 = MinV0(s, v0 => After(v0, s).All(s.HasPruningEdgeAt));
        Assert.Equal(v0, TreeOf(s).Cases.ConstantWidth);
        Assert.InRange(s.Widths.Max(), 1, 1L << (v0 - s.K));
    });

    [Fact]
    public void SeveralPruningEdgesAtAVertexDoAsWellAsOne()
    {
        var s = new Specimen(3, 8, seed: 1, (1, 5), (1, 6), (2, 6), (1, 7), (2, 7), (3, 7), (2, 8), (4, 8));
        Assert.Equal(4, TreeOf(s).Cases.ConstantWidth);
        Assert.Equal(2, s.Widths.Max());
    }

    [Fact]
    public void TheHypothesisOnPrecededRunsIsCheckedAsPrinted() => Assert.All(Specimens, s => Assert.Equal(
        MinV0(s, v0 => RunsAfter(v0, s).All(run =>
            s.Pruning.Any(edge => edge.V == run.First - 1 && edge.V - edge.U >= run.Last - run.First + 1))),
        TreeOf(s).Cases.PrecededRuns));

    [Fact]
    public void PrecededRunsDoNotGiveThePrintedBound()
    {
        var s = new Specimen(3, 7, seed: 1, (1, 5), (3, 7));
        Assert.Equal(4, TreeOf(s).Cases.PrecededRuns);
        Assert.Equal([1, 1, 1, 2, 2, 4, 4], s.Widths);
    }

    [Fact]
    public void CoveredRunsBoundTheWidth() => Assert.All(Specimens, s =>
    {
        int v0 = MinV0(s, v0 => RunsAfter(v0, s).All(run =>
            s.Pruning.Any(edge => edge.V == run.Last + 1 && edge.U + s.K < run.First)));
        int longest = RunsAfter(v0, s).Select(run => run.Last - run.First + 1).DefaultIfEmpty().Max();
        Assert.Equal((v0, longest), (TreeOf(s).Cases.CoveredRuns, TreeOf(s).Cases.LongestCoveredRun));
        Assert.InRange(s.Widths.Max(), 1, 1L << (v0 - s.K + longest));
    });

    [Fact]
    public void SparingThePowersOfTwoKeepsTheWidthLinear()
    {
        Assert.All(Specimens, s =>
        {
            int v0 = MinV0(s, v0 => After(v0, s).All(v => int.IsPow2(v) || s.HasPruningEdgeAt(v)));
            Assert.Equal(v0, TreeOf(s).Cases.LinearWidth);
            Assert.InRange(s.Widths.Max(), 1, (1L << v0) * s.N);
        });
        Instance chain = new ChainRecipe(130) { Pruning = ChainPruning.Linear }.Generate().Instance;
        IReadOnlyList<long> widths = Specimen.Search(chain).Result.NodesPerLevel!;
        Assert.All([8, 16, 32, 64, 128], level => Assert.Equal(level / 2, widths[level - 1]));
    }

    [Fact]
    public void MeasuringASuggestedPairLeavesThePromisedSolutions() => Assert.All(Specimens, s =>
    {
        List<SuggestedPair> pairs = TreeOf(s).SuggestPairs();
        Assert.Equal(2, s.Solutions.Count >> pairs.FirstOrDefault().Covered);
        Assert.All(pairs, pair => Assert.Equal(
            s.Solutions.Count >> pair.Covered,
            s.Solutions.Count(x => Math.Abs(x.Distance(pair.U, pair.V) - s.Truth.Distance(pair.U, pair.V)) < 1e-8)));
    });

    [Fact]
    public void TheWidestStretchHoldsTheWidestLevel() => Assert.All(Specimens, s =>
    {
        (int first, int last, int log2Width) = TreeOf(s).FindWidestStretches()[0];
        Assert.Equal(s.Widths.Max(), 1L << log2Width);
        Assert.Equal(s.Widths.Max(), s.Widths.Take(first..(last + 1)).Max());
    });

    private static TreeShape TreeOf(Specimen s) => Analysis.Of(s.Instance).Tree!;

    private static int MinV0(Specimen s, Func<int, bool> holds) => After(s.K, s).First(holds);

    private static IEnumerable<int> After(int level, Specimen s) => Enumerable.Range(level + 1, s.N - level);

    private static IEnumerable<(int First, int Last)> RunsAfter(int v0, Specimen s) =>
        from first in After(v0, s)
        where !s.HasPruningEdgeAt(first) && (first == v0 + 1 || s.HasPruningEdgeAt(first - 1))
        select (first, After(first - 1, s).TakeWhile(v => !s.HasPruningEdgeAt(v)).Last());
}
