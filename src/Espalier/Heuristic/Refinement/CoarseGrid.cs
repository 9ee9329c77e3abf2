using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Espalier.Heuristic.Refinement;

/// <summary>
/// A grid over points of the wide stride. Each point follows the corners of its cell, by multilinear interpolation,
/// so that moving one node bends the network smoothly.
/// </summary>
internal sealed class CoarseGrid
{
    private const int Stride = DistanceLoss.WideStride;

    /// <summary>The steps of all grids add up, so each is taken to be stiffer than it is.</summary>
    private const double Caution = 2;

    private readonly int corners;

    /// <summary>For each corner of each point's cell, its node, and its share in the point's move.</summary>
    private readonly int[] nodes;
    private readonly float[] shares;
    private readonly double[] stiffnesses;
    private readonly Vector256<double>[] steps;

    private CoarseGrid(ReadOnlySpan<double> points, double[] origin, int[] sizes, double cell)
    {
        corners = 1 << sizes.Length;
        nodes = new int[points.Length / Stride * corners];
        shares = new float[nodes.Length];
        stiffnesses = new double[sizes.Aggregate((a, b) => a * b)];
        steps = new Vector256<double>[stiffnesses.Length];
        for (int at = 0; at < nodes.Length; at++)
        {
            double share = 1;
            for (int axis = 0; axis < sizes.Length; axis++)
            {
                double place = (points[(at >> sizes.Length) * Stride + axis] - origin[axis]) / cell;
                int index = (int)place + ((at >> axis) & 1);
                nodes[at] = nodes[at] * sizes[axis] + index;
                share *= 1 - Math.Abs(place - index);
            }

            shares[at] = (float)share;
        }
    }

    /// <summary>The grid, or null if one cell would hold all the points, or if it had more nodes than they.</summary>
    public static CoarseGrid? Over(Network network, ReadOnlySpan<double> points, double cell)
    {
        var origin = new double[network.Dimension];
        var sizes = new int[network.Dimension];
        double count = 1;
        for (int axis = 0; axis < sizes.Length; axis++)
        {
            double min = double.PositiveInfinity, max = double.NegativeInfinity;
            for (int at = axis; at < points.Length; at += Stride)
            {
                min = Math.Min(min, points[at]);
                max = Math.Max(max, points[at]);
            }

            double size = Math.Floor((max - min) / cell) + 2;
            origin[axis] = min;
            sizes[axis] = (int)size;
            count *= size;
        }

        bool isUseful = count > 1 << sizes.Length && count <= points.Length / Stride;
        return isUseful ? new CoarseGrid(points, origin, sizes, cell) : null;
    }

    /// <summary>
    /// Estimates how stiff each node is. A distance between moving points is strained only by the difference of their
    /// shares, but one to a pinned point by the whole share.
    /// </summary>
    /// <param name="weights">The weight of the distances of each point.</param>
    /// <param name="pins">That of those that end at a pinned point.</param>
    /// <param name="slope">A typical distance, in cells.</param>
    public void Weigh(double[] weights, double[] pins, double slope)
    {
        double strain = Caution * slope * slope;
        for (int at = 0; at < nodes.Length; at++)
        {
            int v = at / corners;
            stiffnesses[nodes[at]] += shares[at] * (weights[v] * strain + pins[v] * shares[at]);
        }
    }

    /// <summary>Gathers the forces on the points at the nodes, and finds the nodes' steps.</summary>
    public void Restrict(ReadOnlySpan<double> forces)
    {
        ReadOnlySpan<Vector256<double>> wide = MemoryMarshal.Cast<double, Vector256<double>>(forces);
        Array.Clear(steps);
        for (int v = 0, at = 0; v < wide.Length; v++)
        {
            for (int end = at + corners; at < end; at++)
            {
                steps[nodes[at]] += wide[v] * shares[at];
            }
        }

        for (int node = 0; node < steps.Length; node++)
        {
            steps[node] *= stiffnesses[node] > 0 ? 1 / stiffnesses[node] : 0;
        }
    }

    /// <summary>Adds the nodes' steps to those of the points.</summary>
    public void AddStep(Span<double> moves)
    {
        Span<Vector256<double>> wide = MemoryMarshal.Cast<double, Vector256<double>>(moves);
        for (int v = 0, at = 0; v < wide.Length; v++)
        {
            Vector256<double> move = wide[v];
            for (int end = at + corners; at < end; at++)
            {
                move += steps[nodes[at]] * shares[at];
            }

            wide[v] = move;
        }
    }
}
