using Espalier.Geometry;
using Espalier.Rigidity;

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
/// A first-order estimate of how far rounding error can move the length of a pruning edge: the turns of the
/// joints between its ends, times a lever. It says what a search must put up with, and proves nothing.
/// </summary>
internal sealed class RoundingErrors(HingeTree tree)
{
    /// <summary>A joint that turns by fewer radians than this is not worth polishing.</summary>
    private const double MinLooseTurn = 3e-11;

    private const int MaxLooseJoints = 48;

    /// <summary>The turn that is allowed for a joint whose shape comes from coordinates.</summary>
    private const double UnknownTurn = 1e-12;

    private readonly (double Path, double Turn)[] totals = new (double, double)[tree.VertexCount];
    private readonly Ancestry? ancestry = tree.IsPath ? null : new Ancestry(tree.VertexCount);
    private double maxNoise;

    public void Add(int v, double step, Joint joint, double noise)
    {
        maxNoise = double.MaxNative(maxNoise, noise);
        Add(v, step, joint.Turn(noise));
    }

    public void AddUnknown(int v, double step) => Add(v, step, UnknownTurn);

    public double Of(in Edge edge)
    {
        (double path, double turn, int joints) = Between(edge);
        return 0.5 * (path + edge.Lower) * turn + maxNoise * joints;
    }

    /// <summary>About the farthest that a joint between the ends of an edge can be from both of them.</summary>
    public double Lever(in Edge edge) => 0.5 * (Between(edge).Path + edge.Lower);

    /// <summary>The number of joints between the ends of an edge.</summary>
    public int SpanOf(in Edge edge) => Between(edge).Joints;

    /// <summary>The vertices, ascending, at which rounding error can turn the rest most.</summary>
    public int[] LoosestJoints()
    {
        IEnumerable<int> loose =
            Enumerable.Range(0, totals.Length).Skip(tree.Dimension).Where(v => TurnAt(v) > MinLooseTurn);
        return [.. loose.OrderByDescending(TurnAt).Take(MaxLooseJoints).Order()];
    }

    private void Add(int v, double step, double turn)
    {
        int parent = tree.ParentOf(v);
        totals[v] = (totals[parent].Path + step, totals[parent].Turn + turn);
        ancestry?.Add(v, NodeOf(parent));
    }

    private (double Path, double Turn, int Joints) Between(in Edge edge)
    {
        (int u, int v) = (edge.U, edge.V);
        if (ancestry is null)
        {
            return (totals[v].Path - totals[u].Path, totals[v].Turn - totals[u].Turn, v - u);
        }

        int common = ancestry.CommonAncestor(NodeOf(u), NodeOf(v));
        return (
            totals[u].Path + totals[v].Path - 2 * totals[common].Path,
            totals[u].Turn + totals[v].Turn - 2 * totals[common].Turn,
            ancestry.DepthOf(u) + ancestry.DepthOf(v) - 2 * ancestry.DepthOf(common));
    }

    /// <summary>The whole base is node 0.</summary>
    private int NodeOf(int v) => v < tree.Dimension ? 0 : v;

    private double TurnAt(int v) => totals[v].Turn - totals[tree.ParentOf(v)].Turn;
}
