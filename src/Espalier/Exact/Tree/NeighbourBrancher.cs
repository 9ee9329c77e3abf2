using Espalier.Exact.Polishing;
using Espalier.Geometry;
using Espalier.Runs;
using Espalier.Theory;

namespace Espalier.Exact.Tree;

/// <summary>
/// Branches on the best spread K of a vertex's earlier neighbours, in a DDGP order. These need not know each other's
/// distances, so the position comes from their coordinates, and inherits their errors enlarged. Left alone that grows
/// exponentially with the depth, so wherever it begins to show the neighbourhood is relaxed.
/// </summary>
internal readonly struct NeighbourBrancher : IBrancher
{
    /// <summary>A miss of up to this many tolerances may be drift, and is worth relaxing.</summary>
    private const double LargestDrift = 10;

    private readonly Instance instance;
    private readonly Tolerances tolerances;
    private readonly double resolution;
    private readonly bool oneHand;
    private readonly Trilateration trilateration;
    private readonly DriftControl drift;

    public NeighbourBrancher(
        Instance instance, Tolerances tolerances, double resolution, bool oneHand, CancellationToken stop)
    {
        (this.instance, this.tolerances, this.resolution, this.oneHand) = (instance, tolerances, resolution, oneHand);
        trilateration = new Trilateration(instance.Dimension, instance, stop);
        drift = new DriftControl(instance, tolerances, stop);
    }

    public int Dimension => instance.Dimension;

    /// <summary>
    /// If set, a miss may be only this many times what drift explains, and not all that the tolerance allows.
    /// </summary>
    public double? Leeway { get; init; }

    /// <summary>
    /// No cheap bound says how far the tolerance can move a vertex here. It can lift a flat one by the root of the
    /// tolerance, so a miss within a generous multiple of that proves nothing.
    /// </summary>
    private double Doubt => 30 * Math.Sqrt(tolerances.Relaxed * tolerances.Unit);

    public int Branch(int v, Span<double> points, Span<double> sibling, Evidence evidence)
    {
        Span<double> point = points.Slice(v * Dimension, Dimension);
        drift.Undo(v, points);
        if (!TryPlace(v, points, sibling, out Trial first, out Trial? second))
        {
            // The neighbours lie in a smaller flat, about which the vertex may turn freely.
            evidence.HasDoubt = evidence.HasGap = true;
            return 0;
        }

        double miss = Math.Min(first.Miss, second?.Miss ?? double.MaxValue);
        if (miss > drift.ThresholdAt(point) && miss <= LargestDrift * tolerances.Strict)
        {
            if (miss < first.Miss)
            {
                sibling.CopyTo(point);
            }

            drift.Relax(v, points, miss);
            TryPlace(v, points, sibling, out first, out second);
        }

        return Trial.Keep(first, second, point, sibling, evidence);
    }

    private bool TryPlace(int v, Span<double> points, Span<double> sibling, out Trial first, out Trial? second)
    {
        ReadOnlySpan<Edge> edges = instance.EdgesEndingAt(v);
        Span<double> point = points.Slice(v * Dimension, Dimension);
        (first, second) = (default, null);
        if (!trilateration.TryIntersect(edges, points, out double height))
        {
            return false;
        }

        height = 2 * height < resolution ? 0 : height;
        trilateration.Lift(height, point);
        trilateration.Lift(-height, sibling);
        first = Try(edges, points, point);
        second = height == 0 || (oneHand && AreAllInStartPlane(v, points)) ? null : Try(edges, points, sibling);
        return true;
    }

    private bool AreAllInStartPlane(int count, ReadOnlySpan<double> points)
    {
        int v = Dimension;
        while (v < count && points[(v + 1) * Dimension - 1] == 0)
        {
            v++;
        }

        return v >= count;
    }

    private Trial Try(ReadOnlySpan<Edge> edges, ReadOnlySpan<double> points, ReadOnlySpan<double> position)
    {
        var space = new SpaceK(Dimension);
        (double worst, int worstEdge, double worstLength) = (-1, 0, 0);
        for (int i = 0; i < edges.Length; i++)
        {
            double length = space.Distance(points[(edges[i].U * Dimension)..], position);
            double miss = Math.Abs(length - edges[i].Lower);
            if (!(miss <= worst))
            {
                (worst, worstEdge, worstLength) = (miss, i, length);
            }
        }

        double allowed = Math.Min(Leeway * drift.ThresholdAt(position) ?? double.MaxValue, tolerances.Strict);
        Fit fit = worst <= allowed ? Fit.Good : worst <= Doubt ? Fit.Doubtful : Fit.Wrong;
        return new Trial(fit, worst, edges[worstEdge], worstLength);
    }
}
