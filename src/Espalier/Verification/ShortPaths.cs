using System.Runtime.CompilerServices;
using Espalier.Numerics;

namespace Espalier.Verification;

/// <summary>
/// Finds a path that is too short for the distance between its ends, or for the positions of the anchors at its ends.
/// That breaks the triangle inequality in any dimension.
/// </summary>
internal sealed class ShortPaths(
    Instance instance, IReadOnlyList<Anchor> anchors, double tolerance, CancellationToken stop)
{
    /// <summary>The edges to look at, which take some 0.3 s in each of the two searches.</summary>
    private const long MaxTriangleWork = 100_000_000, MaxPathWork = 30_000_000;

    /// <summary>The share of a sum of lengths that may be rounding error.</summary>
    private const double Rounding = 1e-12;

    private readonly PriorityQueue<int, double> waiting = new();
    private readonly List<int> reached = [];
    private double[] lengths = [];
    private int[] previous = [];
    private long work;

    public Contradiction? FindTriangle()
    {
        var toLast = new Edge[instance.VertexCount];
        for (int v = 2; v < instance.VertexCount && work < MaxTriangleWork; v++)
        {
            foreach (Edge second in instance.EdgesEndingAt(v))
            {
                stop.ThrowIfCancellationRequested();
                toLast[second.U] = second;
                foreach (ref readonly Edge first in instance.EdgesEndingAt(second.U))
                {
                    ref readonly Edge third = ref toLast[first.U];
                    if (third.V == v && IsBroken(first, second, third))
                    {
                        return DescribeTriangle(first, second, third);
                    }
                }

                work += instance.EdgesEndingAt(second.U).Length;
            }
        }

        return null;
    }

    /// <summary>Dijkstra's search from the anchors, and then from the ends of the longest distances first.</summary>
    public Contradiction? FindLonger()
    {
        work = 0;
        lengths = new double[instance.VertexCount];
        previous = new int[instance.VertexCount];
        Array.Fill(lengths, double.PositiveInfinity);
        return FindBetweenAnchors() ?? FindUnderEdges();
    }

    private static double Apart(Anchor a, Anchor b) =>
        Math.Sqrt(a.Position.Zip(b.Position, (x, y) => (x - y) * (x - y)).Sum());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsBroken(in Edge a, in Edge b, in Edge c) =>
        IsOverlong(a, b, c) || IsOverlong(b, c, a) || IsOverlong(c, a, b);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsOverlong(in Edge side, in Edge second, in Edge third) =>
        IsShort(second.Upper + third.Upper + 2 * tolerance, side.Lower);

    /// <summary>Names a broken triangle, turned so that its overlong side comes first.</summary>
    private Contradiction DescribeTriangle(Edge side, Edge second, Edge third)
    {
        if (!IsOverlong(side, second, third))
        {
            return DescribeTriangle(second, third, side);
        }

        int apex = second.U == side.U || second.U == side.V ? second.V : second.U;
        int digits =
            Digits.ToTellApart(Digits.OfLength, side.Lower, second.Upper, third.Upper, second.Upper + third.Upper);
        int[] corners = [.. new[] { side.U, side.V, apex }.Order()];
        string sentence = $"The triangle of {instance.Describe(corners)} is broken: "
            + $"{instance.Name(side)} is {Digits.General(side.Lower, digits)}, "
            + $"more than {instance.Name(second)} and {instance.Name(third)} together, "
            + $"{Digits.General(second.Upper, digits)} + {Digits.General(third.Upper, digits)}.";
        return Contradiction.Among(corners, instance, sentence);
    }

    private bool IsShort(double stretchedPath, double distance) =>
        stretchedPath * (1 + Rounding) < distance - tolerance;

    private Contradiction? FindBetweenAnchors()
    {
        // A step from anchor to anchor shortens nothing, and need not be a distance that the user gave.
        HashSet<int> anchored = [.. anchors.Select(anchor => anchor.Vertex)];
        for (int i = 0; i < anchors.Count && work < MaxPathWork; i++)
        {
            Anchor source = anchors[i];
            double[] apart = [.. anchors.Select(other => Apart(source, other))];
            work += anchors.Count;
            Search(source.Vertex, radius: apart.Max(), anchored);
            foreach ((Anchor target, double distance) in anchors.Zip(apart))
            {
                if (IsShort(lengths[target.Vertex], distance))
                {
                    return DescribePathTo(
                        target.Vertex,
                        new Edge(source.Vertex, target.Vertex, distance),
                        length => $"the given positions put its ends {length} apart");
                }
            }
        }

        return null;
    }

    private Contradiction? FindUnderEdges()
    {
        var radii = new double[instance.VertexCount];
        foreach (ref readonly Edge edge in instance.Edges)
        {
            radii[edge.V] = Math.Max(radii[edge.V], edge.Lower);
        }

        IEnumerable<int> sources = Enumerable.Range(0, radii.Length).OrderByDescending(v => radii[v]);
        foreach (int v in sources.TakeWhile(_ => work < MaxPathWork))
        {
            Search(v, radii[v], unlinked: []);
            foreach (Edge edge in instance.EdgesEndingAt(v))
            {
                if (IsShort(lengths[edge.U], edge.Lower))
                {
                    return DescribePathTo(edge.U, edge, length => $"{instance.Name(edge)} is {length}");
                }
            }
        }

        return null;
    }

    /// <summary>The shortest paths up to a radius, with each edge stretched by the tolerance.</summary>
    /// <param name="source">Where they start.</param>
    /// <param name="radius">The length beyond which they are of no use.</param>
    /// <param name="unlinked">Vertices between which no step is taken.</param>
    private void Search(int source, double radius, HashSet<int> unlinked)
    {
        reached.ForEach(v => lengths[v] = double.PositiveInfinity);
        reached.Clear();
        Reach(source, from: source, length: 0);
        while (waiting.TryDequeue(out int v, out double length))
        {
            stop.ThrowIfCancellationRequested();
            ReadOnlySpan<int> edges = length == lengths[v] ? instance.Adjacency.EdgesOf(v) : [];
            work += edges.Length + 10;
            foreach (int index in edges)
            {
                Edge edge = instance.Edges[index];
                int w = edge.U + edge.V - v;
                double farther = length + edge.Upper + tolerance;
                if (farther < radius && farther < lengths[w] && !(unlinked.Contains(v) && unlinked.Contains(w)))
                {
                    Reach(w, v, farther);
                }
            }
        }
    }

    private void Reach(int v, int from, double length)
    {
        reached.Add(v);
        lengths[v] = length;
        previous[v] = from;
        waiting.Enqueue(v, length);
    }

    /// <summary>The path that was found to a vertex, against the distance between its ends.</summary>
    private Contradiction DescribePathTo(int target, Edge ends, Func<string, string> describeEnds)
    {
        List<int> path = [target];
        double length = 0;
        for (int v = target; previous[v] != v; v = previous[v])
        {
            instance.TryGetEdge(v, previous[v], out Edge edge);
            length += edge.Upper;
            path.Add(previous[v]);
        }

        if (path[0] > path[^1])
        {
            path.Reverse();
        }

        string through = path.Count > 2 ? $" through {instance.Describe(path[1..^1])}" : "";
        string sentence = $"The path from {instance.Describe(path[0])}{through} to {instance.Describe(path[^1])} "
            + $"is at most {ends.DescribeLength(length)} long, but {describeEnds(ends.DescribeBounds(length))}.";
        return Contradiction.Around(path, instance, sentence);
    }
}
