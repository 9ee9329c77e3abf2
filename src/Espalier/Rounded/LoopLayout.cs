namespace Espalier.Rounded;

/// <summary>
/// A loop cut in two at a hinge, and the distances that close it. A cluster's level is its index in the loop; those
/// before the cut are the near half. A vertex in several clusters counts to the one that is nearest the cut.
/// </summary>
internal sealed class LoopLayout
{
    /// <summary>The draws could not estimate the covariance of many more.</summary>
    private const int MaxClosings = 20;

    /// <summary>The two halves can go through so many poses between them.</summary>
    private const int MaxLog2Poses = 39, MaxLog2Stored = 18;

    /// <summary>Steps of this share of a list's length spread evenly over it, however few are taken.</summary>
    private const double GoldenSection = 0.618034;

    /// <summary>For each place of the merged cluster, the first and last level that hold it.</summary>
    private readonly (int First, int Last)[] levels;

    public LoopLayout(Loop loop, Cluster merged)
    {
        Loop = loop;
        Merged = merged;
        ConformerCounts = CountsWithinReach(loop);
        Cut = BalancedCut(ConformerCounts);
        levels = new (int, int)[merged.Vertices.Length];
        Array.Fill(levels, (int.MaxValue, 0));
        for (int level = 0; level < loop.Clusters.Length; level++)
        {
            foreach (int v in loop.Clusters[level].Vertices)
            {
                int place = merged.PlaceOf(v);
                levels[place] = (Math.Min(levels[place].First, level), level);
            }
        }

        Bar[] closings = ChooseClosings();
        int[] terminals = [.. closings.Select(bar => bar.U).Concat(closings.Select(bar => bar.V)).Distinct()];
        TerminalLevels = Array.ConvertAll(terminals, LevelOf);
        Array.Sort(TerminalLevels, terminals);
        Terminals = Array.ConvertAll(terminals, place => merged.Vertices[place]);
        Closings = Array.ConvertAll(
            closings, bar => bar with { U = terminals.IndexOf(bar.U), V = terminals.IndexOf(bar.V) });
    }

    public Loop Loop { get; }

    public Cluster Merged { get; }

    /// <summary>How many of each cluster's conformers are tried.</summary>
    public int[] ConformerCounts { get; }

    /// <summary>The first level of the far half.</summary>
    public int Cut { get; }

    /// <summary>How many poses the far half has.</summary>
    public int FarPoses => ConformerCounts[Cut..].Aggregate(1, (poses, count) => poses * 2 * count);

    /// <summary>The vertices at which the closing distances end, by level.</summary>
    public int[] Terminals { get; }

    public int[] TerminalLevels { get; }

    /// <summary>Distances that no one cluster holds, each from a terminal to one on a later level.</summary>
    public Bar[] Closings { get; }

    /// <summary>The level that places a vertex, given its place in the merged cluster.</summary>
    public int LevelOf(int place) =>
        levels[place].First >= Cut ? levels[place].First : Math.Min(levels[place].Last, Cut - 1);

    /// <summary>Where there are too many poses, the worse conformers of the longest lists are left out.</summary>
    private static int[] CountsWithinReach(Loop loop)
    {
        int[] counts = Array.ConvertAll(loop.Clusters, cluster => cluster.Conformers.Count);
        for (double log2Poses = loop.Log2Choices; log2Poses > MaxLog2Poses && counts.Max() > 1;)
        {
            ref int longest = ref counts[counts.IndexOf(counts.Max())];
            log2Poses -= Math.Log2(longest / (longest - 1.0));
            longest--;
        }

        return counts;
    }

    /// <summary>The far half is the one that is stored, so it gets no more poses than the near half.</summary>
    private static int BalancedCut(int[] counts)
    {
        double log2Half = Math.Min((counts.Sum(count => Math.Log2(2 * count)) - 1) / 2, MaxLog2Stored);
        int cut = counts.Length - 1;
        double log2Far = Math.Log2(2 * counts[cut]);
        while (cut > 1 && log2Far + Math.Log2(2 * counts[cut - 1]) <= log2Half)
        {
            log2Far += Math.Log2(2 * counts[--cut]);
        }

        return cut;
    }

    /// <summary>Takes turns among the pairs of clusters that are joined, so that even the first few say much.</summary>
    private Bar[] ChooseClosings()
    {
        var bars = new List<Bar>();
        foreach (Bar bar in Merged.Bars)
        {
            if (levels[bar.U].Last < levels[bar.V].First)
            {
                bars.Add(bar);
            }
            else if (levels[bar.V].Last < levels[bar.U].First)
            {
                bars.Add(new Bar(bar.V, bar.U, bar.Length));
            }
        }

        if (bars.Count == 1)
        {
            return [.. bars];
        }

        return
        [
            .. bars.GroupBy(bar => (levels[bar.U].Last, levels[bar.V].First))
                .SelectMany(group => group.Index().OrderBy(bar => bar.Index * GoldenSection % 1).Index())
                .OrderBy(turn => turn.Index)
                .Take(MaxClosings)
                .Select(turn => turn.Item.Item),
        ];
    }
}
