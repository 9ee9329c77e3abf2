using Espalier.Geometry;

namespace Espalier.Verification;

/// <summary>
/// Looks for a few distances that cannot all hold, even when each is moved by the tolerance. Such a proof needs no
/// search, and tells the user where to look.
/// </summary>
internal sealed class Contradictions(Instance instance, double tolerance)
{
    private const long MaxTriangles = 100_000_000;
    private const int MaxCliques = 3000;

    /// <summary>Larger cliques are too many, and too costly to test.</summary>
    private const int LargestClique = 8;

    private readonly Adjacency adjacency = instance.Adjacency;
    private readonly Simplex simplex = new(Math.Min(instance.Dimension, LargestClique) + 1);
    private int cliquesLeft;

    /// <summary>A broken triangle anywhere, or a broken simplex at the suspect vertex, in words; or null.</summary>
    public string? Find(int? suspect) => BrokenTriangle() ?? (suspect is int v ? BrokenSimplexAt(v) : null);

    private string? BrokenTriangle()
    {
        long work = 0;
        var toLast = new Edge?[instance.VertexCount];
        for (int v = 2; v < instance.VertexCount && work < MaxTriangles; v++)
        {
            ReadOnlySpan<Edge> edges = instance.EdgesEndingAt(v);
            foreach (Edge second in edges)
            {
                toLast[second.U] = second;
                foreach (Edge first in instance.EdgesEndingAt(second.U))
                {
                    if (toLast[first.U] is Edge third && third.V == v && Broken(first, second, third) is string words)
                    {
                        return words;
                    }
                }

                work += instance.EdgesEndingAt(second.U).Length;
            }
        }

        return null;
    }

    private string? Broken(in Edge a, in Edge b, in Edge c) =>
        Overlong(a, b, c) ?? Overlong(b, c, a) ?? Overlong(c, a, b);

    private string? Overlong(in Edge side, in Edge second, in Edge third)
    {
        if (side.Lower <= second.Upper + third.Upper + 3 * tolerance)
        {
            return null;
        }

        int apex = second.U == side.U || second.U == side.V ? second.V : second.U;
        return $"The triangle of {instance.Describe([.. new[] { side.U, side.V, apex }.Order()])} is broken: "
            + $"{Name(side)} is {side.Lower:G10}, more than {Name(second)} and {Name(third)} together, "
            + $"{second.Upper:G10} + {third.Upper:G10}.";
    }

    private string Name(in Edge edge) => $"d({instance.Ids[edge.U]}, {instance.Ids[edge.V]})";

    private string? BrokenSimplexAt(int v)
    {
        foreach (int index in adjacency.EdgesOf(v))
        {
            Edge edge = instance.Edges[index];
            cliquesLeft = MaxCliques / adjacency[v].Length + 50;
            int[] common = [.. adjacency[edge.U].ToArray().Where(w => IsExact(w, edge.U) && IsExact(w, edge.V))];
            if (Extend(edge, [], common) is string words)
            {
                return words;
            }
        }

        return null;
    }

    private string? Extend(Edge edge, int[] clique, int[] candidates)
    {
        string? words = clique.Length >= Math.Min(2, instance.Dimension) ? Test(edge, clique) : null;
        bool mayGrow = clique.Length < Math.Min(instance.Dimension, LargestClique);
        for (int i = 0; words is null && mayGrow && i < candidates.Length && cliquesLeft-- > 0; i++)
        {
            int w = candidates[i];
            words = Extend(edge, [.. clique, w], [.. candidates[(i + 1)..].Where(other => IsExact(w, other))]);
        }

        return words;
    }

    private bool IsExact(int u, int v) => u != v && instance.TryGetEdge(u, v, out Edge edge) && edge.IsExact;

    /// <summary>
    /// The ends of the edge can turn about a clique of their common neighbours, which bounds its length. About K of
    /// them they can only flip, which leaves two lengths. The margin is twice what the tolerance can change, summed
    /// over the distances one at a time.
    /// </summary>
    private string? Test(Edge edge, int[] clique)
    {
        int[] vertices = [.. clique, edge.U, edge.V];
        int size = vertices.Length;
        var lengths = new double[size * size];
        for (int i = 0; i < lengths.Length; i++)
        {
            lengths[i] =
                i % size < i / size && instance.TryGetEdge(vertices[i / size], vertices[i % size], out Edge known)
                    ? known.Length
                    : 0;
        }

        (double near, double far) = Extremes(lengths, size);
        bool hasTwoLengths = clique.Length == instance.Dimension;
        double miss = hasTwoLengths
            ? Math.Min(edge.Violation(near), edge.Violation(far))
            : Math.Max(near - edge.Upper, edge.Lower - far);
        return miss > tolerance && miss > tolerance + 2 * Play(lengths, size, near, far)
            ? $"The distances among {instance.Describe([.. vertices.Order()])} contradict each other: "
                + $"{Name(edge)} is {edge.DescribeBounds()}, "
                + $"but the others make it {near:G7} {(hasTwoLengths ? "or" : "to")} {far:G7}."
            : null;
    }

    private double Play(double[] lengths, int size, double near, double far)
    {
        double play = 0;
        for (int i = 0; i < lengths.Length; i++)
        {
            if (i % size < Math.Min(i / size, size - 2))
            {
                play += Math.Max(Change(i, tolerance), Change(i, -tolerance));
            }
        }

        return play;

        double Change(int i, double error)
        {
            double[] changed = [.. lengths];
            changed[i] += error;
            (double otherNear, double otherFar) = Extremes(changed, size);
            return Math.Max(Math.Abs(otherNear - near), Math.Abs(otherFar - far));
        }
    }

    /// <summary>
    /// The least and greatest distance of the last two vertices. Not numbers if the tolerance could flatten one of the
    /// simplices, as errors then no longer add up linearly.
    /// </summary>
    private (double Near, double Far) Extremes(double[] lengths, int size)
    {
        double[] first = [];
        for (int i = 0; i < size; i++)
        {
            simplex.Count = Math.Min(i, size - 2);
            lengths.AsSpan(i * size, simplex.Count).CopyTo(simplex.NextLengths);
            simplex.Add();
            if (!simplex.IsProper
                || (i > 0 && simplex.SquaredHeight < 2 * tolerance * simplex.Sensitivity().SquaredHeight))
            {
                return (double.NaN, double.NaN);
            }

            first = i == size - 2 ? [.. simplex[i]] : first;
        }

        var space = new SpaceK(size - 2);
        double near = space.Distance(first, simplex[size - 2]);
        first[^1] = -first[^1];
        return (near, space.Distance(first, simplex[size - 2]));
    }
}
