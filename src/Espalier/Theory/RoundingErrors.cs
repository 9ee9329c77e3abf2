using Espalier.Geometry;

namespace Espalier.Theory;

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
/// A first-order estimate of how far rounding error in a chain can move the length of a pruning edge: the turns of the
/// joints between its ends, times a lever. It says what a search must put up with, and proves nothing.
/// </summary>
internal sealed class RoundingErrors(int vertexCount)
{
    /// <summary>A joint that turns by fewer radians than this is not worth polishing.</summary>
    private const double MinLooseTurn = 3e-11;

    private const int MaxLooseJoints = 48;

    private readonly (double Path, double Turn)[] totals = new (double, double)[vertexCount];
    private double maxNoise;

    public void Add(int v, double step, Joint joint, double noise)
    {
        maxNoise = double.MaxNative(maxNoise, noise);
        totals[v] = (totals[v - 1].Path + step, totals[v - 1].Turn + joint.Turn(noise));
    }

    public double Of(in Edge edge) =>
        Lever(edge) * (totals[edge.V].Turn - totals[edge.U].Turn) + maxNoise * (edge.V - edge.U);

    /// <summary>About the farthest that a joint between the ends of an edge can be from both of them.</summary>
    public double Lever(in Edge edge) => 0.5 * (totals[edge.V].Path - totals[edge.U].Path + edge.Lower);

    /// <summary>The vertices, ascending, at which rounding error can turn the chain most.</summary>
    public int[] LoosestJoints()
    {
        IEnumerable<int> loose = Enumerable.Range(1, totals.Length - 1).Where(v => TurnAt(v) > MinLooseTurn);
        return [.. loose.OrderByDescending(TurnAt).Take(MaxLooseJoints).Order()];
    }

    private double TurnAt(int v) => totals[v].Turn - totals[v - 1].Turn;
}
