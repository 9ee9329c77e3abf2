using Espalier.Numerics;
using Espalier.Runs;

namespace Espalier.Rounded;

/// <summary>What came of merging a loop.</summary>
/// <param name="Cluster">The loop as one cluster. It has no conformers if nothing closes the loop.</param>
/// <param name="Survivors">How many different shapes fit, including those that there was no room for.</param>
internal sealed record Merger(Cluster Cluster, double Survivors);

/// <summary>Makes clusters, and finds their conformers.</summary>
internal sealed class ClusterBuilder(Framework framework, Breadth breadth, SeededRandom random, WorkBudget budget)
{
    private const int WorkPerMerge = 3000;

    /// <summary>The cluster of a vertex and its hinge alone. It has no conformer if they cannot be placed.</summary>
    public Cluster Simplex(int v)
    {
        ReadOnlySpan<int> hinge = framework.Tree.HingeOf(v);
        var cluster = new Cluster(framework, [hinge[2], hinge[1], hinge[0], v]);
        SimplexTorsion torsion = cluster.Torsions[0];
        Vector3D[] placed = framework.TorsionOf(v).Place(framework), points = new Vector3D[placed.Length];
        (points[torsion.A], points[torsion.B], points[torsion.C], points[torsion.D]) =
            (placed[0], placed[1], placed[2], placed[3]);
        if (ClusterRefiner.For(cluster, framework, budget) is ClusterRefiner refiner && refiner.TryAdopt(points))
        {
            cluster.Conformers.Add(new Conformer(points, ChiSquare: 0, refiner.Draw(random)));
        }

        return cluster;
    }

    /// <summary>Merges a loop, or returns null if it is too dense to refine.</summary>
    public Merger? Merge(Loop loop)
    {
        long t0 = budget.Spent;
        budget.Spend(WorkPerMerge);
        var merged = new Cluster(framework, loop.Vertices());
        if (ClusterRefiner.For(merged, framework, budget) is not ClusterRefiner refiner)
        {
            return null;
        }

        var layout = new LoopLayout(loop, merged);
        Merger merger = Close(loop, merged, refiner, layout, 1, t0);
        return merger.Survivors > 0 ? merger : Close(loop, merged, refiner, layout, 25, t0);
    }

    private Merger Close(Loop loop, Cluster merged, ClusterRefiner refiner, LoopLayout layout, double inflation, long t0)
    {
        var linkage = new Linkage(layout, framework, budget) { Inflation = inflation };
        var closure = new LoopClosure(layout, linkage, breadth, budget);
        (long Pose, double Score)[] ranked = closure.Rank();
        long t1 = budget.Spent;
        var shapes = new List<BoundaryShape>();
        double best = double.PositiveInfinity, prior = loop.Clusters.Sum(c => c.Conformers[0].ChiSquare);
        int tried = 0;
        foreach ((long pose, double score) in ranked)
        {
            if (budget.IsExhausted || shapes.Count > Tune.Stop * breadth.MaxConformers || score > best - prior + Tune.Rank * breadth.Window + Tune.B * layout.Closings.Length)
            {
                break;
            }

            tried++;
            Vector3D[] points = linkage.Assemble(pose);
            if (refiner.TryRefine(points, Math.Min(best + breadth.Window, prior + 100 + merged.Bars.Length)) && refiner.MaxResidual <= framework.Tolerance)
            {
                best = Math.Min(best, refiner.ChiSquare);
                Admit(shapes, merged, points, refiner);
            }
        }

        shapes.RemoveAll(shape => shape.Conformer.ChiSquare > best + breadth.Window);
        merged.Conformers.AddRange(shapes.Take(breadth.MaxConformers).Select(shape => shape.Conformer));
        if (Tune.Log > 0 && (budget.Spent - t0 > Tune.Log || shapes.Count == 0))
        {
            Console.Error.WriteLine($"{inflation} {merged.Vertices[0]}-{merged.Vertices[^1]} n={merged.Vertices.Length} cl={loop.Clusters.Length} bits={loop.Log2Choices:F1} clos={layout.Closings.Length} sieved={closure.Sieved} ranked={ranked.Length} first={(ranked.Length > 0 ? ranked[0].Score : -1):F1} tried={tried} surv={shapes.Count} chi={best:F1} prior={prior:F1} dof={merged.Bars.Length - 3 * merged.Vertices.Length + 6} join={(t1 - t0) / 1e6:F1} ref={(budget.Spent - t1) / 1e6:F1}");
        }

        return new Merger(merged, shapes.Count);
    }

    /// <summary>Keeps the shapes in the order of their χ², and only the best of those that agree.</summary>
    private void Admit(List<BoundaryShape> shapes, Cluster cluster, Vector3D[] points, ClusterRefiner refiner)
    {
        int rank = 0;
        for (; rank < shapes.Count && shapes[rank].Conformer.ChiSquare <= refiner.ChiSquare; rank++)
        {
            if (shapes[rank].AgreesWith(points, breadth.Agreement))
            {
                return;
            }
        }

        var shape = new BoundaryShape(cluster, new Conformer(points, refiner.ChiSquare, refiner.Draw(random)));
        shapes.RemoveAll(other =>
            other.Conformer.ChiSquare > refiner.ChiSquare && shape.AgreesWith(other.Conformer.Points, breadth.Agreement));
        shapes.Insert(rank, shape);
    }
}
