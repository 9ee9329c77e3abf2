using Espalier.Geometry;
using Espalier.Numerics;
using Espalier.Rigidity;
using Espalier.Theory;

namespace Espalier.Exact.Proof;

/// <summary>
/// Bounds, in constant time, how far the tolerance can move the length of a pruning edge in any branch of a chain.
/// </summary>
/// <remarks>
/// Seen from its references, a vertex has a bond length and K − 1 angles, the last being its torsion. Each is a rigid
/// motion of all the rest of the chain. Changing them one at a time, an angle moves the length of an edge by at most
/// its chord times half the path between the ends. A nearly flat vertex is given the torsions of both its sides.
/// The bounds are worked out when first needed, as a search that succeeds at once needs none. Threads may share them.
/// </remarks>
internal sealed class ErrorBounds(Chain chain, Tolerances tolerances, CancellationToken stop)
{
    /// <summary>No turn moves a point by more than twice its lever.</summary>
    private const double MaxChord = 2;

    private Table? table;

    public Chain Chain => chain;

    /// <summary>What the discretization distances hand down to every branch.</summary>
    public Caveats Caveats => Bounds.Caveats;

    /// <summary>The first vertex that provably cannot meet its distances to the vertices just before it.</summary>
    public int? ImpossibleVertex => Bounds.ImpossibleVertex;

    private Table Bounds => table ??= Tabulate();

    public bool IsNearlyFlat(int v) => Bounds.IsNearlyFlat[v];

    /// <summary>The largest violation that is <see cref="Feasibility.Marginal"/>.</summary>
    public double MaxMarginal(in Edge edge) => tolerances.Strict + chain.RoundingErrors.Of(edge);

    /// <summary>The largest violation that is <see cref="Feasibility.Doubtful"/>.</summary>
    public double MaxDoubtful(in Edge edge)
    {
        Totals[] totals = Bounds.Totals;
        Totals first = totals[edge.U], last = totals[edge.V];
        double twist = last.Twist - totals[Math.Min(edge.U + chain.Instance.Dimension - 1, edge.V)].Twist;
        double lever = 0.5 * (last.Path - first.Path);
        return tolerances.Relaxed + chain.RoundingErrors.Of(edge)
            + lever * (last.Bend - first.Bend + twist) + last.Shift - first.Shift;
    }

    /// <summary>
    /// The same for one branch, in time proportional to the edge's span. A vertex's angles turn the chain about the
    /// vertex before it, so their lever is the distance from there to the nearer end. In a folded chain that is far
    /// less than half the path. As the angles change, no such distance moves by more than twice the general bound.
    /// </summary>
    public double MaxDoubtful(in Edge edge, ReadOnlySpan<double> points)
    {
        Totals[] totals = Bounds.Totals;
        int k = chain.Instance.Dimension;
        var space = new SpaceK(k);
        double general = MaxDoubtful(edge);
        double bound = tolerances.Relaxed + chain.RoundingErrors.Of(edge) + totals[edge.V].Shift - totals[edge.U].Shift;
        for (int w = edge.U + 1; w <= edge.V; w++)
        {
            ReadOnlySpan<double> pivot = points[((w - 1) * k)..];
            double lever =
                Math.Min(space.Distance(pivot, points[(edge.U * k)..]), space.Distance(pivot, points[(edge.V * k)..]));
            double twist = w >= edge.U + k ? totals[w].Twist - totals[w - 1].Twist : 0;
            bound += (lever + 2 * general) * (totals[w].Bend - totals[w - 1].Bend + twist);
        }

        return Math.Min(bound, general);
    }

    public bool IsFeasible(double violation) => violation <= tolerances.Strict;

    /// <summary>Grades a violation. Without <paramref name="proves"/>, all that does not fit is doubtful.</summary>
    public Feasibility Grade(in Edge edge, double violation, bool proves = true)
    {
        if (IsFeasible(violation))
        {
            return Feasibility.Feasible;
        }

        if (violation <= MaxMarginal(edge))
        {
            return Feasibility.Marginal;
        }

        return proves && violation > MaxDoubtful(edge) ? Feasibility.Infeasible : Feasibility.Doubtful;
    }

    /// <summary>The chord of the angle by which a point turns, when it moves so far at this radius.</summary>
    private static double Chord(double along, double across, double radius)
    {
        double sine = Math.Sqrt(along * along + across * across) / radius;
        return sine < 1 ? sine / Math.Sqrt(1 - sine * sine / 2) : MaxChord;
    }

    private Table Tabulate()
    {
        Instance instance = chain.Instance;
        var bounds = new Table(HugePages.Prefer(new Totals[instance.VertexCount]), new bool[instance.VertexCount]);
        if (chain.MaxViolation > tolerances.Strict)
        {
            bounds.Caveats = Caveats.Doubtful;
        }

        var simplex = new Simplex(instance.Dimension + 1);
        var errors = new SimplexErrors(instance.Dimension + 1);
        for (int v = 1; v < instance.VertexCount; v++)
        {
            stop.ThrowIfCancellationRequested();
            double bond = instance.EdgesEndingAt(v)[^1].Length;
            var joint = new Totals(bond + tolerances.Relaxed, tolerances.Relaxed, Bend: 0, Twist: 0);
            if (TryBound(v, simplex, errors))
            {
                bounds.Note(v, errors, v >= instance.Dimension && MayBeFlat(v, errors));
                joint = WithAngles(joint, v, simplex[simplex.Count - 1], errors);
            }
            else
            {
                bounds.Caveats |= Caveats.Blurred;
                joint = joint with { Bend = MaxChord };
            }

            bounds.Totals[v] = bounds.Totals[v - 1] + joint;
        }

        return bounds;
    }

    private bool TryBound(int v, Simplex simplex, SimplexErrors errors)
    {
        if (Axioms.BuildReferences(chain.Instance, v, simplex) is not null)
        {
            return false;
        }

        Axioms.AddOverReferences(chain.Instance, v, simplex);
        return errors.TryBound(simplex, tolerances.Relaxed);
    }

    private bool MayBeFlat(int v, SimplexErrors errors) => errors.IsNearlyFlat || chain.IsFlat(v);

    private Totals WithAngles(Totals joint, int v, ReadOnlySpan<double> ideal, SimplexErrors errors)
    {
        int k = chain.Instance.Dimension;
        double bend = 0;
        for (int axis = 0; axis < Math.Min(ideal.Length - 1, k - 2); axis++)
        {
            bend += Chord(errors.CoordinateError(axis), errors.HeightError(axis + 2), errors.Height(axis + 1));
        }

        if (v < k)
        {
            return joint with { Bend = bend };
        }

        // The chain has its own place for a flat vertex, from which the errors count.
        ReadOnlySpan<double> placed = chain.LocalOf(v);
        double rise = MayBeFlat(v, errors) ? placed[^1] + errors.HeightRange(k).Max : errors.HeightError(k);
        if (k == 1)
        {
            return joint with { Shift = rise };
        }

        double slide = errors.CoordinateError(k - 2) + Math.Abs(placed[^2] - ideal[^2]);
        double arm = Math.Sqrt(placed[^2] * placed[^2] + placed[^1] * placed[^1]);
        double stretch = Math.Abs(Math.Sqrt(Vectors.Dot(placed, placed)) + tolerances.Relaxed - joint.Path);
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

    private sealed record Table(Totals[] Totals, bool[] IsNearlyFlat)
    {
        public Caveats Caveats { get; set; }

        public int? ImpossibleVertex { get; private set; }

        public void Note(int v, SimplexErrors errors, bool isNearlyFlat)
        {
            if (errors.IsImpossible)
            {
                ImpossibleVertex ??= v;
            }

            if (isNearlyFlat)
            {
                IsNearlyFlat[v] = true;
                Caveats |= Caveats.NearlyFlat;
            }

            if (!errors.IsFirm)
            {
                Caveats |= Caveats.Blurred;
            }
        }
    }
}
