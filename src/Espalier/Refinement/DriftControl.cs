using System.Runtime.InteropServices;
using Espalier.Ordering;

namespace Espalier.Refinement;

/// <summary>
/// Keeps rounding error from building up while a network is placed vertex by vertex. It grows at the frontier and dies
/// away behind it, so polishing a ball about a vertex that has begun to miss brings the error back to that of the
/// settled part. The ball grows until it reaches that far.
/// </summary>
internal sealed class DriftControl(Instance instance, Lazy<Adjacency> adjacency, Tolerances tolerances)
{
    private const int SmallestBall = 128;
    private const int LargestBall = 1 << 15;
    private const double WantedGain = 30;

    private readonly Polisher polisher = new(instance.Dimension);
    private readonly List<int> ball = [];
    private readonly List<Edge> edges = [];
    private readonly List<double> saved = [];
    private int[] slots = [];

    /// <summary>A larger miss calls for relaxing. It rises if the data themselves prove to be less exact.</summary>
    public double Threshold { get; private set; } = tolerances.Polished / 4;

    /// <summary>Relaxes the placed vertices about the last one, <paramref name="v"/>, which misses by this much.</summary>
    public void Relax(int v, Span<double> points, double miss)
    {
        int k = instance.Dimension;
        slots = slots.Length > 0 ? slots : new int[instance.VertexCount];
        Include(v, points);
        double left = miss;
        for (int size = SmallestBall, reached = 0; size <= LargestBall && left > miss / WantedGain; size *= 4)
        {
            bool isWhole = !Grow(v, size, ref reached, points);
            CollectEdges(v);
            polisher.Step(CollectionsMarshal.AsSpan(edges), points, CollectionsMarshal.AsSpan(ball), slots, 2 * (int)Math.Sqrt(size));
            left = Polisher.WorstMiss(instance.EdgesEndingAt(v), points, k);
            size = isWhole && size > 4 * ball.Count ? LargestBall : size;
        }

        // A wrong branch that nearly fits must leave no trace.
        bool isDrift = Polisher.WorstMiss(CollectionsMarshal.AsSpan(edges), points, k) <= tolerances.Strict;
        Threshold = isDrift && left > miss / 4 ? Math.Min(4 * miss, tolerances.Strict) : Threshold;
        for (int i = 0; i < ball.Count; i++)
        {
            slots[ball[i]] = 0;
            if (!isDrift)
            {
                CollectionsMarshal.AsSpan(saved).Slice(i * k, k).CopyTo(points[(ball[i] * k)..]);
            }
        }

        ball.Clear();
        saved.Clear();
    }

    /// <summary>Breadth first among the placed vertices, but not the first K, which hold the frame.</summary>
    private bool Grow(int last, int size, ref int reached, ReadOnlySpan<double> points)
    {
        for (; reached < ball.Count && ball.Count < size; reached++)
        {
            foreach (int w in adjacency.Value[ball[reached]])
            {
                if (w >= instance.Dimension && w <= last && slots[w] == 0)
                {
                    Include(w, points);
                }
            }
        }

        return reached < ball.Count;
    }

    private void Include(int v, ReadOnlySpan<double> points)
    {
        ball.Add(v);
        slots[v] = ball.Count;
        saved.AddRange(points.Slice(v * instance.Dimension, instance.Dimension));
    }

    private void CollectEdges(int last)
    {
        edges.Clear();
        foreach (int v in ball)
        {
            edges.AddRange(instance.EdgesEndingAt(v));
            ReadOnlySpan<int> neighbours = adjacency.Value[v];
            for (int i = instance.EdgesEndingAt(v).Length; i < neighbours.Length && neighbours[i] <= last; i++)
            {
                if (slots[neighbours[i]] == 0)
                {
                    edges.Add(instance.Edges[adjacency.Value.EdgesOf(v)[i]]);
                }
            }
        }
    }
}
