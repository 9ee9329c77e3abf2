using Espalier.Rigidity;

namespace Espalier.Runs;

/// <summary>
/// The groups of vertices that free hinges give another place. One cluster is taken to stand still: that of the
/// anchors, or else the largest. Each hinge then moves all that lies beyond it.
/// </summary>
internal sealed class HingedGroups
{
    private readonly SearchContext context;
    private readonly FreeHinges free;

    /// <summary>The vertices, with all that a generator moves in one run, and where each run starts.</summary>
    private readonly int[] preorder, starts;

    /// <summary>For each generator, the vertices of its own cluster, and all that it moves.</summary>
    private readonly int[] ownSizes, sizes;

    private HingedGroups(SearchContext context, FreeHinges free)
    {
        this.context = context;
        this.free = free;
        preorder = new int[free.Tree.VertexCount];
        starts = new int[free.Generators.Length];
        ownSizes = new int[free.Generators.Length];
        for (int v = 0; v < preorder.Length; v++)
        {
            if (free.InnermostOf(v) >= 0)
            {
                ownSizes[free.InnermostOf(v)]++;
            }
        }

        sizes = [.. ownSizes];
        for (int g = sizes.Length - 1; g >= 0; g--)
        {
            if (free.Parents[g] >= 0)
            {
                sizes[free.Parents[g]] += sizes[g];
            }
        }

        LayOut();
    }

    /// <summary>The groups, in the user's order, given every free reflection of a tree in the search's order.</summary>
    public static List<AmbiguousGroup> Of(
        SearchContext context, HingeTree tree, int[] reflections, Func<int, int>? carrierOf = null)
    {
        // A single one is the mirror image of the whole.
        if (reflections.Length <= (context.Frame is { FixesHand: false } ? 0 : 1))
        {
            return [];
        }

        var free = new FreeHinges(tree, reflections, carrierOf);
        return [.. new HingedGroups(context, free).Groups().Take(AmbiguousGroup.MaxGroups)];
    }

    private void LayOut()
    {
        // The entry for the base, which no generator moves, is the first.
        var next = new int[sizes.Length + 1];
        next[0] = preorder.Length - ownSizes.Sum();
        for (int g = 0; g < sizes.Length; g++)
        {
            starts[g] = next[free.Parents[g] + 1];
            next[free.Parents[g] + 1] += sizes[g];
            next[g + 1] = starts[g] + ownSizes[g];
        }

        int[] filled = [0, .. starts];
        for (int v = 0; v < preorder.Length; v++)
        {
            preorder[filled[free.InnermostOf(v) + 1]++] = v;
        }
    }

    private IEnumerable<AmbiguousGroup> Groups()
    {
        HashSet<int> anchors = [.. context.Options.Anchors.Select(anchor => anchor.Vertex)];
        int[] anchored = Array.FindAll(preorder, place => anchors.Contains(context.UsersVertexAt(place)));
        int still = anchored.Length > 0 ? anchored.Max(free.InnermostOf) : Array.IndexOf(ownSizes, ownSizes.Max());
        var holdsStill = new bool[sizes.Length];
        for (int g = still; g >= 0; g = free.Parents[g])
        {
            holdsStill[g] = true;
        }

        if (still >= 0 && context.Frame is { FixesHand: false })
        {
            yield return GroupOf(preorder.Except(anchored), preorder.Length - anchored.Length);
        }

        for (int g = 0; g < sizes.Length; g++)
        {
            if (!holdsStill[g])
            {
                yield return GroupOf(preorder.Skip(starts[g]).Take(sizes[g]), sizes[g]);
            }
            else if (free.Parents[g] >= 0)
            {
                int[] hinge = [.. free.Tree.HingeOf(free.Generators[g])];
                IEnumerable<int> others = preorder.Take(starts[g]).Concat(preorder.Skip(starts[g] + sizes[g]));
                yield return GroupOf(others.Except(hinge), preorder.Length - sizes[g] - hinge.Length);
            }
        }
    }

    private AmbiguousGroup GroupOf(IEnumerable<int> places, int count) =>
        new(places.Select(context.UsersVertexAt), count);
}
