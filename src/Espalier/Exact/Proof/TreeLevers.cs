using Espalier.Geometry;
using Espalier.Rigidity;
using Espalier.Theory;

namespace Espalier.Exact.Proof;

/// <summary>The <see cref="Levers"/> of a branched tree.</summary>
/// <remarks>
/// Each hinge has the frame that Gram–Schmidt makes of it, and lies in the frame of an earlier one, its support: its
/// parent's if it is a face, and otherwise that of its corners' common ancestor. If the corners are off by e there, its
/// origin is too. Its axes turn by at most x / (1 − x), where x = e Σ|gᵢ| and gᵢ are the gradients of its barycentric
/// coordinates: the turn is the skew part of the corners' affine motion, whose norm is at most x. Changing one frame at
/// a time, a vertex moves by the shift of each, and by its turn times the distance from its origin.
/// </remarks>
internal sealed class TreeLevers : Levers
{
    private readonly Ancestry supports;
    private readonly Node[] nodes;
    private readonly Simplex simplex;
    private readonly SimplexErrors errors;

    public TreeLevers(SimplexTree simplices, Tolerances tolerances, CancellationToken stop)
        : base(simplices, tolerances)
    {
        supports = new Ancestry(Tree.VertexCount);
        nodes = new Node[Tree.VertexCount];
        simplex = new Simplex(Tree.Dimension + 1);
        errors = new SimplexErrors(Tree.Dimension + 1);
        for (int v = Tree.Dimension; v < Tree.VertexCount; v++)
        {
            stop.ThrowIfCancellationRequested();
            Add(v);
        }
    }

    private HingeTree Tree => Simplices.Tree;

    public override double MaxChange(in Edge edge)
    {
        int common = supports.CommonAncestor(NodeOf(edge.U), NodeOf(edge.V));
        return MaxMove(NodeOf(edge.U), common) + MaxMove(NodeOf(edge.V), common);
    }

    public override double MaxChange(in Edge edge, ReadOnlySpan<double> points, double general)
    {
        int common = supports.CommonAncestor(NodeOf(edge.U), NodeOf(edge.V));
        return MaxMove(edge.U, common, points) + MaxMove(edge.V, common, points);
    }

    /// <summary>The whole base is node 0.</summary>
    private int NodeOf(int v) => v < Tree.Dimension ? 0 : v;

    /// <summary>The most by which a corner of one simplex can move in the frame of an ancestor.</summary>
    private double MaxMove(int node, int ancestor)
    {
        Node own = nodes[node], above = nodes[ancestor];
        return own.Error + own.Shift - above.Shift + (own.Turn - above.Turn) * (own.Path - above.Path + own.Extent);
    }

    private double MaxMove(int v, int ancestor, ReadOnlySpan<double> points)
    {
        int k = Tree.Dimension;
        double move = nodes[NodeOf(v)].Error + nodes[NodeOf(v)].Shift - nodes[ancestor].Shift;
        for (int node = NodeOf(v); node != ancestor; node = supports.ParentOf(node))
        {
            double lever = new SpaceK(k).Distance(points[(Tree.ParentOf(node) * k)..], points[(v * k)..]);
            move += lever * (nodes[node].Turn - nodes[supports.ParentOf(node)].Turn);
        }

        return move;
    }

    /// <summary>No two corners of a vertex's simplex are farther apart than twice their distances to it.</summary>
    private double ExtentOf(int v) => 2 * (Simplices.LongestEdgeOf(v) + Tolerance + Simplices.MaxViolation);

    private void Add(int v)
    {
        double? ofHinge = Simplices.HasShape(v) ? BoundHinge(v) : null;
        if (v == Tree.Dimension)
        {
            nodes[0] = new Node(ofHinge ?? MaxChord * ExtentOf(v), ExtentOf(v), Path: 0, Shift: 0, Turn: 0);
        }

        bool isBounded = ofHinge is not null && simplex.TryAdd(Simplices.Instance, v, Tree.HingeOf(v))
            && errors.TryBound(simplex, Tolerance);
        (int support, double shift, double link) = FindSupport(v);
        double error = MaxChord * ExtentOf(v), turn = MaxChord;
        if (isBounded)
        {
            Note(v, errors);
            error = Math.Max(ofHinge!.Value, BoundApex(v));
            double strain = shift * errors.SumOfGradients;
            turn = strain < MaxChord / (1 + MaxChord) ? strain / (1 - strain) : MaxChord;
        }
        else
        {
            // Nothing says that it is not flat, and bounds so wide cover both its sides.
            IsNearlyFlat[v] = true;
            Caveats |= Caveats.Blurred;
        }

        supports.Add(v, support);
        Node above = nodes[support];
        nodes[v] = new Node(error, ExtentOf(v), above.Path + link, above.Shift + shift, above.Turn + turn);
    }

    /// <summary>The support of a vertex, the error of its hinge there, and how far apart their origins are.</summary>
    private (int Support, double Shift, double Link) FindSupport(int v)
    {
        int parent = NodeOf(Tree.ParentOf(v)), support = parent;
        double shift = nodes[parent].Error;
        if (!Tree.StandsOnFace(v))
        {
            int[] corners = Array.ConvertAll([.. Tree.HingeOf(v)], NodeOf);
            support = corners.Aggregate(supports.CommonAncestor);
            shift = corners.Max(corner => MaxMove(corner, support));
        }

        // However loose the hinge, it stays within reach of the support. That keeps the sums finite.
        double link = nodes[parent].Path - nodes[support].Path + nodes[parent].Extent;
        return (support, Math.Min(shift, MaxChord * (link + ExtentOf(v))), link);
    }

    /// <summary>Builds the simplex of a hinge, and returns the most by which a corner can move in its frame.</summary>
    private double? BoundHinge(int v)
    {
        ReadOnlySpan<int> hinge = Tree.HingeOf(v);
        double error = 0;
        simplex.Count = 0;
        for (int corner = 0; corner < hinge.Length; corner++)
        {
            if (!simplex.TryAdd(Simplices.Instance, hinge[corner], hinge)
                || (corner > 0 && !errors.TryBound(simplex, Tolerance)))
            {
                return null;
            }

            error = corner > 0 ? Math.Max(error, double.Hypot(errors.FootError, errors.HeightError(corner))) : 0;
        }

        return error;
    }

    /// <summary>The tree has its own place for a flat vertex, from which the errors count.</summary>
    private double BoundApex(int v)
    {
        int k = Tree.Dimension;
        double slide = k > 1 ? Math.Abs(Simplices.LocalOf(v)[^2] - simplex[k][^2]) : 0;
        return double.Hypot(errors.FootError + slide, RiseOf(v, errors));
    }

    /// <param name="Error">The most by which a corner of the simplex can move in the frame of its hinge.</param>
    /// <param name="Extent">How far a corner can be from the origin of that frame.</param>
    /// <param name="Path">The distances from one origin to the next, summed from the base.</param>
    /// <param name="Shift">The errors of the origins, likewise.</param>
    /// <param name="Turn">The chords of the errors of the axes, likewise.</param>
    private readonly record struct Node(double Error, double Extent, double Path, double Shift, double Turn);
}
