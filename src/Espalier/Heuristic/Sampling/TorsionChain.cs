using Espalier.Torsions;

namespace Espalier.Heuristic.Sampling;

/// <summary>
/// An instance as a torsion tree, in which its short exact distances hold by construction. That takes a range
/// v–a–b–c for each vertex v after the third, with a, b and c earlier and the triangle v, a, b exact.
/// </summary>
internal sealed class TorsionChain
{
    private readonly int[] edgeCounts;
    private readonly Edge[] edges;

    private TorsionChain(Instance instance, TorsionTree tree, List<TorsionRange> ranges, CancellationToken stop)
    {
        Tree = tree;
        Ranges = ranges;
        edgeCounts = new int[instance.VertexCount + 1];
        edges = new Edge[instance.Edges.Length];
        int count = 0;
        for (int v = 0; v < instance.VertexCount; v++)
        {
            stop.ThrowIfCancellationRequested();
            foreach (Edge edge in instance.EdgesEndingAt(v))
            {
                if (!tree.AreRigid(edge.U, v))
                {
                    edges[count++] = edge;
                }
            }

            edgeCounts[v + 1] = count;
        }
    }

    public TorsionTree Tree { get; }

    /// <summary>The range of each variable. Its first vertex is the first that the variable moves.</summary>
    public List<TorsionRange> Ranges { get; }

    /// <summary>The chain, or null if the ranges do not make one.</summary>
    public static TorsionChain? Build(Instance instance, IReadOnlyList<TorsionRange> torsions, CancellationToken stop)
    {
        if (torsions.Count == 0 || Triangle(instance, 0, 1, 2) is not (double first, double second, double corner))
        {
            return null;
        }

        var placing = new TorsionRange?[instance.VertexCount];
        foreach (TorsionRange given in torsions)
        {
            // A torsion read backwards is the same.
            TorsionRange range = given.A > given.D
                ? given
                : given with { A = given.D, B = given.C, C = given.B, D = given.A };
            if (range.A > Math.Max(range.B, range.C))
            {
                placing[range.A] ??= range;
            }
        }

        var tree = new TorsionTree(first, second, corner);
        var ranges = new List<TorsionRange>();
        for (int v = 3; v < placing.Length; v++)
        {
            stop.ThrowIfCancellationRequested();
            if (placing[v] is not TorsionRange range
                || Triangle(instance, v, range.B, range.C) is not (double length, _, double angle))
            {
                return null;
            }

            if (range is { Deviation: 0, EitherSign: false })
            {
                tree.Add(range.B, range.C, range.D, length, angle, double.DegreesToRadians(range.Angle));
            }
            else
            {
                tree.Add(range.B, range.C, range.D, length, angle, torsion: 0, variable: ranges.Count);
                ranges.Add(range);
            }
        }

        return new TorsionChain(instance, tree, ranges, stop);
    }

    /// <summary>The distances among the first vertices that some variable can change.</summary>
    public ReadOnlySpan<Edge> EdgesAmong(int vertices) => edges.AsSpan(0, edgeCounts[vertices]);

    /// <summary>
    /// The sides p–q and q–r and the angle between them, if all three sides are exact and make a triangle.
    /// </summary>
    private static (double First, double Second, double Angle)? Triangle(Instance instance, int p, int q, int r)
    {
        double first = Exact(p, q), second = Exact(q, r), across = Exact(p, r);
        double angle = Math.Acos((first * first + second * second - across * across) / (2 * first * second));
        return double.IsNaN(angle) ? null : (first, second, angle);

        double Exact(int u, int v) =>
            instance.TryGetEdge(u, v, out Edge edge) && edge.IsExact ? edge.Lower : double.NaN;
    }
}
