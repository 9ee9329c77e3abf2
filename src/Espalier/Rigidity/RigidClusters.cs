namespace Espalier.Rigidity;

/// <summary>The clusters from one vertex to another, and the hinges at which they meet.</summary>
internal sealed class ClusterPath
{
    /// <summary>The clusters, by their tops. The first holds one end, and the last the other.</summary>
    public List<int> Clusters { get; } = [];

    /// <summary>For each two clusters in a row, the vertex on whose hinge they meet: the later top.</summary>
    public List<int> Hinges { get; } = [];
}

/// <summary>
/// The parts of a <see cref="HingeTree"/> whose inner reflections have been decided. Each simplex starts as a cluster
/// of its own. A distance depends on the hinges along the path between its ends, and deciding those merges the
/// clusters on it. A cluster is named by its top, its earliest vertex, and holds the hinge of that as well.
/// </summary>
internal sealed class RigidClusters
{
    private readonly HingeTree tree;

    /// <summary>A union–find forest whose roots are the tops.</summary>
    private readonly int[] links;
    private readonly int[] carriers;

    /// <summary>For each vertex, one whose hinge is in the same plane: itself, unless its parent is flat.</summary>
    private readonly int[] planes;
    private readonly bool[] isFlat;
    private readonly List<int> descent = [];

    /// <summary>Starts with the base alone, as cluster 0. The tree need be filled in only as it is added.</summary>
    public RigidClusters(HingeTree tree)
    {
        this.tree = tree;
        links = new int[tree.VertexCount];
        carriers = new int[tree.VertexCount];
        planes = new int[tree.VertexCount];
        isFlat = new bool[tree.VertexCount];
    }

    /// <summary>Adds the vertex after those so far. A flat one has no reflection, and joins its parent.</summary>
    public void Add(int v, bool isVertexFlat = false)
    {
        int parent = tree.ParentOf(v);
        links[v] = isVertexFlat ? parent : v;
        carriers[v] = parent;
        isFlat[v] = isVertexFlat;
        planes[v] = isFlat[parent] && AreInPlane(tree.HingeOf(v), parent) ? planes[parent] : v;
    }

    public int TopOf(int v)
    {
        while (links[v] != v)
        {
            links[v] = links[links[v]];
            v = links[v];
        }

        return v;
    }

    /// <summary>The vertex whose reflections carry this one along: its parent, or a sibling that it joined.</summary>
    public int CarrierOf(int v) => carriers[v];

    /// <summary>Whether a vertex keeps its distances to a cluster, whatever the reflections that are open.</summary>
    public bool Holds(int top, int v) => TopOf(v) == top || (top != 0 && IsInPlane(v, top));

    /// <summary>An open hinge on which the distance of two vertices depends, or null if there is none.</summary>
    public int? OpenHingeBetween(int u, int v)
    {
        int ofU = TopOf(u), ofV = TopOf(v);
        bool isHeld = ofU == ofV || (ofU < ofV ? IsInPlane(u, ofV) : IsInPlane(v, ofU));
        return isHeld ? null : Math.Max(ofU, ofV);
    }

    /// <summary>Finds the path from <paramref name="u"/> to <paramref name="v"/>, unless it has more hinges.</summary>
    public bool TryFindPath(int u, int v, int maxHinges, ClusterPath path)
    {
        List<int> ascent = path.Clusters;
        ascent.Clear();
        descent.Clear();
        int near = TopOf(u), far = TopOf(v);

        // An ancestor has the earlier top, so the later of the two is never where the climbs meet.
        while (near != far && !(near > far ? IsInPlane(v, near) : IsInPlane(u, far)))
        {
            if (ascent.Count + descent.Count > maxHinges)
            {
                return false;
            }

            if (near > far)
            {
                ascent.Add(near);
                near = TopOf(tree.ParentOf(near));
            }
            else
            {
                descent.Add(far);
                far = TopOf(tree.ParentOf(far));
            }
        }

        // Siblings on one hinge meet each other there, and their parent plays no part.
        int highest = Math.Max(near, far);
        if (ascent.Count > 0 && descent.Count > 0 && SharePlane(ascent[^1], descent[^1]))
        {
            List<int> ofElder = ascent[^1] < descent[^1] ? ascent : descent;
            highest = ofElder[^1];
            ofElder.RemoveAt(ofElder.Count - 1);
        }

        descent.Reverse();
        path.Hinges.Clear();
        path.Hinges.AddRange(ascent);
        path.Hinges.AddRange(descent);
        path.Clusters.Add(highest);
        path.Clusters.AddRange(descent);
        return path.Hinges.Count <= maxHinges;
    }

    public void Merge(ClusterPath path)
    {
        for (int i = 0; i < path.Hinges.Count; i++)
        {
            Join(path.Clusters[i], path.Clusters[i + 1]);
        }
    }

    /// <summary>Merges two clusters that follow each other on a path, given a vertex of each.</summary>
    public void Join(int one, int other)
    {
        int upper = Math.Min(TopOf(one), TopOf(other)), lower = Math.Max(TopOf(one), TopOf(other));
        if (TopOf(tree.ParentOf(lower)) != upper)
        {
            carriers[lower] = upper;
        }

        links[lower] = upper;
    }

    private bool SharePlane(int a, int b) => tree.HingeOf(planes[a]).SequenceEqual(tree.HingeOf(planes[b]));

    /// <summary>Whether a vertex is known to lie in the hyperplane of another's hinge.</summary>
    private bool IsInPlane(int v, int over) =>
        tree.HingeOf(planes[over]).Contains(v) || (isFlat[v] && SharePlane(v, over));

    private bool AreInPlane(ReadOnlySpan<int> vertices, int over)
    {
        foreach (int v in vertices)
        {
            if (!IsInPlane(v, over))
            {
                return false;
            }
        }

        return true;
    }
}
