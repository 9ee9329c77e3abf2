using System.Runtime.InteropServices;
using Espalier.Numerics;

namespace Espalier.Exact.Polishing;

/// <summary>
/// Keeps rounding error from building up while a network is placed vertex by vertex. It grows at the frontier and dies
/// away behind it, so polishing a ball about a vertex that has begun to miss brings the error back to that of the
/// settled part. The ball grows for as long as that helps. A wrong branch that nearly fits looks like drift too, so
/// every move is kept on a trail, and taken back if it does not help or the search backtracks.
/// </summary>
internal sealed class DriftControl(Instance instance, Tolerances tolerances)
{
    private const int SmallestBall = 128;
    private const int LargestBall = 1 << 13;
    private const double WantedGain = 30;

    private readonly Polisher polisher = new(instance.Dimension);
    private readonly List<Edge> edges = [];
    private readonly Stack<Relaxation> trail = new();
    private int[] slots = [];

    /// <summary>
    /// The miss that calls for relaxing at a position: well above the rounding of the data and of its coordinates.
    /// </summary>
    public double ThresholdAt(ReadOnlySpan<double> position)
    {
        double rounding = Math.Max(10 * instance.Rounding, 2e-12 * Math.Sqrt(Vectors.Dot(position, position)));
        return Math.Min(Math.Max(tolerances.Polished / 20, rounding), tolerances.Strict / 10);
    }

    /// <summary>
    /// Relaxes the placed vertices about the last one, <paramref name="v"/>, which misses by this much.
    /// </summary>
    public void Relax(int v, Span<double> points, double miss)
    {
        slots = slots.Length > 0 ? slots : new int[instance.VertexCount];
        var relaxation = new Relaxation(v);
        trail.Push(relaxation);
        Include(v, points);
        double left = miss, before = double.PositiveInfinity;
        for (int size = SmallestBall, reached = 0;
            size <= LargestBall && left > miss / WantedGain && left < 0.7 * before;
            size *= 4)
        {
            Grow(size, ref reached, points);
            CollectEdges();
            polisher.Step(
                CollectionsMarshal.AsSpan(edges),
                points,
                CollectionsMarshal.AsSpan(relaxation.Ball),
                slots,
                2 * (int)Math.Sqrt(size));
            (before, left) = (left, Polisher.WorstMiss(instance.EdgesEndingAt(v), points, instance.Dimension));
        }

        relaxation.Ball.ForEach(w => slots[w] = 0);
        double threshold = ThresholdAt(points.Slice(v * instance.Dimension, instance.Dimension));
        if (left > Math.Max(miss / WantedGain, 10 * threshold))
        {
            Restore(trail.Pop(), v + 1, points);
        }
    }

    /// <summary>
    /// Takes back what was done for <paramref name="v"/> and later vertices, now that v − 1 has moved.
    /// </summary>
    public void Undo(int v, Span<double> points)
    {
        while (trail.TryPeek(out Relaxation? last) && last.Vertex >= v)
        {
            Restore(trail.Pop(), v - 1, points);
        }
    }

    private void Restore(Relaxation relaxation, int end, Span<double> points)
    {
        int k = instance.Dimension;
        for (int i = 0; i < relaxation.Ball.Count; i++)
        {
            if (relaxation.Ball[i] < end)
            {
                CollectionsMarshal
                    .AsSpan(relaxation.Positions)
                    .Slice(i * k, k)
                    .CopyTo(points[(relaxation.Ball[i] * k)..]);
            }
        }
    }

    /// <summary>Breadth first among the placed vertices, but not the first K, which hold the frame.</summary>
    private void Grow(int size, ref int reached, ReadOnlySpan<double> points)
    {
        Relaxation current = trail.Peek();
        for (; reached < current.Ball.Count && current.Ball.Count < size; reached++)
        {
            foreach (int w in instance.Adjacency[current.Ball[reached]])
            {
                if (w >= instance.Dimension && w <= current.Vertex && slots[w] == 0)
                {
                    Include(w, points);
                }
            }
        }
    }

    private void Include(int v, ReadOnlySpan<double> points)
    {
        Relaxation current = trail.Peek();
        current.Ball.Add(v);
        current.Positions.AddRange(points.Slice(v * instance.Dimension, instance.Dimension));
        slots[v] = current.Ball.Count;
    }

    private void CollectEdges()
    {
        Relaxation current = trail.Peek();
        edges.Clear();
        foreach (int v in current.Ball)
        {
            edges.AddRange(instance.EdgesEndingAt(v));
            ReadOnlySpan<int> neighbours = instance.Adjacency[v];
            for (int i = instance.EdgesEndingAt(v).Length;
                i < neighbours.Length && neighbours[i] <= current.Vertex;
                i++)
            {
                if (slots[neighbours[i]] == 0)
                {
                    edges.Add(instance.Edges[instance.Adjacency.EdgesOf(v)[i]]);
                }
            }
        }
    }

    /// <summary>The vertex that called for it, and how things stood before.</summary>
    private sealed record Relaxation(int Vertex)
    {
        public List<int> Ball { get; } = [];

        public List<double> Positions { get; } = [];
    }
}
