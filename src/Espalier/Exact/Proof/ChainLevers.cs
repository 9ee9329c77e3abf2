using Espalier.Geometry;
using Espalier.Numerics;
using Espalier.Rigidity;
using Espalier.Theory;

namespace Espalier.Exact.Proof;

/// <summary>The <see cref="Levers"/> of a DMDGP order, which are tighter than those of a tree.</summary>
/// <remarks>
/// Seen from its references, a vertex has a bond length and K − 1 angles, the last being its torsion. Each is a rigid
/// motion of all the rest of the chain. Changing them one at a time, an angle moves the length of an edge by at most
/// its chord times half the path between the ends.
/// </remarks>
internal sealed class ChainLevers : Levers
{
    private readonly int dimension;
    private readonly Totals[] totals;

    public ChainLevers(SimplexTree simplices, Tolerances tolerances, CancellationToken stop)
        : base(simplices, tolerances)
    {
        Instance instance = simplices.Instance;
        dimension = instance.Dimension;
        totals = HugePages.Prefer(new Totals[instance.VertexCount]);
        var simplex = new Simplex(dimension + 1);
        var errors = new SimplexErrors(dimension + 1);
        for (int v = 1; v < instance.VertexCount; v++)
        {
            stop.ThrowIfCancellationRequested();
            var joint = new Totals(instance.EdgesEndingAt(v)[^1].Length + Tolerance, Tolerance, Bend: 0, Twist: 0);
            if (TryBound(v, simplex, errors))
            {
                Note(v, errors);
                joint = WithAngles(joint, v, simplex[simplex.Count - 1], errors);
            }
            else
            {
                Caveats |= Caveats.Blurred;
                joint = joint with { Bend = MaxChord };
            }

            totals[v] = totals[v - 1] + joint;
        }
    }

    public override double MaxChange(in Edge edge)
    {
        Totals first = totals[edge.U], last = totals[edge.V];
        double twist = last.Twist - totals[Math.Min(edge.U + dimension - 1, edge.V)].Twist;
        double lever = 0.5 * (last.Path - first.Path);
        return lever * (last.Bend - first.Bend + twist) + last.Shift - first.Shift;
    }

    /// <summary>
    /// A vertex's angles turn the chain about the vertex before it, so their lever is the distance from there to the
    /// nearer end. In a folded chain that is far less than half the path. As the angles change, no such distance moves
    /// by more than twice the general bound.
    /// </summary>
    public override double MaxChange(in Edge edge, ReadOnlySpan<double> points, double general)
    {
        int k = dimension;
        var space = new SpaceK(k);
        double change = totals[edge.V].Shift - totals[edge.U].Shift;
        for (int w = edge.U + 1; w <= edge.V; w++)
        {
            ReadOnlySpan<double> pivot = points[((w - 1) * k)..];
            double lever =
                Math.Min(space.Distance(pivot, points[(edge.U * k)..]), space.Distance(pivot, points[(edge.V * k)..]));
            double twist = w >= edge.U + k ? totals[w].Twist - totals[w - 1].Twist : 0;
            change += (lever + 2 * general) * (totals[w].Bend - totals[w - 1].Bend + twist);
        }

        return change;
    }

    /// <summary>The chord of the angle by which a point turns, when it moves so far at this radius.</summary>
    private static double Chord(double along, double across, double radius)
    {
        double sine = Math.Sqrt(along * along + across * across) / radius;
        return sine < 1 ? sine / Math.Sqrt(1 - sine * sine / 2) : MaxChord;
    }

    private bool TryBound(int v, Simplex simplex, SimplexErrors errors)
    {
        if (Axioms.BuildReferences(Simplices.Instance, v, simplex) is not null)
        {
            return false;
        }

        Axioms.AddOverReferences(Simplices.Instance, v, simplex);
        return errors.TryBound(simplex, Tolerance);
    }

    private Totals WithAngles(Totals joint, int v, ReadOnlySpan<double> ideal, SimplexErrors errors)
    {
        int k = dimension;
        double bend = 0;
        for (int axis = 0; axis < Math.Min(ideal.Length - 1, k - 2); axis++)
        {
            bend += Chord(errors.CoordinateError(axis), errors.HeightError(axis + 2), errors.Height(axis + 1));
        }

        if (v < k)
        {
            return joint with { Bend = bend };
        }

        // The tree has its own place for a flat vertex, from which the errors count.
        ReadOnlySpan<double> placed = Simplices.LocalOf(v);
        double rise = RiseOf(v, errors);
        if (k == 1)
        {
            return joint with { Shift = rise };
        }

        double slide = errors.CoordinateError(k - 2) + Math.Abs(placed[^2] - ideal[^2]);
        double arm = Math.Sqrt(placed[^2] * placed[^2] + placed[^1] * placed[^1]);
        double stretch = Math.Abs(Math.Sqrt(Vectors.Dot(placed, placed)) + Tolerance - joint.Path);
        return new Totals(joint.Path + stretch, joint.Shift + stretch, bend, Chord(slide, rise, arm));
    }

    /// <summary>
    /// For a vertex or up to it: the longest bonds, their errors, and the chords of the angles' errors.
    /// </summary>
    private readonly record struct Totals(double Path, double Shift, double Bend, double Twist)
    {
        public static Totals operator +(Totals a, Totals b) =>
            new(a.Path + b.Path, a.Shift + b.Shift, a.Bend + b.Bend, a.Twist + b.Twist);
    }
}
