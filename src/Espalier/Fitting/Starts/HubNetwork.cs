using Espalier.Heuristic.Refinement;
using Espalier.Numerics;
using Espalier.Runs;

namespace Espalier.Fitting.Starts;

/// <summary>
/// A network that consists mostly of tags: vertices with distances only to hubs, which are anchors or have far more
/// distances than most. A few dozen tags to a hub settle where the hubs are, and each tag then follows by itself.
/// </summary>
internal sealed class HubNetwork
{
    private const int HubToMeanDegree = 4, TagsPerHub = 48;

    private readonly SearchContext context;
    private readonly Network network;
    private readonly int[] tags, others;

    private HubNetwork(SearchContext context, Network network, bool[] isTag)
    {
        this.context = context;
        this.network = network;
        tags = [.. Enumerable.Range(0, isTag.Length).Where(v => isTag[v])];
        others = [.. Enumerable.Range(0, isTag.Length).Where(v => !isTag[v])];
    }

    /// <summary>Whether all but the tags are anchors, so that there is nothing to search for.</summary>
    public bool IsAnchored => others.Length == context.Options.Anchors.Count;

    /// <summary>The network's tags and hubs, or null if it has few tags.</summary>
    public static HubNetwork? Of(SearchContext context, Network network)
    {
        int n = network.VertexCount;
        if (n < 3 * TagsPerHub || network.Torsions.Count > 0)
        {
            return null;
        }

        long hubDegree = HubToMeanDegree * 2L * network.Instance.Edges.Length / n;
        bool[] isHub = [.. Enumerable.Range(0, n).Select(v => network.Adjacency[v].Length > hubDegree)];
        foreach (Anchor anchor in context.Options.Anchors)
        {
            isHub[anchor.Vertex] = true;
        }

        bool[] isTag = Array.ConvertAll(isHub, hub => !hub);
        foreach (ref readonly Edge edge in network.Instance.Edges)
        {
            isTag[edge.U] &= isHub[edge.V];
            isTag[edge.V] &= isHub[edge.U];
        }

        return 2 * isTag.Count(tag => tag) > n ? new HubNetwork(context, network, isTag) : null;
    }

    /// <summary>The points of all but the tags, by a search among them and a sample of the tags.</summary>
    public double[] PlaceHubs(SeededRandom random, Func<SearchContext, double[]> search)
    {
        double[] points = network.NewPoints();
        if (!IsAnchored)
        {
            int[] core = [.. others, .. SampleTags(random)];
            SolverOptions options = context.Options with
            {
                Anchors = [.. context.Options.Anchors.Select(a => a with { Vertex = others.BinarySearch(a.Vertex) })],
                Seed = random.Next(),
                Threads = 1,
                Progress = null,
            };
            var part = new SearchContext(context.Measured.Reordered(core), options, null) { Stop = context.Stop };
            double[] found = search(part);
            for (int i = 0; i < others.Length; i++)
            {
                found.AsSpan(i * network.Stride, network.Stride).CopyTo(points.AsSpan(others[i] * network.Stride));
            }
        }

        foreach (Anchor anchor in context.Options.Anchors)
        {
            anchor.Position.ToArray().CopyTo(points, anchor.Vertex * network.Stride);
        }

        return points;
    }

    /// <summary>Puts each tag where it fits the hubs best.</summary>
    public void PlaceTags(double[] points, DistanceLoss loss, WorkBudget budget, SeededRandom random)
    {
        var multilateration = new Multilateration(network, loss, budget, random);
        foreach (int tag in tags)
        {
            multilateration.Place(tag, points);
        }
    }

    private List<int> SampleTags(SeededRandom random)
    {
        int[] shuffled = [.. tags];
        random.Shuffle(shuffled);
        var taken = new int[network.VertexCount];
        var sample = new List<int>();
        foreach (int tag in shuffled)
        {
            bool isWanted = false;
            foreach (int hub in network.Adjacency[tag])
            {
                isWanted |= taken[hub]++ < TagsPerHub;
            }

            if (isWanted)
            {
                sample.Add(tag);
            }
        }

        return sample;
    }
}
