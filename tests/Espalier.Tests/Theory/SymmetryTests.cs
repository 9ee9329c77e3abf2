using System.Numerics;
using Espalier.Generation;
using Espalier.Theory;
using static Espalier.Theory.Discretization;

namespace Espalier.Tests.Theory;

public sealed class SymmetryTests
{
    private static readonly Specimen[] Unpruned = [.. Specimen.Many(0)];
    private static readonly Specimen[] Pruned = [.. Specimen.Many(3)];

    [Fact]
    public void EachChiralityGivesTheEmbeddingThatTheSearchFinds() => Assert.All(Unpruned, s =>
    {
        Assert.Equal(1 << (s.N - s.K), s.Solutions.DistinctBy(Specimen.SignsOf).Count());
        Assert.All(s.Solutions, x => Assert.True(Specimen.AreSame(x, Embed(s.Instance, Chirality.Of(x)))));
    });

    [Fact]
    public void APairTakesTwoToTheCoveredManyLengths() => Assert.All(Unpruned, s =>
    {
        foreach ((int u, int v) in new[] { (0, s.N - 1), (1, s.K + 3), (2, 2 + s.K) })
        {
            double[] found = [.. s.Solutions.Select(x => x.Distance(u, v)).Order()];
            double[] distinct = [.. found.Where((length, i) => i == 0 || length - found[i - 1] > 1e-9)];
            Assert.Equal(1 << (v - u - s.K), distinct.Length);
            Assert.Equal(distinct, Lengths(s.Instance, u, v), (a, b) => Math.Abs(a - b) < 1e-7);
        }
    });

    [Fact]
    public void ALengthChangesUnderExactlyTheReflectionsThatItCovers() => Assert.All(Unpruned, s =>
    {
        (int u, int v) = (1, s.N - 2);
        for (int w = s.K; w < s.N; w++)
        {
            bool changes = Math.Abs(Reflect(s.Truth, w).Distance(u, v) - s.Truth.Distance(u, v)) > 1e-9;
            Assert.Equal(u + s.K < w && w <= v, changes);
        }
    });

    [Fact]
    public void ReflectionsCommute() => Assert.All(Unpruned, s =>
    {
        foreach ((int u, int v) in from v in Branching(s) from u in Branching(s) where u < v select (u, v))
        {
            Assert.True(Specimen.AreSame(Reflect(Reflect(s.Truth, u), v), Reflect(Reflect(s.Truth, v), u)));
        }
    });

    [Fact]
    public void ReflectionsAreInvolutionsAndNotIdempotent() => Assert.All(Unpruned, s => Assert.All(Branching(s), v =>
    {
        Embedding once = Reflect(s.Truth, v), twice = Reflect(once, v);
        Assert.True(Specimen.AreSame(s.Truth, twice));
        Assert.False(Specimen.AreSame(once, twice));
    }));

    [Fact]
    public void AReflectionFlipsTheChiralityFromItsVertexOn() => Assert.All(Unpruned, s => Assert.All(Branching(s), v =>
    {
        Chirality before = Chirality.Of(s.Truth), after = Chirality.Of(Reflect(s.Truth, v));
        Assert.All(Enumerable.Range(0, s.N), w => Assert.Equal(w < v ? before[w] : -before[w], after[w]));
    }));

    [Fact]
    public void TheDiscretizationGroupReachesEveryEmbeddingOnce() => Assert.All(Unpruned, s =>
    {
        var group = ReflectionGroup.OfDiscretization(s.Instance);
        Assert.Equal(BigInteger.Pow(2, s.N - s.K), group.Order);
        Specimen.AssertSameSet(s.Solutions, group.Orbit(s.Solutions[^1]));
    });

    [Fact]
    public void ThePruningGroupIsTransitiveOnTheSolutions() => Assert.All(Pruned, s =>
        Specimen.AssertSameSet(s.Solutions, ReflectionGroup.OfPruning(s.Instance).Orbit(s.Solutions[^1])));

    [Fact]
    public void TheNumberOfSolutionsIsThePredictedPowerOfTwo() => Assert.All(Pruned, s =>
    {
        Assert.True(int.IsPow2(s.Solutions.Count));
        Assert.Equal(s.Solutions.Count, Analysis.Of(s.Instance).Tree!.Solutions);
    });

    [Fact]
    public void AnEdgeDoesNotCoverTheReflectionAtUPlusK()
    {
        // As printed, {2, 7} would exclude g₅, and leave two solutions.
        var s = new Specimen(3, 7, seed: 1, (2, 7));
        Assert.Equal(4, s.Solutions.Count);
        Assert.Equal([3, 4], ReflectionGroup.OfPruning(s.Instance).Generators);
    }

    [Fact]
    public void TheJthImageIsTheJthOfTheOrbit() => Assert.All(Pruned, s =>
    {
        var group = ReflectionGroup.OfPruning(s.Instance);
        Assert.All(group.Orbit(s.Truth), (x, j) => Assert.True(Specimen.AreSame(x, group.Image(s.Truth, j))));
    });

    [Fact]
    public void AnyOfTwoToThe200SolutionsIsReachedDirectly()
    {
        GeneratedInstance chain = new ChainRecipe(203) { Pruning = ChainPruning.None }.Generate();
        var group = ReflectionGroup.OfPruning(chain.Instance);
        Assert.Equal(BigInteger.Pow(2, 200), group.Order);
        Embedding image = group.Image(chain.Truth, BigInteger.Pow(2, 150) + 1);
        Assert.True(Specimen.AreSame(Reflect(Reflect(chain.Truth, 202 - 150), 202), image));
        Assert.InRange(Verifier.Check(chain.Instance, group.RandomImage(chain.Truth, seed: 5)).MaxError, 0, 1e-10);
    }

    [Fact]
    public void RandomImagesAreUniform()
    {
        var s = new Specimen(3, 6, seed: 1);
        var group = ReflectionGroup.OfPruning(s.Instance);
        int[] counts =
        [
            .. Enumerable.Range(0, 4000).CountBy(seed => Specimen.SignsOf(group.RandomImage(s.Truth, seed)))
                .Select(entry => entry.Value),
        ];
        Assert.Equal(8, counts.Length);
        Assert.All(counts, count => Assert.InRange(count, 420, 580));
    }

    [Fact]
    public void OtherOrdersAndForeignSignsAreRefused()
    {
        var path = new Instance(2, 3, [new Edge(0, 1, 1), new Edge(1, 2, 1)]);
        Assert.Throws<ArgumentException>(() => ReflectionGroup.OfPruning(path));
        Assert.Throws<ArgumentException>(() => Embed(path, Chirality.Parse("+++")));
        Assert.Throws<ArgumentException>(() => Embed(new Specimen(2, 4, 1).Instance, Chirality.Parse("+-++")));
    }

    private static IEnumerable<int> Branching(Specimen s) => Enumerable.Range(s.K, s.N - s.K);
}
