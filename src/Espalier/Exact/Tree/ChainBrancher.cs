using System.Runtime.CompilerServices;
using Espalier.Exact.Polishing;
using Espalier.Exact.Proof;
using Espalier.Geometry;
using Espalier.Runs;
using Espalier.Theory;

namespace Espalier.Exact.Tree;

/// <summary>Branches on the K vertices just before, in a DMDGP order.</summary>
internal readonly struct ChainBrancher<TGeometry> : IBrancher
    where TGeometry : struct, IGeometry
{
    private readonly TGeometry geometry;
    private readonly SimplexTree simplices;
    private readonly ErrorBounds bounds;
    private readonly Ledger ledger;
    private readonly SimplexProof proof;
    private readonly int mirrorVertex;

    public ChainBrancher(TGeometry geometry, ErrorBounds bounds, SearchContext context, Ledger ledger)
    {
        this.geometry = geometry;
        this.bounds = bounds;
        this.ledger = ledger;
        simplices = bounds.Simplices;
        proof = new SimplexProof(bounds, context, ledger);
        mirrorVertex = context.Sink.WantsOneHand ? simplices.NextBranching(geometry.Dimension) : -1;
        LeafJudge = new LeafJudge(context, proof, ledger, simplices);
    }

    public int Dimension => geometry.Dimension;

    public Caveats Caveats => bounds.Caveats;

    public LeafJudge LeafJudge { get; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Fork Branch(int v, Span<double> points, Span<double> sibling)
    {
        int k = geometry.Dimension;
        Span<double> point = points.Slice(v * k, k);
        ReadOnlySpan<double> local = simplices.LocalOf(v);
        geometry.Locate(points.Slice((v - k) * k, k * k), local, point, sibling);
        double height = local[k - 1];
        for (int axis = 0; axis < k; axis++)
        {
            double rise = height * sibling[axis];
            (point[axis], sibling[axis]) = (point[axis] + rise, point[axis] - rise);
        }

        bool hasSibling = height != 0 && v != mirrorVertex;
        ReadOnlySpan<Edge> pruning = simplices.Instance.EdgesEndingAt(v)[..^k];
        return pruning.IsEmpty
            ? new Fork(Caveats.None, hasSibling ? Caveats.None : Caveats.Pruned)
            : Prune(pruning, points, point, hasSibling ? sibling : []);
    }

    private Fork Prune(ReadOnlySpan<Edge> edges, Span<double> points, Span<double> point, Span<double> sibling)
    {
        Trial first = Try(edges, points, point);
        Caveats ofSecond = Caveats.Pruned;
        if (!sibling.IsEmpty)
        {
            Trial second = Try(edges, points, sibling);
            Trial.Order(ref first, ref second, point, sibling);
            ofSecond = second.Feasibility.ToCaveats();
        }

        Caveats ofFirst =
            first.Feasibility == Feasibility.Doubtful ? Weigh(edges, points) : first.Feasibility.ToCaveats();
        if (ofSecond == Caveats.Doubtful)
        {
            Trial.Swap(point, sibling);
            ofSecond = Weigh(edges, points);
            Trial.Swap(point, sibling);
        }

        if (first.Feasibility > Feasibility.Marginal)
        {
            ledger.Record(first.DeadEnd);
        }

        return new Fork(ofFirst, ofSecond);
    }

    /// <summary>The fate of a doubtful position, which is among the points.</summary>
    private Caveats Weigh(ReadOnlySpan<Edge> edges, ReadOnlySpan<double> points) =>
        !proof.HasFittingTwin(points, edges[0].V) && proof.Pursues(points, edges) ? Caveats.Doubtful : Caveats.Pruned;

    private Trial Try(ReadOnlySpan<Edge> edges, ReadOnlySpan<double> points, ReadOnlySpan<double> position)
    {
        Feasibility feasibility = Feasibility.Feasible;
        (double Violation, int Edge, double Length) worst = (-1, 0, 0);
        for (int i = edges.Length - 1; i >= 0 && feasibility != Feasibility.Infeasible; i--)
        {
            double length = geometry.Distance(points[(edges[i].U * geometry.Dimension)..], position);
            double violation = Math.Abs(length - edges[i].Lower);
            feasibility = feasibility.OrWorse(bounds.Grade(edges[i], violation));
            if (!(violation <= worst.Violation))
            {
                worst = (violation, i, length);
            }
        }

        return new Trial(feasibility, worst.Violation, edges[worst.Edge], worst.Length);
    }
}
