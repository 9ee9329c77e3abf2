using Espalier.Numerics;

namespace Espalier.Rounded;

/// <summary>
/// Looks for other folds among the shapes that outlived a pass: the other conformers of each final cluster, and the
/// variants of its parts. One counts only if it is clearly different, and the whole passes the verifier with it.
/// </summary>
internal sealed class OtherFolds(ClusterAssembly assembly, Pass pass)
{
    /// <summary>The most shapes to refine and compare.</summary>
    private const int MaxTrials = 12;

    private readonly List<HashSet<int>> groups = [];
    private int trials;

    private Framework Framework => pass.Framework;

    /// <summary>The groups of vertices that move, in the user's order, largest first.</summary>
    public static AmbiguousGroup[] Find(ClusterAssembly assembly, Pass pass)
    {
        var search = new OtherFolds(assembly, pass);
        foreach (Cluster cluster in assembly.Clusters)
        {
            search.Examine(cluster);
        }

        return
        [
            .. from moved in search.groups
               orderby moved.Count descending
               select new AmbiguousGroup(moved.Select(assembly.Context.UsersVertexAt).Order(), moved.Count),
        ];
    }

    /// <summary>The best shape of a cluster, with a part exchanged for a variant with the same boundary.</summary>
    private static Vector3D[] Graft(Cluster cluster, Cluster part, Vector3D[] variant)
    {
        Vector3D[] points = [.. cluster.Conformers[0].Points];
        int[] places = Array.ConvertAll(part.Vertices, cluster.PlaceOf);
        Vector3D[] targets = Array.ConvertAll(part.Boundary, place => points[places[place]]);
        Vector3D[] laid = part == cluster ? variant : FoldComparison.Superpose(variant, part.Boundary, targets);
        for (int place = 0; place < laid.Length; place++)
        {
            points[places[place]] = laid[place];
        }

        return points;
    }

    private void Examine(Cluster cluster)
    {
        Conformer best = cluster.Conformers[0];
        IEnumerable<Vector3D[]> grafted = Enumerable.Reverse(pass.Variants)
            .Where(variant => cluster.PlaceOf(variant.Cluster.Top) >= Framework.K)
            .Select(variant => Graft(cluster, variant.Cluster, variant.Points));
        ClusterRefiner? refiner = null;
        foreach (Vector3D[] points in cluster.Conformers.Skip(1).Select(other => other.Points).Concat(grafted))
        {
            if (trials == MaxTrials)
            {
                return;
            }

            if (FoldComparison.MayDiffer(best.Points, points, Framework.ClearMove))
            {
                trials++;
                refiner ??= ClusterRefiner.For(cluster, Framework, pass.Budget)!;
                if (refiner.TryRefine(points, best.ChiSquare + 2 * pass.Breadth.Window))
                {
                    Consider(cluster, points);
                }
            }
        }
    }

    private void Consider(Cluster cluster, Vector3D[] points)
    {
        int[] places = FoldComparison.Moved(
            cluster, cluster.Conformers[0].Points, points, Framework.ClearMove, pass.Budget.Stop);
        HashSet<int> moved = SmallerSide(cluster, places);

        // A group that is mostly one already known would say nothing new.
        bool isKnown = groups.Exists(known => 2 * moved.Count(known.Contains) > Math.Max(moved.Count, known.Count));
        if (moved.Count > 0 && !isKnown && assembly.Verify(cluster, points) is not null)
        {
            groups.Add(moved);
        }
    }

    /// <summary>The vertices at some places and the clusters that hang on them, or all the others if fewer.</summary>
    private HashSet<int> SmallerSide(Cluster cluster, int[] places)
    {
        HashSet<int> moved = [.. places.Select(place => cluster.Vertices[place])];
        var reached = new Stack<int>(moved);
        while (reached.TryPop(out int v))
        {
            foreach (int neighbour in Framework.Instance.Adjacency[v])
            {
                if (cluster.PlaceOf(neighbour) < 0 && moved.Add(neighbour))
                {
                    reached.Push(neighbour);
                }
            }
        }

        int count = Framework.Instance.VertexCount;
        return 2 * moved.Count <= count ? moved : [.. Enumerable.Range(0, count).Except(moved)];
    }
}
