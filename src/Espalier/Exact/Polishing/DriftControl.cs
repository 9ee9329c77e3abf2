using System.Runtime.InteropServices;
using Espalier.Numerics;
using Espalier.Rigidity;

namespace Espalier.Exact.Polishing;

/// <summary>
/// Keeps rounding error from building up while a network is placed vertex by vertex. It grows at the frontier and dies
/// away behind it, so polishing a ball about a vertex whose residual has begun to show brings the error back to that of
/// the part behind. The ball grows for as long as that helps. A wrong branch that nearly fits looks like drift too, so
/// every move is kept on a trail, and taken back if it does not help or the search backtracks.
/// </summary>
internal sealed class DriftControl(Instance instance, Tolerances tolerances, CancellationToken stop)
{
    private const int MinBallSize = 128, MaxBallSize = 8192, BallGrowth = 4;

    /// <summary>The factor by which a relaxation should shrink the residual.</summary>
    private const double WantedGain = 30;

    /// <summary>A larger ball is tried only if the last one left less than this share of the residual.</summary>
    private const double MaxShareLeft = 0.7;

    private readonly Polisher polisher = new(instance.Dimension, stop);
    private readonly List<Edge> edges = [];
    private readonly Stack<Relaxation> trail = new();

    /// <summary>Made when first needed, as most searches never drift.</summary>
    private Ball Ball => field ??= new Ball(instance);

    /// <summary>
    /// The residual that calls for relaxing at a position: well above the rounding of the data and of its coordinates.
    /// </summary>
    public double ThresholdAt(ReadOnlySpan<double> position)
    {
        double rounding = Math.Max(10 * instance.Rounding, 2e-12 * Math.Sqrt(Vectors.Dot(position, position)));
        return Math.Min(Math.Max(tolerances.Polished / 20, rounding), tolerances.Strict / 10);
    }

    /// <summary>
    /// Relaxes the placed vertices about the last one, <paramref name="v"/>, whose largest residual is given.
    /// </summary>
    public void Relax(int v, Span<double> points, double residual)
    {
        int k = instance.Dimension;
        var relaxation = new Relaxation(v);
        Ball.Clear();
        Ball.Add(v);
        double left = residual, before = double.PositiveInfinity;
        for (int size = MinBallSize;
            size <= MaxBallSize && left > residual / WantedGain && left < MaxShareLeft * before;
            size *= BallGrowth)
        {
            Ball.Grow(size, w => MayMove(w, v));
            SaveNewcomers(relaxation, points);
            CollectEdges(v);
            polisher.Step(
                CollectionsMarshal.AsSpan(edges),
                points,
                CollectionsMarshal.AsSpan(Ball.Vertices),
                Ball.Slots,
                iterations: 2 * (int)Math.Sqrt(size));
            before = left;
            left = Polisher.MaxViolation(instance.EdgesEndingAt(v), points, k);
        }

        if (left > Math.Max(residual / WantedGain, 10 * ThresholdAt(points.Slice(v * k, k))))
        {
            Restore(relaxation, v + 1, points);
        }
        else
        {
            trail.Push(relaxation);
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

    /// <summary>Placed vertices may, but not hubs, nor the first K, which hold the frame.</summary>
    private bool MayMove(int v, int lastPlaced)
    {
        if (v < instance.Dimension || v > lastPlaced)
        {
            return false;
        }

        ReadOnlySpan<int> neighbours = instance.Adjacency[v];
        return neighbours.Length <= Ball.HubDegree || neighbours[Ball.HubDegree] > lastPlaced;
    }

    private void SaveNewcomers(Relaxation relaxation, ReadOnlySpan<double> points)
    {
        foreach (int v in CollectionsMarshal.AsSpan(Ball.Vertices)[relaxation.Moved.Count..])
        {
            relaxation.Moved.Add(v);
            relaxation.Positions.AddRange(points.Slice(v * instance.Dimension, instance.Dimension));
        }
    }

    private void Restore(Relaxation relaxation, int end, Span<double> points)
    {
        int k = instance.Dimension;
        ReadOnlySpan<double> positions = CollectionsMarshal.AsSpan(relaxation.Positions);
        for (int i = 0; i < relaxation.Moved.Count; i++)
        {
            if (relaxation.Moved[i] < end)
            {
                positions.Slice(i * k, k).CopyTo(points[(relaxation.Moved[i] * k)..]);
            }
        }
    }

    /// <summary>Each edge between a vertex of the ball and a placed one, once.</summary>
    private void CollectEdges(int lastPlaced)
    {
        int[] slots = Ball.Slots;
        edges.Clear();
        foreach (int v in Ball.Vertices)
        {
            stop.ThrowIfCancellationRequested();
            edges.AddRange(instance.EdgesEndingAt(v));
            ReadOnlySpan<int> neighbours = instance.Adjacency[v];
            for (int i = instance.EdgesEndingAt(v).Length; i < neighbours.Length && neighbours[i] <= lastPlaced; i++)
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
        public List<int> Moved { get; } = [];

        public List<double> Positions { get; } = [];
    }
}
