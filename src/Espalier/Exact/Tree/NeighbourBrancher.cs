using Espalier.Exact.Polishing;
using Espalier.Exact.Proof;
using Espalier.Geometry;
using Espalier.Runs;

namespace Espalier.Exact.Tree;

/// <summary>
/// Branches on the best spread K of a vertex's earlier neighbours, in a DDGP order. These need not know each other's
/// distances, so the position comes from their coordinates, and inherits their errors enlarged. Left alone that grows
/// exponentially with the depth, so wherever it begins to show the neighbourhood is relaxed.
/// </summary>
internal readonly struct NeighbourBrancher : IBrancher
{
    /// <summary>A violation of up to this many tolerances may be drift, and is worth relaxing.</summary>
    private const double MaxDrift = 10;

    private readonly SearchContext context;
    private readonly Instance instance;
    private readonly Ledger ledger;
    private readonly Trilateration trilateration;
    private readonly DriftControl drift;
    private readonly NeighbourProof proof;

    public NeighbourBrancher(NeighbourCliques cliques, SearchContext context, Ledger ledger)
    {
        this.context = context;
        this.ledger = ledger;
        instance = context.Instance;
        trilateration = new Trilateration(instance.Dimension, instance, context.Stop);
        drift = new DriftControl(instance, context.Tolerances, context.Stop);
        proof = new NeighbourProof(cliques, context, ledger);
        LeafJudge = new LeafJudge(context, proof, ledger, simplices: null);
    }

    public int Dimension => instance.Dimension;

    public Caveats Caveats => Caveats.None;

    public LeafJudge LeafJudge { get; }

    /// <summary>
    /// If set, a violation may be only this many times what drift explains, and all else is dropped with no proof. The
    /// ledger of such a walk says nothing.
    /// </summary>
    public double? Leeway { get; init; }

    /// <summary>
    /// The tolerance can lift a flat vertex by about its root, so such a violation is worth refining.
    /// </summary>
    private double NearFit => 30 * Math.Sqrt(context.Tolerances.Relaxed * context.Tolerances.Unit);

    public Fork Branch(int v, Span<double> points, Span<double> sibling)
    {
        drift.Undo(v, points);
        Placing? placing = Place(v, points, sibling);
        if (placing?.First.Violation is double violation
            && violation > drift.ThresholdAt(points.Slice(v * Dimension, Dimension))
            && violation <= MaxDrift * context.Tolerances.Strict)
        {
            drift.Relax(v, points, violation);
            placing = Place(v, points, sibling);
        }

        if (placing is not (Trial first, var second, bool isFlat))
        {
            // The neighbours lie in a smaller flat, about which the vertex may turn freely.
            ledger.RecordDoubt();
            ledger.Record(new DeadEnd(v, default, double.NaN));
            return Fork.Dead;
        }

        if (first.Feasibility != Feasibility.Feasible)
        {
            ledger.Record(first.DeadEnd);
        }

        var positions = new Positions(v, first.Feasibility, second?.Feasibility, isFlat);
        return Leeway is null
            ? proof.Judge(positions, trilateration.References, points, sibling)
            : new Fork(KeepIfFeasible(positions.First), KeepIfFeasible(positions.Second));
    }

    private static Caveats KeepIfFeasible(Feasibility? feasibility) =>
        feasibility == Feasibility.Feasible ? Caveats.None : Caveats.Pruned;

    private Placing? Place(int v, Span<double> points, Span<double> sibling)
    {
        ReadOnlySpan<Edge> edges = instance.EdgesEndingAt(v);
        Span<double> point = points.Slice(v * Dimension, Dimension);
        if (!trilateration.TryIntersect(edges, points, out double height))
        {
            return null;
        }

        bool isFlat = 2 * height < context.Resolution;
        trilateration.Lift(isFlat ? 0 : height, point);
        Trial first = Try(edges, points, point);
        if (isFlat || (context.Sink.WantsOneHand && AreAllInStartPlane(v, points)))
        {
            return new Placing(first, null, isFlat);
        }

        trilateration.Lift(-height, sibling);
        Trial second = Try(edges, points, sibling);
        Trial.Order(ref first, ref second, point, sibling);
        return new Placing(first, second, IsFlat: false);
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
        (double Violation, int Edge, double Length) worst = (-1, 0, 0);
        for (int i = 0; i < edges.Length; i++)
        {
            double length = space.Distance(points[(edges[i].U * Dimension)..], position);
            double violation = Math.Abs(length - edges[i].Lower);
            if (!(violation <= worst.Violation))
            {
                worst = (violation, i, length);
            }
        }

        return new Trial(Grade(worst.Violation, position), worst.Violation, edges[worst.Edge], worst.Length);
    }

    /// <summary>A first look only: it is for the proof to say what may be dropped.</summary>
    private Feasibility Grade(double violation, ReadOnlySpan<double> position)
    {
        double allowed = Math.Min(Leeway * drift.ThresholdAt(position) ?? double.MaxValue, context.Tolerances.Strict);
        if (violation <= allowed)
        {
            return Feasibility.Feasible;
        }

        return violation <= NearFit ? Feasibility.Doubtful : Feasibility.Infeasible;
    }

    private readonly record struct Placing(Trial First, Trial? Second, bool IsFlat);
}
