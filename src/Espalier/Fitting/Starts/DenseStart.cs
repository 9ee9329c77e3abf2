using System.Numerics.Tensors;
using Espalier.Heuristic.Refinement;
using Espalier.Numerics;

namespace Espalier.Fitting.Starts;

/// <summary>
/// Where nearly every distance is given there is one basin, and no search. Landmark MDS (de Silva and Tenenbaum)
/// scales a few dozen points and places the rest from their distances to those; Guttman steps under Huber's loss then
/// bring in all the other distances. Nothing of the size of the matrix is allocated.
/// </summary>
internal sealed class DenseStart(Network network, NoiseGauge gauge, SeededRandom random, CancellationToken stop)
    : IObjective
{
    private const int MinVertices = 64, MinLandmarks = 40, MaxSteps = 200;

    /// <summary>The share of all pairs that must have a distance.</summary>
    private const double MinDensity = 0.75;

    /// <summary>A distance this many times as long as a path between its ends is taken for a blunder.</summary>
    private const double Detour = 1.5;

    private DistanceLoss loss;

    /// <summary>What the noise alone would make of the loss.</summary>
    private double expected;

    /// <summary>The rest of the first loss. Beside that of a gross blunder, every gain would look small.</summary>
    private double? surplus;

    public static bool Suits(Network network)
    {
        double n = network.VertexCount;
        return n >= Math.Max(MinVertices, 2 * LandmarksFor(network))
            && network.Torsions.Count == 0
            && network.UpperBounded.Edges.Length >= MinDensity * n * (n - 1) / 2;
    }

    /// <summary>The points, near the minimum of a loss whose δ has followed the noise.</summary>
    public double[] Find()
    {
        double[] points = Draw();
        var minimizer = new Lbfgs(memory: 5);
        double noise = gauge.Of(points);
        for (double before = double.PositiveInfinity; noise < 0.5 * before; noise = gauge.Of(points))
        {
            before = noise;
            loss = NoiseGauge.LossFor(noise);
            expected = network.Instance.Edges.Length * noise * noise;
            surplus = null;
            minimizer.Minimize(this, points, new LbfgsSettings(MaxSteps, Tolerance: 2e-2));
        }

        return points;
    }

    double IObjective.Evaluate(ReadOnlySpan<double> x, Span<double> gradient)
    {
        gradient.Clear();
        double sum = 0;
        for (int v = 0; v < network.VertexCount; v++)
        {
            stop.ThrowIfCancellationRequested();
            sum += loss.Add(network.Instance.EdgesEndingAt(v), network.Stride, x, gradient).Value;
        }

        surplus ??= Math.Max(sum - expected, 0);
        return sum - surplus.Value;
    }

    private static int LandmarksFor(Network network) => Math.Max(MinLandmarks, 4 * network.Dimension);

    private double[] Draw()
    {
        int[] vertices = [.. Enumerable.Range(0, network.VertexCount)];
        random.Shuffle(vertices);
        int[] landmarks = vertices[..LandmarksFor(network)];
        double[][] rows = Array.ConvertAll(landmarks, DistancesFrom);
        double[][] squares = Array.ConvertAll(rows, row => MendedSquares(row, rows, landmarks));
        double[] points = network.Widen(Mds.FromLandmarks(squares, landmarks, network.Dimension, random, stop));
        Vectors.Scale(points, network.Spacing);
        return points;
    }

    /// <summary>In units of the spacing, and infinite where there is none.</summary>
    private double[] DistancesFrom(int landmark)
    {
        stop.ThrowIfCancellationRequested();
        var row = new double[network.VertexCount];
        Array.Fill(row, double.PositiveInfinity);
        row[landmark] = 0;
        foreach (ref readonly Edge edge in network.UpperBounded.EdgesEndingAt(landmark))
        {
            row[edge.U] = edge.Length / network.Spacing;
        }

        for (int v = landmark + 1; v < row.Length; v++)
        {
            ReadOnlySpan<Edge> earlier = network.UpperBounded.EdgesEndingAt(v);
            if (earlier.Length == v)
            {
                row[v] = earlier[landmark].Length / network.Spacing;
            }
            else if (network.UpperBounded.TryGetEdge(landmark, v, out Edge edge))
            {
                row[v] = edge.Length / network.Spacing;
            }
        }

        return row;
    }

    /// <summary>The squares of a row, with the shortest way by another landmark for a gap or a blunder.</summary>
    private double[] MendedSquares(double[] row, double[][] rows, int[] landmarks)
    {
        stop.ThrowIfCancellationRequested();
        double[] shortest = [.. row], path = new double[row.Length];
        for (int i = 0; i < landmarks.Length; i++)
        {
            TensorPrimitives.Add(rows[i], row[landmarks[i]], path);
            TensorPrimitives.Min(shortest, path, shortest);
        }

        for (int v = 0; v < row.Length; v++)
        {
            double length = row[v] > Detour * shortest[v] ? shortest[v] : row[v];
            path[v] = double.IsFinite(length) ? length * length : 1;
        }

        return path;
    }
}
