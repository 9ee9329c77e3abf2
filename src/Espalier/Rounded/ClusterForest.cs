using Espalier.Rigidity;

namespace Espalier.Rounded;

/// <summary>The clusters that there are so far, and the loops between them.</summary>
internal sealed class ClusterForest
{
    private readonly RigidClusters rigid;
    private readonly ClusterPath path = new();

    /// <summary>Each cluster, at its top. The base alone is none.</summary>
    private readonly Cluster?[] clusters;

    public ClusterForest(HingeTree tree, Func<int, Cluster> simplexOf)
    {
        rigid = new RigidClusters(tree);
        clusters = new Cluster?[tree.VertexCount];
        for (int v = Framework.K; v < tree.VertexCount; v++)
        {
            rigid.Add(v);
            clusters[v] = simplexOf(v);
        }
    }

    /// <summary>In the order of their tops, so that each stands on those before it.</summary>
    public IEnumerable<Cluster> Clusters => clusters.OfType<Cluster>();

    /// <summary>Whether one cluster holds two vertices.</summary>
    public bool Holds(int u, int v) => rigid.OpenHingeBetween(u, v) is null;

    /// <summary>Whether none of a loop's clusters has been merged since it was found.</summary>
    public bool Has(Loop loop) => Array.TrueForAll(loop.Clusters, cluster => clusters[cluster.Top] == cluster);

    /// <summary>The loop from one vertex to another, or null if it has more hinges.</summary>
    public Loop? LoopBetween(int u, int v, int maxHinges)
    {
        if (!rigid.TryFindPath(u, v, maxHinges, path))
        {
            return null;
        }

        var row = new Cluster[path.Clusters.Count];
        for (int i = 0; i < row.Length; i++)
        {
            row[i] = clusters[path.Clusters[i]]!;
        }

        return new Loop((u, v), row, [.. path.Hinges]);
    }

    public void Replace(Loop loop, Cluster merged)
    {
        for (int i = 0; i < loop.Hinges.Length; i++)
        {
            rigid.Join(loop.Clusters[i].Top, loop.Clusters[i + 1].Top);
        }

        foreach (Cluster cluster in loop.Clusters)
        {
            clusters[cluster.Top] = null;
        }

        clusters[merged.Top] = merged;
    }
}
