using Espalier.Numerics;
using Espalier.Rigidity;
using Espalier.Runs;
using Espalier.Verification;

namespace Espalier.Rounded;

/// <summary>A solution, and the groups of its vertices that were seen to have another place.</summary>
internal sealed record RoundedSolution(VerifiedSolution Solution, IReadOnlyList<AmbiguousGroup> Ambiguous)
{
    /// <summary>A sentence on the other folds, or null if none was seen.</summary>
    public string? Remark => Ambiguous.Count == 0
        ? null
        : "Another fold meets the distances too; it moves "
            + $"{Ambiguous.Max(group => group.Count):N0} of the {Solution.Embedding.VertexCount:N0} vertices.";
}

/// <summary>
/// Solves rounded distances on a 3-tree. Each simplex starts as a cluster, and the loops that other distances close
/// are merged, easiest first. The rounding lets several shapes of a cluster fit, so each keeps a few, refined by least
/// squares and with their uncertainty. The true one can be lost, so finding nothing proves nothing.
/// </summary>
internal sealed class ClusterMerging
{
    private const int MaxPasses = 4;

    /// <summary>The work to spend in all. The most takes a core some six seconds.</summary>
    private const long WorkPerVertex = 4_000_000, MaxWork = 1_500_000_000;

    /// <summary>Each merge refines a whole cluster, which on larger or denser input takes too much work.</summary>
    private const int MaxVertices = 20_000, MaxEdgesPerVertex = 24;

    /// <summary>Up to these, merging is about as quick as growing greedily.</summary>
    private const int MaxQuickVertices = 2000, MaxQuickEdgesPerVertex = 7;

    /// <summary>With coarser rounding, in the data's unit, nearly any shape fits, and greed is quicker.</summary>
    private const double MaxQuickRounding = 0.05;

    private readonly SearchContext context;
    private readonly HingeTree tree;

    private ClusterMerging(SearchContext context, HingeTree tree)
    {
        this.context = context;
        this.tree = tree;
    }

    /// <summary>
    /// Whether it should come before any other attempt: few distances are quick to merge, and may allow several folds.
    /// </summary>
    public bool GoesFirst =>
        IsWithin(context.Instance, MaxQuickVertices, MaxQuickEdgesPerVertex)
        && context.Instance.Rounding <= MaxQuickRounding * context.Tolerances.Unit;

    /// <summary>The method for exact-looking distances, or null if it does not suit them.</summary>
    /// <param name="context">The run, in the order of the tree.</param>
    /// <param name="tree">The hinges of that order.</param>
    public static ClusterMerging? For(SearchContext context, HingeTree tree)
    {
        // A tolerance below the error of rounding says that the digits are exact.
        Instance instance = context.Instance;
        bool isRounded = context.MayBeInexact && instance.Rounding > 0
            && context.Tolerances.Relaxed >= instance.Rounding / 2;
        bool fits = tree is { Dimension: Framework.K, VertexCount: > Framework.K }
            && IsWithin(instance, MaxVertices, MaxEdgesPerVertex);
        return isRounded && fits && tree.IsKTree ? new ClusterMerging(context, tree) : null;
    }

    /// <summary>A verified solution in the user's frame, or null if none was found. Delivers nothing.</summary>
    public RoundedSolution? Solve()
    {
        if (Framework.Of(context, tree) is not Framework framework)
        {
            return null;
        }

        var budget = new WorkBudget(Math.Min(WorkPerVertex * tree.VertexCount, MaxWork), context.Stop);
        Breadth breadth = Breadth.First;
        for (int number = 0; number < MaxPasses && !budget.IsExhausted; number++)
        {
            var pass = new Pass(framework, breadth, new SeededRandom(context.Options.Seed, number), budget);
            if (MergeAll(pass) is Cluster[] clusters)
            {
                var assembly = new ClusterAssembly(context, framework, clusters);
                return assembly.Verify() is VerifiedSolution solution
                    ? new RoundedSolution(solution, OtherFolds.Find(assembly, pass))
                    : null;
            }

            breadth = breadth.Widened();
        }

        return null;
    }

    private static bool IsWithin(Instance instance, int maxVertices, int maxEdgesPerVertex) =>
        instance.VertexCount <= maxVertices && instance.Edges.Length <= maxEdgesPerVertex * instance.VertexCount;

    /// <summary>The clusters that hold every distance between them, or null at a dead end.</summary>
    private static Cluster[]? MergeAll(Pass pass)
    {
        var forest = new ClusterForest(pass.Framework.Tree, v => SimplexOf(v, pass));
        if (forest.Clusters.Any(cluster => cluster.Conformers.Count == 0))
        {
            pass.GiveUp();
            return null;
        }

        return new MergeSchedule(forest, pass).TryMergeAll() ? [.. forest.Clusters] : null;
    }

    /// <summary>The cluster of a vertex and its hinge alone. It has no conformer if it is degenerate.</summary>
    private static Cluster SimplexOf(int v, Pass pass)
    {
        Framework framework = pass.Framework;
        ReadOnlySpan<int> hinge = framework.Tree.HingeOf(v);
        var cluster = new Cluster(framework, [hinge[2], hinge[1], hinge[0], v]);
        SimplexTorsion torsion = framework.TorsionOf(v);
        Vector3D[] points = torsion.Place(framework);
        Span<int> corners = [torsion.A, torsion.B, torsion.C, torsion.D];
        corners.Sort(points.AsSpan());
        if (ClusterRefiner.For(cluster, framework, pass.Budget) is ClusterRefiner refiner && refiner.TryAdopt(points))
        {
            cluster.Conformers.Add(new Conformer(points, ChiSquare: 0, refiner.Draw(pass.Random)));
        }

        return cluster;
    }
}
