using System.Numerics.Tensors;
using Espalier.Heuristic.Refinement;
using Espalier.Numerics;

namespace Espalier.Fitting.Starts;

/// <summary>
/// Where nearly every distance is given there is one basin, and no search. Landmark MDS (de Silva and Tenenbaum)
/// scales a few dozen points and places the rest from their distances to those. Nothing of the size of the matrix is
/// allocated.
/// </summary>
internal sealed class DenseStart(Network network, SeededRandom random, CancellationToken stop)
{
    private const int MinVertices = 64, MinLandmarks = 40;

    /// <summary>The share of all pairs that must have a distance.</summary>
    private const double MinDensity = 0.75;

    /// <summary>A distance this many times as long as a path between its ends is taken for a blunder.</summary>
    private const double MaxRatioToPath = 1.5;

    public static bool Suits(Network network)
    {
        double n = network.VertexCount;
        return n >= Math.Max(MinVertices, 2 * LandmarksFor(network))
            && network.Torsions.Count == 0
            && network.UpperBounded.Edges.Length >= MinDensity * n * (n - 1) / 2;
    }

    /// <summary>The points, to within a few times the noise.</summary>
    public double[] Draw()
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

    private static int LandmarksFor(Network network) => Math.Max(MinLandmarks, 4 * network.Dimension);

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
            double length = row[v] > MaxRatioToPath * shortest[v] ? shortest[v] : row[v];
            path[v] = double.IsFinite(length) ? length * length : 1;
        }

        return path;
    }
}
