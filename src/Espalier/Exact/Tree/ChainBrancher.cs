using System.Runtime.CompilerServices;
using Espalier.Geometry;
using Espalier.Runs;
using Espalier.Theory;

namespace Espalier.Exact.Tree;

/// <summary>Branches on the K vertices just before, in a DMDGP order.</summary>
internal readonly struct ChainBrancher<TGeometry>(TGeometry geometry, Chain chain, bool oneHand) : IBrancher
    where TGeometry : struct, IGeometry
{
    private readonly int mirrorVertex = oneHand ? chain.NextBranching(geometry.Dimension) : -1;

    public int Dimension => geometry.Dimension;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Branch(int v, Span<double> points, Span<double> sibling, Evidence evidence)
    {
        int k = geometry.Dimension;
        Span<double> point = points.Slice(v * k, k);
        ReadOnlySpan<double> local = chain.LocalOf(v);
        geometry.Locate(points.Slice((v - k) * k, k * k), local, point, sibling);
        double height = local[k - 1];
        for (int axis = 0; axis < k; axis++)
        {
            double rise = height * sibling[axis];
            (point[axis], sibling[axis]) = (point[axis] + rise, point[axis] - rise);
        }

        int count = height == 0 || v == mirrorVertex ? 1 : 2;
        ReadOnlySpan<Edge> pruning = chain.Instance.EdgesEndingAt(v)[..^k];
        return pruning.IsEmpty ? count : Prune(pruning, points, point, sibling, count, evidence);
    }

    private int Prune(
        ReadOnlySpan<Edge> edges,
        Span<double> points,
        Span<double> point,
        Span<double> sibling,
        int count,
        Evidence evidence)
    {
        Trial first = Try(edges, points, point);
        return Trial.Keep(first, count == 2 ? Try(edges, points, sibling) : null, point, sibling, evidence);
    }

    private Trial Try(ReadOnlySpan<Edge> edges, ReadOnlySpan<double> points, ReadOnlySpan<double> position)
    {
        (Fit fit, double worst, int worstEdge, double worstLength) = (Fit.Good, -1, 0, 0);
        for (int i = edges.Length - 1; i >= 0 && fit != Fit.Wrong; i--)
        {
            double length = geometry.Distance(points[(edges[i].U * geometry.Dimension)..], position);
            double miss = Math.Abs(length - edges[i].Lower);
            fit = (Fit)Math.Max((int)fit, (int)chain.Slack.Grade(edges[i], miss));
            if (!(miss <= worst))
            {
                (worst, worstEdge, worstLength) = (miss, i, length);
            }
        }

        return new Trial(fit, worst, edges[worstEdge], worstLength);
    }
}
