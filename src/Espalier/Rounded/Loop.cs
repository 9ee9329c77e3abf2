namespace Espalier.Rounded;

/// <summary>Tells loops apart: a merge within one makes it shorter, or gives it another end.</summary>
internal readonly record struct LoopKey(Cluster First, Cluster Last, int Length);

/// <summary>Clusters in a row, which distances close into one.</summary>
internal sealed class Loop
{
    public Loop((int U, int V) ends, Cluster[] clusters, int[] hinges)
    {
        Ends = ends;
        Clusters = clusters;
        Hinges = hinges;
        Log2Choices = hinges.Length;
        foreach (Cluster cluster in clusters)
        {
            Log2Choices += Math.Log2(cluster.Conformers.Count);
            LongestList = Math.Max(LongestList, cluster.Conformers.Count);
            VertexCount += cluster.Vertices.Length;
        }

        VertexCount -= Framework.K * hinges.Length;
    }

    /// <summary>The vertices that the path was found for.</summary>
    public (int U, int V) Ends { get; }

    public Cluster[] Clusters { get; }

    /// <summary>For each two clusters in a row, the vertex on whose hinge they meet.</summary>
    public int[] Hinges { get; }

    /// <summary>The combinations of conformers and reflections.</summary>
    public double Log2Choices { get; }

    /// <summary>The most conformers that one of the clusters has.</summary>
    public int LongestList { get; }

    public int VertexCount { get; }

    public LoopKey Key => new(Clusters[0], Clusters[^1], Clusters.Length);

    public bool Holds(Cluster cluster)
    {
        foreach (Cluster own in Clusters)
        {
            if (own == cluster)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>The vertices of all the clusters, ascending.</summary>
    public int[] Vertices()
    {
        // Of the hinges that the clusters stand on, only the earliest is not made of their own vertices.
        var vertices = new int[VertexCount];
        Cluster[] byTop = [.. Clusters];
        Array.Sort(byTop, (a, b) => a.Top - b.Top);
        byTop[0].Vertices.CopyTo(vertices, 0);
        int count = byTop[0].Vertices.Length;
        foreach (Cluster cluster in byTop.AsSpan(1))
        {
            cluster.Vertices.AsSpan(Framework.K).CopyTo(vertices.AsSpan(count));
            count += cluster.Vertices.Length - Framework.K;
        }

        Array.Sort(vertices);
        return vertices;
    }
}
