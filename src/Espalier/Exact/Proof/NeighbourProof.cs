using Espalier.Geometry;
using Espalier.Runs;

namespace Espalier.Exact.Proof;

/// <summary>The positions of a vertex in a DDGP order, with how well each meets its distances.</summary>
/// <param name="Vertex">The vertex.</param>
/// <param name="First">For the better position: feasible; doubtful if it nearly fits; or else infeasible.</param>
/// <param name="Second">
/// The same for the other; null if there is none, or it is a mirror image that is not wanted.
/// </param>
/// <param name="IsFlat">Whether its two positions are one.</param>
internal readonly record struct Positions(int Vertex, Feasibility First, Feasibility? Second, bool IsFlat);

/// <summary>
/// Decides which positions of a vertex in a DDGP order may be dropped. Cliques among its neighbours settle the usual
/// cases at no cost. For the rest, an <see cref="Enclosure"/> follows the branch from its first vertex, as far as it
/// can.
/// </summary>
internal sealed class NeighbourProof(NeighbourCliques cliques, SearchContext context, Ledger ledger) : IBranchProof
{
    /// <summary>The work that going down a doubtful branch is charged.</summary>
    private const int WorkOfPursuit = 1000;

    private readonly Instance instance = context.Instance;
    private readonly Enclosure enclosure = new(context.Instance, context.Tolerances.Relaxed, ledger.Budget);
    private readonly int[] references = new int[context.Instance.VertexCount * context.Instance.Dimension];
    private readonly Origin[] origins = new Origin[context.Instance.VertexCount];

    /// <summary>The vertex at which the enclosure of the current branch is known to fail.</summary>
    private int limit = int.MaxValue;

    /// <summary>Why a vertex is on its side.</summary>
    private enum Origin : byte
    {
        /// <summary>The search chose that side, and accounts for the other.</summary>
        Chosen,

        /// <summary>Its neighbours allow only one, and the enclosure has yet to show that it is this one.</summary>
        Forced,

        /// <summary>It stands for both sides.</summary>
        Flat,
    }

    private int K => instance.Dimension;

    public ReadOnlySpan<int> ReferencesOf(int v) => references.AsSpan(v * K, K);

    /// <summary>Judges the positions of a vertex, of which the first is among the points.</summary>
    public Fork Judge(
        Positions positions, ReadOnlySpan<Edge> placedBy, ReadOnlySpan<double> points, ReadOnlySpan<double> sibling)
    {
        int v = positions.Vertex;
        BeginVertex(v, placedBy, positions.IsFlat);
        if (positions.First == Feasibility.Feasible && cliques.Of(v) == Support.OnePlace)
        {
            origins[v] = Origin.Forced;
            return new Fork(Caveats.None, Caveats.Pruned);
        }

        if (positions is { First: Feasibility.Feasible, Second: Feasibility.Feasible or null, IsFlat: false }
            && cliques.Of(v) == Support.TwoPlaces)
        {
            return new Fork(Caveats.None, positions.Second is null ? Caveats.Pruned : Caveats.None);
        }

        Caveats first = Examine(v, positions.First, points[(v * K)..], points);
        if (positions.Second is not Feasibility second)
        {
            return new Fork(first, Caveats.Pruned);
        }

        if (!first.HasFlag(Caveats.NearlyFlat))
        {
            return new Fork(first, Examine(v, second, sibling, points));
        }

        // The first stands for both sides. If both fit they are both listed, though another order might not part them.
        return second == Feasibility.Feasible
            ? new Fork(first | Caveats.Blurred, first | Caveats.Blurred)
            : new Fork(first, Caveats.Pruned);
    }

    public bool RefutesLeaf(ReadOnlySpan<double> points, ReadOnlySpan<double> stresses)
    {
        ForgetFrom(instance.VertexCount - 1);
        return TryEncloseBefore(instance.VertexCount, points) && enclosure.Refutes(instance.Edges, stresses);
    }

    private void BeginVertex(int v, ReadOnlySpan<Edge> placedBy, bool isFlat)
    {
        // The search may have gone over to the other position of the vertex before.
        ForgetFrom(v - 1);
        origins[v] = isFlat ? Origin.Flat : Origin.Chosen;
        for (int i = 0; i < K; i++)
        {
            references[v * K + i] = placedBy[i].U;
        }
    }

    private void ForgetFrom(int v)
    {
        enclosure.RemoveFrom(Math.Max(v, K));
        if (limit >= Math.Max(v, K))
        {
            limit = int.MaxValue;
        }
    }

    private Caveats Examine(int v, Feasibility feasibility, ReadOnlySpan<double> position, ReadOnlySpan<double> points)
    {
        Containment containment = TryEncloseBefore(v, points)
            ? enclosure.Add(v, ReferencesOf(v), SideOf(v, position, points))
            : Containment.Unbounded;
        Caveats caveats = containment == Containment.BothSides ? Caveats.NearlyFlat : Caveats.None;
        bool isRefuted = containment == Containment.Impossible;
        if (containment == Containment.Unbounded)
        {
            caveats |= Caveats.Blurred;
        }
        else if (!isRefuted)
        {
            caveats |= enclosure.HoldsLastFirmly() ? Caveats.None : Caveats.Blurred;
            isRefuted = feasibility != Feasibility.Feasible && RefutesAnEdgeOf(v);
            enclosure.RemoveFrom(v);
        }

        if (feasibility == Feasibility.Feasible)
        {
            return caveats;
        }

        if (isRefuted)
        {
            return caveats | Caveats.Pruned;
        }

        // Without an enclosure nothing below can be ruled out either, so only a near fit is worth going on with.
        if (ledger.Budget.IsExhausted
            || (containment == Containment.Unbounded && feasibility == Feasibility.Infeasible))
        {
            ledger.RecordDoubt();
            return caveats | Caveats.Pruned;
        }

        ledger.Budget.Spend(WorkOfPursuit);
        return caveats | Caveats.Doubtful;
    }

    private bool TryEncloseBefore(int end, ReadOnlySpan<double> points)
    {
        if (end >= Enclosure.MaxVertices)
        {
            return false;
        }

        while (enclosure.Count < end && enclosure.Count < limit)
        {
            int v = enclosure.Count;
            Containment containment =
                v < K ? enclosure.Add(v, [.. Enumerable.Range(0, v)], side: 1) : AddPlaced(v, points);
            if (containment is Containment.Impossible or Containment.Unbounded)
            {
                limit = v;
            }
        }

        return enclosure.Count == end;
    }

    private Containment AddPlaced(int v, ReadOnlySpan<double> points)
    {
        int side = SideOf(v, points[(v * K)..], points);
        if (origins[v] == Origin.Forced)
        {
            Containment other = enclosure.Add(v, ReferencesOf(v), -side);
            bool isRefuted = other == Containment.OneSide && RefutesAnEdgeOf(v);
            enclosure.RemoveFrom(v);
            if (!isRefuted)
            {
                side = 0;
            }
        }

        return enclosure.Add(v, ReferencesOf(v), side);
    }

    private bool RefutesAnEdgeOf(int v)
    {
        foreach (Edge edge in instance.EdgesEndingAt(v))
        {
            if (!ReferencesOf(v).Contains(edge.U) && enclosure.Refutes(edge))
            {
                return true;
            }
        }

        return false;
    }

    private int SideOf(int v, ReadOnlySpan<double> position, ReadOnlySpan<double> points) =>
        origins[v] == Origin.Flat ? 0 : Orientation.Of(position, ReferencesOf(v), points);
}
