using Espalier.Geometry;
using Espalier.Numerics;
using Espalier.Runs;

namespace Espalier.Exact.Proof;

/// <summary>
/// Decides what becomes of a branch of a chain that the <see cref="ErrorBounds"/> leave in doubt. It is dropped if an
/// <see cref="Enclosure"/> rules it out, and otherwise pursued for as long as there is work to spend.
/// </summary>
internal sealed class ChainProof(ErrorBounds bounds, SearchContext context, Ledger ledger) : IBranchProof
{
    /// <summary>The work that going down a doubtful branch is charged.</summary>
    private const int WorkOfPursuit = 200;

    /// <summary>And for each vertex that a doubtful edge spans, which is placed and measured.</summary>
    private const int WorkOfLever = 10;

    private const int MaxEdgesTried = 3;

    /// <summary>
    /// Rounding alone gives the true branch about this share of the bound, so no proof is tried there.
    /// </summary>
    private const double UsualShareOfBound = 0.05;

    /// <summary>Twins are looked for among so many nearly flat vertices, the latest first.</summary>
    private const int MaxTwinVertices = 4;

    private readonly int[] references = new int[context.Instance.Dimension];
    private readonly SpaceK space = new(context.Instance.Dimension);

    private Instance Instance => context.Instance;

    private int K => Instance.Dimension;

    public ReadOnlySpan<int> ReferencesOf(int v) => ReferencesFrom(0, v);

    /// <summary>Whether to go on with a branch in which some of these edges are doubtful.</summary>
    public bool Pursues(ReadOnlySpan<double> points, ReadOnlySpan<Edge> edges)
    {
        if (!ledger.TryPursue(WorkOfPursuit))
        {
            return false;
        }

        var suspects = new List<(Edge Edge, double Share)>();
        foreach (Edge edge in edges)
        {
            double violation = ViolationOf(edge, points);
            if (violation <= bounds.MaxMarginal(edge))
            {
                continue;
            }

            ledger.Budget.Spend(WorkOfLever * (edge.V - edge.U));
            double share = violation / bounds.MaxDoubtful(edge, points);
            if (share > 1)
            {
                return false;
            }

            if (share > UsualShareOfBound || !context.MayBeInexact)
            {
                suspects.Add((edge, share));
            }
        }

        foreach ((Edge edge, _) in suspects.OrderByDescending(suspect => suspect.Share).Take(MaxEdgesTried))
        {
            if (IsImpossible(points, edge.U, edge.V, out Enclosure? enclosure) || enclosure?.Refutes(edge) == true)
            {
                return false;
            }
        }

        return true;
    }

    public bool RefutesLeaf(ReadOnlySpan<double> points, ReadOnlySpan<double> stresses) =>
        IsImpossible(points, 0, Instance.VertexCount - 1, out Enclosure? enclosure)
        || enclosure?.Refutes(Instance.Edges, stresses) == true;

    /// <summary>
    /// Whether the branch up to <paramref name="v"/> would fit with some of its nearly flat vertices on their other
    /// side. The search has that twin too, and its bounds cover both sides, so it stands for this branch.
    /// </summary>
    public bool HasFittingTwin(ReadOnlySpan<double> points, int v)
    {
        List<int> nearlyFlat = [];
        for (int w = v; w >= Instance.EdgesEndingAt(v)[0].U + K && nearlyFlat.Count < MaxTwinVertices; w--)
        {
            if (bounds.IsNearlyFlat(w) && !bounds.Chain.IsFlat(w))
            {
                nearlyFlat.Add(w);
            }
        }

        for (int subset = 1; subset < 1 << nearlyFlat.Count; subset++)
        {
            if (FitsWhenTurnedOver(points, v, [.. nearlyFlat.Where((_, bit) => (subset >> bit & 1) == 1)]))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>
    /// Places the chain anew from the last of some descending vertices, with those on their other side.
    /// </summary>
    private bool FitsWhenTurnedOver(ReadOnlySpan<double> points, int last, int[] turned)
    {
        int k = K, start = turned[^1] - k;
        Span<double> twin = points[(start * k)..((last + 1) * k)].ToArray();
        Span<double> foot = new double[k], normal = new double[k];
        for (int v = start + k; v <= last; v++)
        {
            ReadOnlySpan<double> local = bounds.Chain.LocalOf(v);
            space.Locate(points.Slice((v - k) * k, k * k), local, foot, normal);
            Vectors.Subtract(points[(v * k)..], foot, foot);
            double height = Math.CopySign(local[^1], Vectors.Dot(foot, normal));

            Span<double> point = twin.Slice((v - start) * k, k);
            space.Locate(twin.Slice((v - start - k) * k, k * k), local, point, normal);
            Vectors.AddScaled(point, turned.Contains(v) ? -height : height, normal);
            foreach (Edge edge in Instance.EdgesEndingAt(v)[..^k])
            {
                ReadOnlySpan<double> other = edge.U < start ? points[(edge.U * k)..] : twin[((edge.U - start) * k)..];
                if (!(edge.Violation(space.Distance(other, point)) <= bounds.MaxMarginal(edge)))
                {
                    return false;
                }
            }
        }

        return true;
    }

    /// <summary>Encloses a stretch, if it can, and returns whether that alone shows that it has no embedding.</summary>
    private bool IsImpossible(ReadOnlySpan<double> points, int first, int last, out Enclosure? enclosure)
    {
        enclosure = null;
        if (last - first >= Enclosure.MaxVertices)
        {
            return false;
        }

        var stretch = new Enclosure(Instance, context.Tolerances.Relaxed, first, ledger.Budget);
        for (int v = first; v <= last; v++)
        {
            Placement placement = stretch.Add(ReferencesFrom(first, v), v - first < K ? 1 : SideOf(v, points));
            if (placement is Placement.Impossible or Placement.Unbounded)
            {
                return placement == Placement.Impossible;
            }
        }

        enclosure = stretch;
        return false;
    }

    private int SideOf(int v, ReadOnlySpan<double> points) =>
        bounds.IsNearlyFlat(v) ? 0 : Orientation.Of(points[(v * K)..], ReferencesOf(v), points);

    private ReadOnlySpan<int> ReferencesFrom(int first, int v)
    {
        for (int i = 0; i < K; i++)
        {
            references[i] = v - 1 - i;
        }

        return references.AsSpan(0, Math.Min(K, v - first));
    }

    private double ViolationOf(in Edge edge, ReadOnlySpan<double> points) =>
        edge.Violation(space.Distance(points[(edge.U * K)..], points[(edge.V * K)..]));
}
