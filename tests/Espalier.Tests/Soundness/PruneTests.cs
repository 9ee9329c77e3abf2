using Espalier.Exact.Proof;
using Espalier.Exact.Reflections;
using Espalier.Geometry;
using Espalier.Numerics;
using Espalier.Rigidity;
using Espalier.Runs;
using Espalier.Theory;
using Espalier.Verification;

namespace Espalier.Tests.Soundness;

/// <summary>
/// Each way of ruling a branch out is tried on the branch of a planted solution, which it must never do.
/// </summary>
public class PruneTests
{
    [Fact]
    public void TheTruthLiesWithinTheBoundsOfItsSimplices() => Awkward.Any.Holds(3000, recipe =>
    {
        (Embedding truth, Instance instance) = recipe.Plant();
        int k = instance.Dimension;
        var errors = new SimplexErrors(k + 1);
        for (int v = k; v < instance.VertexCount; v++)
        {
            int[] corners = [.. instance.EdgesEndingAt(v).ToArray().TakeLast(k).Select(edge => edge.U), v];
            if (corners.Length > 1 && SimplexOf(instance, corners) is Simplex given
                && errors.TryBound(given, recipe.Tolerance))
            {
                Instance exact = Planted.Of(truth, Planted.Pairs(truth.VertexCount));
                ReadOnlySpan<double> real = SimplexOf(exact, corners)![corners.Length - 1];
                (double min, double max) = errors.HeightRange(corners.Length - 1);
                Assert.False(errors.IsImpossible);
                Assert.InRange(real[^1], min, max);
                for (int axis = 0; axis < real.Length - 1; axis++)
                {
                    double error = Math.Abs(real[axis] - given[corners.Length - 1][axis]);
                    Assert.InRange(error, 0, errors.CoordinateError(axis));
                }
            }
        }
    });

    [Fact]
    public void NoEdgeOfAnyTreePrunesTheTruth() => Awkward.Any.Holds(6000, recipe =>
    {
        (Embedding planted, Instance given) = recipe.Plant();
        var whole = new SearchContext(given, recipe.Options, null);
        foreach (Arrangement? arrangement in new[] { whole.Arranger.Chain(default), whole.Arranger.Clusters(default) })
        {
            if (arrangement is not null)
            {
                AssertNotPruned(whole.Arranged(arrangement), arrangement.Tree, arrangement.Arrange(planted));
            }
        }
    });

    [Fact]
    public void NoContradictionIsFoundWhereThereIsASolution() => Awkward.Any.Holds(1500, recipe =>
    {
        (Embedding truth, Instance instance) = recipe.Plant();
        Anchor[] anchors =
            [new(0, truth[0].ToArray()), new(truth.VertexCount - 1, truth[truth.VertexCount - 1].ToArray())];
        for (int v = 0; v < instance.VertexCount; v++)
        {
            Assert.Null(new Contradictions(instance, anchors, recipe.Tolerance).Find(v, default));
        }
    });

    /// <summary>
    /// The simplex of some vertices, or null if a distance is missing or all but the last are degenerate.
    /// </summary>
    private static Simplex? SimplexOf(Instance instance, int[] corners)
    {
        var simplex = new Simplex(corners.Length);
        return corners.All(v => simplex.TryAdd(instance, v, corners) && (simplex.IsProper || v == corners[^1]))
            ? simplex
            : null;
    }

    private static void AssertNotPruned(SearchContext context, HingeTree tree, double[] truth)
    {
        Instance instance = context.Instance;
        if (SimplexTree.Build(instance, tree, context.Tolerances, context.Resolution, default) is not { } simplices)
        {
            return;
        }

        // A nearly flat vertex stands for both its sides, so the branch takes the wrong one there.
        var bounds = new ErrorBounds(simplices, context.Tolerances, default);
        var conformation = Place(simplices, v => SideOf(v, tree, truth) * (bounds.IsNearlyFlat(v) ? -1 : 1));
        double[] branch = conformation.ToCoordinates();
        var proof = new SimplexProof(bounds, context, new Ledger(context)) { Sides = conformation.Sides };
        Assert.Null(bounds.ImpossibleVertex);
        foreach (Edge edge in instance.Edges.ToArray().Where(edge => edge.V >= instance.Dimension))
        {
            double violation = edge.Violation(Embedding.Adopt(instance.Dimension, branch).Distance(edge.U, edge.V));
            if (!tree.HingeOf(edge.V).Contains(edge.U))
            {
                Assert.True(bounds.Grade(edge, violation) != Feasibility.Infeasible, $"The bounds prune at {edge}.");
                Assert.True(proof.Pursues(branch, [edge]), $"The enclosure prunes at {edge}.");
            }
        }

        var random = new SeededRandom(1);
        Assert.False(proof.RefutesLeaf(branch, [.. instance.Edges.ToArray().Select(_ => random.NextGaussian())]));
    }

    private static int SideOf(int v, HingeTree tree, double[] points) =>
        Orientation.Of(points.AsSpan(v * tree.Dimension), tree.HingeOf(v), points);

    private static Conformation<SpaceK> Place(SimplexTree simplices, Func<int, int> sideOf)
    {
        HingeTree tree = simplices.Tree;
        var schedule = Schedule.Generic(simplices.Instance, tree);
        var conformation = new Conformation<SpaceK>(new SpaceK(tree.Dimension), simplices, schedule);
        for (int v = tree.Dimension; v < tree.VertexCount; v++)
        {
            double[] points = conformation.ToCoordinates();
            int side = conformation.Sides?.Invoke(v) ?? SideOf(v, tree, points);
            conformation.Set([v], side * sideOf(v) < 0 ? 1UL : 0);
        }

        return conformation;
    }
}
