using Espalier.Heuristic;
using Espalier.Numerics;
using Espalier.Rigidity;
using Espalier.Rounded;
using Espalier.Runs;

namespace Espalier.Tests.Rounded;

public sealed class ClusterMergingTests
{
    [Theory]
    [InlineData(1, 1e-2, 1)]
    [InlineData(2, 1e-3, 1)]
    [InlineData(3, 1e-6, 1)]
    [InlineData(2, 1e-4, 0.1)]
    [InlineData(2, 1e-13, 1e-10)]
    public void FindsAPlantedBackboneInAnyUnit(int seed, double rounding, double unit)
    {
        Embedding chain = Backbone(120, seed);
        var truth = new Embedding(3, [.. chain.Coordinates.ToArray().Select(x => x * unit)]);
        Instance instance = Round(Planted.Dmdgp(truth, Planted.Within(truth, 5.5 * unit)), rounding);

        Embedding found = AssertSolves(instance, Merge(instance));

        Assert.InRange(Planted.Distortion(found, truth), 0, 5 * Math.Sqrt(rounding * unit));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void ClosesALongLoopWithAFewDistances(int seed)
    {
        // No one of these distances could decide two dozen reflections.
        Embedding truth = Planted.Chain(30, new SeededRandom(seed));
        Instance instance = Round(Planted.Dmdgp(truth, (0, 25), (1, 26), (0, 27), (2, 28), (1, 29), (0, 29)), 1e-4);

        Embedding found = AssertSolves(instance, Merge(instance));

        Assert.InRange(Planted.Distortion(found, truth), 0, 0.1);
    }

    [Theory]
    [InlineData(1, 12)]
    [InlineData(2, 12)]
    [InlineData(3, 40)]
    [InlineData(4, 40)]
    [InlineData(5, 150)]
    public void SolvesABranchedTreeInAnotherOrder(int seed, int extra)
    {
        var random = new SeededRandom(seed);
        (Embedding truth, HingeTree tree) = Branched(50, random);
        IEnumerable<(int, int)> pairs = Planted.Pairs(50)
            .Where(pair => pair.V < 3 || tree.HingeOf(pair.V).Contains(pair.U))
            .Concat(Planted.Pairs(50).OrderBy(_ => random.Next()).Take(extra));
        int[] shuffle = [.. Enumerable.Range(0, 50).OrderBy(_ => random.Next())];
        Instance shuffled = Round(Planted.Of(truth, pairs), 1e-4).Reordered(shuffle);
        int[] order = [.. Enumerable.Range(0, 50).Select(v => shuffle.IndexOf(v))];
        SearchContext context = ContextOf(shuffled).Reordered(order);

        AssertSolves(shuffled, ClusterMerging.For(context, tree)!.Solve());
    }

    [Theory]
    [InlineData(180, true)]
    [InlineData(120, false)]
    public void NamesTheVerticesOfASecondFold(double torsion, bool isAmbiguous)
    {
        // Only d(19, 23) spans the hinge 20–21–22, and a flat torsion puts 19 in that hinge's plane.
        var random = new SeededRandom(1);
        Embedding truth = Planted.Chain(
            [.. Enumerable.Range(3, 27).Select(v => v == 22 ? torsion : random.NextUniform(50, 130))], random);
        IEnumerable<(int, int)> rigid =
            Planted.Pairs(30).Where(pair => pair.V - pair.U <= 6 && (pair.V <= 22 || pair.U >= 20));
        Instance instance = Round(Planted.Dmdgp(truth, rigid.Append((19, 23))), 1e-3);
        SearchContext context = ContextOf(instance);

        SearchReport report = HeuristicSearch.Run(
            context, new(Ending.Declined), For(instance), _ => throw new InvalidOperationException());

        Assert.Equal(1, context.Sink.Count);
        Assert.Equal(isAmbiguous ? 1 : 0, report.Ambiguous.Count);
        Assert.Equal(isAmbiguous, report.Remark is not null);
        Assert.All(report.Ambiguous, group => Assert.InRange(group.Count, 4, 7));
        Assert.All(report.Ambiguous.SelectMany(group => group.Vertices), v => Assert.InRange(v, 23, 29));
    }

    [Fact]
    public void MeetsAnchors()
    {
        Embedding truth = Backbone(40, seed: 4);
        Instance instance = Round(Planted.Dmdgp(truth, Planted.Within(truth, 5.5)), 1e-3);
        Anchor[] anchors = [.. Enumerable.Range(0, 4).Select(i => new Anchor(13 * i, truth[13 * i].ToArray()))];

        Embedding found = AssertSolves(instance, Merge(instance, new SolverOptions { Anchors = anchors }));

        Assert.Equal(truth.Coordinates.ToArray(), found.Coordinates.ToArray(), (a, b) => Math.Abs(a - b) < 0.1);
    }

    [Fact]
    public void FindsNothingWhereADistanceIsWrong()
    {
        Embedding truth = Backbone(40, seed: 5);
        Instance instance = Planted.Dmdgp(truth, Planted.Within(truth, 6))
            .WithLength(0, 39, truth.Distance(0, 39) + 30);

        Assert.Null(Merge(Round(instance, 1e-3)));
    }

    [Fact]
    public void DeclinesWhatDoesNotSuitIt()
    {
        var random = new SeededRandom(6);
        Instance chain = Planted.Dmdgp(Planted.Chain(10, random));
        var line = new Embedding(3, [0, 0, 0, 1.1, 0, 0, 2.3, 0, 0, 3, 1, 1, 4, 0, 2]);

        Assert.Null(For(chain));
        Assert.Null(For(Round(chain, 1e-3), new SolverOptions { Tolerance = 1e-4 }));
        Assert.Null(For(Round(Planted.Dmdgp(Planted.Cloud(10, 2, random)), 1e-3)));
        Assert.Null(For(Round(Planted.Of(Planted.Cloud(100, 3, random), Planted.Pairs(100)), 1e-3)));
        Assert.Null(Merge(Round(Planted.Dmdgp(line), 1e-3)));
    }

    [Fact]
    public void StopsWhenCancelled()
    {
        Instance instance = Round(Planted.Dmdgp(Backbone(40, seed: 7), (0, 39)), 1e-3);
        SearchContext context = ContextOf(instance) with { Stop = new CancellationToken(canceled: true) };

        Assert.Throws<OperationCanceledException>(ClusterMerging.For(context, HingeTree.Path(3, 40))!.Solve);
    }

    /// <summary>A chain in which every third torsion is nearly flat, as a peptide bond is.</summary>
    private static Embedding Backbone(int count, int seed)
    {
        var random = new SeededRandom(seed);
        return Planted.Chain([.. Enumerable.Range(3, count - 3).Select(TorsionOf)], random);

        double TorsionOf(int v) =>
            v % 3 == 0 ? 180 + 4 * random.NextGaussian() : random.NextUniform(40, 120) * (2 * random.Next(2) - 1);
    }

    /// <summary>Each vertex stands well above one of the latest faces, so that siblings often share a hinge.</summary>
    private static (Embedding Truth, HingeTree Tree) Branched(int count, SeededRandom random)
    {
        List<Vector3D> points = [default, new(1.5, 0, 0), new(0.6, 1.3, 0)];
        List<int[]> faces = [[2, 1, 0]];
        List<int> hinges = [.. new int[9]];
        for (int v = 3; v < count; v++)
        {
            int[] face = faces[^(1 + random.Next(Math.Min(faces.Count, 7)))];
            (Vector3D a, Vector3D b, Vector3D c) = (points[face[0]], points[face[1]], points[face[2]]);
            double height = random.NextUniform(0.9, 1.6) * (2 * random.Next(2) - 1);
            Vector3D foot = 1.0 / 3 * (a + b + c) + 0.2 * random.NextGaussian() * (b - a);
            points.Add(foot + height * (b - a).Cross(c - a).Normalized());
            hinges.AddRange(face);
            faces.AddRange([v, face[0], face[1]], [v, face[0], face[2]], [v, face[1], face[2]]);
        }

        return (new Embedding(3, ClusterAssembly.Flatten([.. points])), new HingeTree(3, [.. hinges]));
    }

    private static Instance Round(Instance exact, double rounding) => new(
        exact.Dimension,
        exact.VertexCount,
        exact.Edges.ToArray().Select(edge => new Edge(edge.U, edge.V, Math.Round(edge.Lower / rounding) * rounding)),
        rounding: rounding);

    private static SearchContext ContextOf(Instance instance, SolverOptions? options = null) =>
        new(instance, options ?? new SolverOptions(), onSolution: null);

    private static ClusterMerging? For(Instance instance, SolverOptions? options = null) =>
        ClusterMerging.For(ContextOf(instance, options), HingeTree.Path(instance.Dimension, instance.VertexCount));

    private static RoundedSolution? Merge(Instance instance, SolverOptions? options = null) =>
        For(instance, options)!.Solve();

    private static Embedding AssertSolves(Instance instance, RoundedSolution? merged)
    {
        Assert.NotNull(merged);
        Embedding found = merged.Solution.Embedding;
        Assert.All(
            instance.Edges.ToArray(),
            edge => Assert.Equal(edge.Lower, found.Distance(edge.U, edge.V), 2 * instance.Rounding));
        return found;
    }
}
