using Espalier.Geometry;
using Espalier.Numerics;
using Espalier.Rigidity;
using Espalier.Runs;

namespace Espalier.Exact.Proof;

/// <summary>
/// Decides what becomes of a branch that the <see cref="ErrorBounds"/> leave in doubt. It is dropped if an
/// <see cref="Enclosure"/> rules it out, and otherwise pursued for as long as there is work to spend.
/// </summary>
internal sealed class SimplexProof(ErrorBounds bounds, SearchContext context, Ledger ledger) : IBranchProof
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

    private readonly SpaceK space = new(context.Instance.Dimension);

    private Instance Instance => context.Instance;

    private HingeTree Tree => bounds.Simplices.Tree;

    private int K => Instance.Dimension;

    /// <summary>The side of each vertex in the current branch, if its points are not to tell.</summary>
    public Func<int, int>? Sides { get; init; }

    public ReadOnlySpan<int> ReferencesOf(int v) => Tree.HingeOf(v);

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

            ledger.Budget.Spend(WorkOfLever * bounds.Simplices.RoundingErrors.SpanOf(edge));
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
            if (IsImpossible(points, bounds.Simplices.VerticesPlacing(edge, Enclosure.MaxVertices), out var enclosure)
                || enclosure?.Refutes(edge) == true)
            {
                return false;
            }
        }

        return true;
    }

    public bool RefutesLeaf(ReadOnlySpan<double> points, ReadOnlySpan<double> stresses)
    {
        bool isEnclosable = Instance.VertexCount <= Enclosure.MaxVertices;
        return IsImpossible(points, isEnclosable ? [.. Enumerable.Range(0, Instance.VertexCount)] : null, out var whole)
            || whole?.Refutes(Instance.Edges, stresses) == true;
    }

    /// <summary>
    /// Whether a path up to <paramref name="v"/> would fit with some of its nearly flat vertices on their other
    /// side. The search has that twin too, and its bounds cover both sides, so it stands for this branch.
    /// </summary>
    public bool HasFittingTwin(ReadOnlySpan<double> points, int v)
    {
        List<int> nearlyFlat = [];
        for (int w = v; w >= Instance.EdgesEndingAt(v)[0].U + K && nearlyFlat.Count < MaxTwinVertices; w--)
        {
            if (bounds.IsNearlyFlat(w) && !bounds.Simplices.IsFlat(w))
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
            ReadOnlySpan<double> local = bounds.Simplices.LocalOf(v);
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

    /// <summary>
    /// Encloses a hinge and vertices that descend from it, if they are given and it can. Returns whether that alone
    /// shows that they have no embedding.
    /// </summary>
    private bool IsImpossible(ReadOnlySpan<double> points, int[]? vertices, out Enclosure? enclosure)
    {
        enclosure = null;
        if (vertices is null)
        {
            return false;
        }

        var stretch = new Enclosure(Instance, context.Tolerances.Relaxed, ledger.Budget);
        foreach ((int index, int v) in vertices.Index())
        {
            Containment containment = index < K
                ? stretch.Add(v, [.. vertices[..index].Reverse()], side: 1)
                : stretch.Add(v, ReferencesOf(v), SideOf(v, points));
            if (containment is Containment.Impossible or Containment.Unbounded)
            {
                return containment == Containment.Impossible;
            }
        }

        enclosure = stretch;
        return false;
    }

    private int SideOf(int v, ReadOnlySpan<double> points) =>
        bounds.IsNearlyFlat(v) ? 0 : Sides?.Invoke(v) ?? Orientation.Of(points[(v * K)..], ReferencesOf(v), points);

    private double ViolationOf(in Edge edge, ReadOnlySpan<double> points) =>
        edge.Violation(space.Distance(points[(edge.U * K)..], points[(edge.V * K)..]));
}
