using Espalier.Geometry;

namespace Espalier.Theory;

/// <summary>How well a position meets its distances, from best to worst.</summary>
internal enum Fit
{
    /// <summary>Within the tolerance.</summary>
    Good,

    /// <summary>Outside it by no more than rounding error can explain, so that polishing may mend it.</summary>
    Marginal,

    /// <summary>Wrong as it stands, but moving every other distance within the tolerance might make it fit.</summary>
    Doubtful,

    /// <summary>Wrong beyond doubt.</summary>
    Wrong,
}

/// <summary>How firmly its K references hold a vertex.</summary>
/// <param name="Height">Its height over their hyperplane.</param>
/// <param name="Flattening">How much of that was dropped to make two positions one.</param>
/// <param name="Arm">Its distance from the axis about which an error turns the chain.</param>
/// <param name="Sensitivity">See <see cref="Simplex.Sensitivity"/>.</param>
internal readonly record struct Joint(
    double Height, double Flattening, double Arm, (double SquaredHeight, double Foot) Sensitivity)
{
    /// <summary>The angle by which the rest of the chain can turn if every length is off by this much.</summary>
    public double Turn(double error)
    {
        // A nearly flat vertex has the root of a small difference for its height, and so loses half its digits.
        double change = Sensitivity.SquaredHeight * error;
        double rise = change < Height * Height ? change / Height : Math.Sqrt(2 * change);
        double shift = rise + Flattening + 4 * Sensitivity.Foot * error;
        return shift < 2 * Arm ? shift / Arm : 2;
    }
}

/// <summary>
/// First-order bounds on how far errors in the discretization distances can move the length of a pruning edge: the
/// turns of the joints between its ends, times a lever of half the path between them. With errors at rounding level
/// the bound says what a search must put up with; with errors at the tolerance, what it may reject beyond doubt.
/// </summary>
internal sealed class Slack(int vertexCount, Tolerances tolerances)
{
    private readonly Totals[] totals = new Totals[vertexCount];
    private double largestNoise;

    public double Tolerance => tolerances.Strict;

    public void Add(int v, double step, Joint joint, double noise)
    {
        Totals before = totals[v - 1];
        largestNoise = noise > largestNoise ? noise : largestNoise;
        totals[v] = new Totals(
            before.Path + step,
            before.TurnByRounding + joint.Turn(noise),
            before.TurnByTolerance + joint.Turn(tolerances.Relaxed));
    }

    public double FromRounding(in Edge edge) =>
        Lever(edge) * (totals[edge.V].TurnByRounding - totals[edge.U].TurnByRounding)
        + largestNoise * (edge.V - edge.U);

    public double FromTolerance(in Edge edge) =>
        Lever(edge) * (totals[edge.V].TurnByTolerance - totals[edge.U].TurnByTolerance)
        + tolerances.Relaxed * (edge.V - edge.U + 1);

    /// <summary>
    /// The vertices, ascending, at which rounding error can turn the chain most; at most a few dozen.
    /// </summary>
    public int[] LoosestJoints()
    {
        double TurnAt(int v) => totals[v].TurnByRounding - totals[v - 1].TurnByRounding;

        return
        [
            .. Enumerable
                .Range(1, totals.Length - 1)
                .Where(v => TurnAt(v) > 3e-11)
                .OrderByDescending(TurnAt)
                .Take(48)
                .Order(),
        ];
    }

    public Fit Grade(in Edge edge, double miss) =>
        miss <= Tolerance ? Fit.Good
        : miss <= Tolerance + FromRounding(edge) ? Fit.Marginal
        : miss <= FromTolerance(edge) ? Fit.Doubtful
        : Fit.Wrong;

    /// <summary>No joint between the ends of an edge is farther than this from both of them.</summary>
    public double Lever(in Edge edge) => 0.5 * (totals[edge.V].Path - totals[edge.U].Path + edge.Lower);

    private readonly record struct Totals(double Path, double TurnByRounding, double TurnByTolerance);
}
