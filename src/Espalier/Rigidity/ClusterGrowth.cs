namespace Espalier.Rigidity;

/// <summary>
/// Grows a <see cref="HingeTree"/> from a clique, and merges its clusters on the way. A vertex with K + 1 distances to
/// one cluster is taken in, and one with K starts a new cluster. It uses no coordinates.
/// </summary>
internal sealed class ClusterGrowth
{
    /// <summary>The work budget, in neighbours looked at.</summary>
    private const long MinWork = 5_000_000, WorkPerEdge = 60;

    /// <summary>Beyond so many neighbours more than K, it matters more that the placed part stays compact.</summary>
    private const int MaxSpare = 6;

    private readonly Instance instance;
    private readonly FaceRule rule;
    private readonly int[] hinges, places, placedNeighbours;
    private readonly List<int> sequence = [];
    private readonly RigidClusters clusters;
    private readonly MergePlanner planner;
    private readonly HingeChooser chooser;

    /// <summary>The vertices to look at, as they have gained a neighbour: a queue for each number to spare.</summary>
    private readonly Queue<int>[] promoted = [.. Enumerable.Range(0, MaxSpare + 1).Select(_ => new Queue<int>())];
    private readonly PriorityQueue<int, (int Rank, double Reach)> postponed = new();

    /// <summary>The vertices that have K placed neighbours, but not in one cluster.</summary>
    private readonly HashSet<int> stuck = [];
    private long workLeft;
    private int hardestStep;

    private ClusterGrowth(Instance instance, FaceRule rule, CancellationToken stop)
    {
        int n = instance.VertexCount;
        this.instance = instance;
        this.rule = rule;
        hinges = new int[n * instance.Dimension];
        places = [.. Enumerable.Repeat(-1, n)];
        placedNeighbours = new int[n];
        var tree = new HingeTree(instance.Dimension, hinges);
        clusters = new RigidClusters(tree);
        planner = new MergePlanner(clusters, (_, path) => hardestStep = Math.Max(hardestStep, path.Hinges.Count), stop);
        chooser = new HingeChooser(instance, tree, clusters, sequence, rule);
        workLeft = MinWork + WorkPerEdge * instance.Edges.Length;
    }

    /// <summary>The tree that grows from K vertices that span a hyperplane, or null if it misses a vertex.</summary>
    public static Arrangement? From(Instance instance, ReadOnlySpan<int> start, FaceRule rule, CancellationToken stop)
    {
        var growth = new ClusterGrowth(instance, rule, stop);
        foreach (int v in start)
        {
            growth.Enter(v);
        }

        return growth.TryPlaceAll() ? growth.Arrange() : null;
    }

    /// <summary>The tree of a DDGP order, or null if one of its vertices has no hinge in one cluster.</summary>
    public static Arrangement? InGivenOrder(Instance instance, CancellationToken stop)
    {
        var growth = new ClusterGrowth(instance, FaceRule.Latest, stop);
        for (int v = 0; v < instance.Dimension; v++)
        {
            growth.Enter(v);
        }

        for (int v = instance.Dimension; v < instance.VertexCount && growth.sequence.Count == v; v++)
        {
            growth.Examine(v, maxRank: int.MaxValue);
        }

        return growth.sequence.Count == instance.VertexCount && growth.TryPlaceAll() ? growth.Arrange() : null;
    }

    private bool TryPlaceAll()
    {
        while (sequence.Count < places.Length && workLeft > 0)
        {
            if (!TryNextPromoted() && !TryNextPostponed() && !TryUnstick())
            {
                return false;
            }
        }

        while (workLeft > 0 && planner.TakeRound())
        {
        }

        return workLeft > 0;
    }

    private bool TryNextPromoted()
    {
        for (int spare = MaxSpare; spare >= 0; spare--)
        {
            while (promoted[spare].TryDequeue(out int v))
            {
                // A vertex that has gained more neighbours since is in a later queue too.
                if (places[v] < 0 && SpareOf(v) == spare)
                {
                    Examine(v, maxRank: 0);
                    return true;
                }
            }
        }

        return false;
    }

    private bool TryNextPostponed()
    {
        if (!postponed.TryDequeue(out int v, out (int Rank, double) priority))
        {
            return false;
        }

        if (places[v] < 0)
        {
            Examine(v, priority.Rank);
        }

        return true;
    }

    /// <summary>Looks at the stuck vertices again, and makes the cheapest merges if that frees none.</summary>
    private bool TryUnstick()
    {
        int[] again = [.. stuck.Order()];
        foreach (int v in again)
        {
            Examine(v, maxRank: -1);
        }

        return postponed.Count > 0 || planner.TakeRound();
    }

    /// <summary>Places a vertex if its footing is good enough for now, and otherwise has it wait.</summary>
    private void Examine(int v, int maxRank)
    {
        workLeft -= instance.Adjacency[v].Length;
        if (chooser.Choose(v, places) is not Footing footing)
        {
            stuck.Add(v);
            return;
        }

        stuck.Remove(v);
        if (RankOf(footing) > maxRank)
        {
            postponed.Enqueue(v, (RankOf(footing), footing.Reach));
            return;
        }

        int place = sequence.Count;
        chooser.Hinge.CopyTo(hinges.AsSpan(place * instance.Dimension));
        Enter(v);
        clusters.Add(place);
        planner.Arrive(place, chooser.Neighbours);
    }

    private int RankOf(Footing footing) => (footing.IsOnFace, footing.IsRigid) switch
    {
        (true, true) => rule == FaceRule.Nearest ? 1 : 0,
        (true, false) => 1,
        (false, true) => 2,
        (false, false) => 3,
    };

    private int SpareOf(int v) => Math.Min(placedNeighbours[v] - instance.Dimension, MaxSpare);

    private void Enter(int v)
    {
        places[v] = sequence.Count;
        sequence.Add(v);
        foreach (int w in instance.Adjacency[v])
        {
            int spare = ++placedNeighbours[w] - instance.Dimension;
            if (places[w] < 0 && spare >= 0 && (spare <= MaxSpare || stuck.Contains(w)))
            {
                promoted[SpareOf(w)].Enqueue(w);
            }
        }
    }

    /// <summary>Puts the vertices of each final cluster together, so that a search has only those to place.</summary>
    private Arrangement Arrange()
    {
        int k = instance.Dimension;
        int[] sorted = [.. Enumerable.Range(0, places.Length).OrderBy(clusters.TopOf)];
        var newPlaces = new int[sorted.Length];
        var newHinges = new int[hinges.Length];
        for (int place = 0; place < sorted.Length; place++)
        {
            newPlaces[sorted[place]] = place;
            for (int i = 0; i < k; i++)
            {
                newHinges[place * k + i] = newPlaces[hinges[sorted[place] * k + i]];
            }
        }

        int[] order = Array.ConvertAll(sorted, place => sequence[place]);
        return new Arrangement(instance, order, new HingeTree(k, newHinges)) { HardestStep = hardestStep };
    }
}
