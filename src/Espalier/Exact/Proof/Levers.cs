using Espalier.Geometry;
using Espalier.Theory;

namespace Espalier.Exact.Proof;

/// <summary>
/// What the tolerance can do to each simplex, summed along the tree so that its effect on any length takes a moment to
/// bound. A nearly flat vertex is given both its sides. Threads may share it.
/// </summary>
internal abstract class Levers(SimplexTree simplices, Tolerances tolerances)
{
    /// <summary>No turn moves a point by more than twice its lever.</summary>
    protected const double MaxChord = 2;

    /// <summary>What the distances of the simplices hand down to every branch.</summary>
    public Caveats Caveats { get; protected set; } =
        simplices.MaxViolation > tolerances.Strict ? Caveats.Doubtful : Caveats.None;

    /// <summary>The first vertex that provably cannot meet its distances to its hinge.</summary>
    public int? ImpossibleVertex { get; private set; }

    public bool[] IsNearlyFlat { get; } = new bool[simplices.Instance.VertexCount];

    protected SimplexTree Simplices => simplices;

    protected double Tolerance => tolerances.Relaxed;

    /// <summary>How far the simplices between its ends can move the length of an edge, in any branch.</summary>
    public abstract double MaxChange(in Edge edge);

    /// <summary>The same for one branch, in time proportional to the span, given the general bound.</summary>
    public abstract double MaxChange(in Edge edge, ReadOnlySpan<double> points, double general);

    /// <summary>Takes note of the bounds on a vertex's own simplex.</summary>
    protected void Note(int v, SimplexErrors errors)
    {
        if (errors.IsImpossible)
        {
            ImpossibleVertex ??= v;
        }

        if (v >= simplices.Instance.Dimension && (errors.IsNearlyFlat || simplices.IsFlat(v)))
        {
            IsNearlyFlat[v] = true;
            Caveats |= Caveats.NearlyFlat;
        }

        if (!errors.IsFirm)
        {
            Caveats |= Caveats.Blurred;
        }
    }

    /// <summary>The most by which the signed height of a vertex that has been noted can change.</summary>
    protected double RiseOf(int v, SimplexErrors errors)
    {
        int k = simplices.Instance.Dimension;
        return IsNearlyFlat[v] ? simplices.LocalOf(v)[^1] + errors.HeightRange(k).Max : errors.HeightError(k);
    }
}
