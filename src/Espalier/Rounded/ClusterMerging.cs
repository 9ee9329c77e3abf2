using Espalier.Exact.Polishing;
using Espalier.Numerics;
using Espalier.Rigidity;
using Espalier.Runs;
using Espalier.Verification;

namespace Espalier.Rounded;

/// <summary>A solution of rounded distances, and the groups of its vertices that were seen to have another place.</summary>
internal sealed record RoundedSolution(VerifiedSolution Solution, IReadOnlyList<AmbiguousGroup> Ambiguous);

/// <summary>Solves rounded distances.</summary>
internal sealed class ClusterMerging(SearchContext context, Framework framework, WorkBudget budget)
{
    private const int MaxPasses = 4;
    private const long MaxWork = 2_000_000_000;

    public static RoundedSolution? Solve(SearchContext context, HingeTree tree)
    {
        if (tree.Dimension != Framework.K || tree.VertexCount <= Framework.K || context.Instance.Rounding == 0 || !tree.IsKTree
            || Framework.Of(context, tree) is not Framework framework)
        {
            return null;
        }

        var budget = new WorkBudget((long)(MaxWork * Tune.Work), context.Stop);
        var search = new ClusterMerging(context, framework, budget);
        Breadth breadth = Breadth.First;
        var clock = System.Diagnostics.Stopwatch.StartNew();
        for (int pass = 0; pass < MaxPasses && !budget.IsExhausted; pass++, breadth = breadth.Widened())
        {
            var builder = new Pass(framework, breadth, new SeededRandom(context.Options.Seed, pass), budget);
            if (search.MergeAll(builder) is Cluster[] clusters && search.Assemble(clusters) is VerifiedSolution solution)
            {
                if (Tune.Log > 0) { Console.Error.WriteLine($"DONE pass={pass} work={budget.Spent / 1e6:F0} ms={clock.ElapsedMilliseconds}"); }
                return new RoundedSolution(solution, []);
            }
        }

        if (Tune.Log > 0) { Console.Error.WriteLine($"FAIL work={budget.Spent / 1e6:F0} ms={clock.ElapsedMilliseconds}"); Environment.Exit(1); }
        return null;
    }

    private Cluster[]? MergeAll(Pass pass)
    {
        var forest = new ClusterForest(framework.Tree, v => Simplex(v, pass));
        if (forest.Clusters.Any(cluster => cluster.Conformers.Count == 0))
        {
            return null;
        }

        var schedule = new MergeSchedule(framework, forest, budget);
        while (schedule.NextRound() is [_, ..] round)
        {
            foreach (Loop loop in round.Where(forest.Has))
            {
                if (!schedule.Take(loop, pass) || budget.IsExhausted)
                {
                    return null;
                }
            }
        }

        return schedule.IsDone ? [.. forest.Clusters] : null;
    }

    /// <summary>The cluster of a vertex and its hinge alone. It has no conformer if they cannot be placed.</summary>
    private Cluster Simplex(int v, Pass pass)
    {
        ReadOnlySpan<int> hinge = framework.Tree.HingeOf(v);
        var cluster = new Cluster(framework, [hinge[2], hinge[1], hinge[0], v]);
        SimplexTorsion torsion = cluster.Torsions[0];
        Vector3D[] placed = framework.TorsionOf(v).Place(framework), points = new Vector3D[placed.Length];
        (points[torsion.A], points[torsion.B], points[torsion.C], points[torsion.D]) =
            (placed[0], placed[1], placed[2], placed[3]);
        if (ClusterRefiner.For(cluster, framework, budget) is ClusterRefiner refiner && refiner.TryAdopt(points))
        {
            cluster.Conformers.Add(new Conformer(points, ChiSquare: 0, refiner.Draw(pass.Random)));
        }

        return cluster;
    }

    private VerifiedSolution? Assemble(Cluster[] clusters)
    {
        var points = new Vector3D[framework.Tree.VertexCount];
        foreach (Cluster cluster in clusters)
        {
            ReadOnlySpan<int> hinge = framework.Tree.HingeOf(cluster.Top);
            Vector3D[] shape = cluster.Conformers[0].Points;
            bool isFirst = cluster == clusters[0];
            RigidFrame from = cluster.FrameOf(hinge, shape);
            RigidFrame to = isFirst ? RigidFrame.Identity : RigidFrame.Through(points[hinge[0]], points[hinge[1]], points[hinge[2]]);
            for (int place = isFirst ? 0 : Framework.K; place < shape.Length; place++)
            {
                points[cluster.Vertices[place]] = to.ToWorld(from.ToLocal(shape[place]));
            }
        }

        return LeafJudge.Verify(context, [.. points.SelectMany(p => new[] { p.X, p.Y, p.Z }).Select(x => x * framework.Unit)]);
    }
}
