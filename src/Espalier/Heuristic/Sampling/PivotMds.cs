using Espalier.Heuristic.Refinement;
using Espalier.Numerics;
using Espalier.Runs;

namespace Espalier.Heuristic.Sampling;

/// <summary>
/// Rough coordinates for a whole network at once, by pivot MDS: shortest paths from a few far-flung vertices stand in
/// for distances. Errors do not build up as they do in growth, and no order is needed.
/// </summary>
internal sealed class PivotMds(Network network, WorkBudget budget, SeededRandom random)
{
    private const int Pivots = 24;

    public double[] Draw()
    {
        double[][] rows = SquaredPaths(Math.Min(Pivots + network.Dimension, network.VertexCount));
        double[] points = network.Widen(Mds.FromPivots(rows, network.Dimension, random, budget.Stop));
        ScaleToDistances(points);
        return points;
    }

    /// <summary>Each pivot is the vertex farthest from those before it.</summary>
    private double[][] SquaredPaths(int pivots)
    {
        var rows = new double[pivots][];
        var nearest = new double[network.VertexCount];
        Array.Fill(nearest, double.PositiveInfinity);
        int pivot = random.Next(nearest.Length);
        for (int i = 0; i < pivots; i++)
        {
            double[] row = PathsFrom(pivot);
            rows[i] = row;
            double apart = 2 * row.Where(double.IsFinite).Max() + network.Spacing;
            for (int v = 0; v < row.Length; v++)
            {
                row[v] = Math.Pow(Math.Min(row[v], apart) / network.Spacing, 2);
                nearest[v] = Math.Min(nearest[v], row[v]);
            }

            pivot = Array.IndexOf(nearest, nearest.Max());
        }

        return rows;
    }

    private double[] PathsFrom(int source)
    {
        budget.Spend(10L * network.Instance.Edges.Length);
        var lengths = new double[network.VertexCount];
        Array.Fill(lengths, double.PositiveInfinity);
        var waiting = new PriorityQueue<int, double>();
        lengths[source] = 0;
        waiting.Enqueue(source, 0);
        while (waiting.TryDequeue(out int v, out double length))
        {
            if (length > lengths[v])
            {
                continue;
            }

            budget.Stop.ThrowIfCancellationRequested();
            foreach (int index in network.UpperBounded.Adjacency.EdgesOf(v))
            {
                Edge edge = network.UpperBounded.Edges[index];
                int w = edge.U + edge.V - v;
                if (length + edge.Length < lengths[w])
                {
                    lengths[w] = length + edge.Length;
                    waiting.Enqueue(w, lengths[w]);
                }
            }
        }

        return lengths;
    }

    /// <summary>Scales the points to the distances, and jiggles them so that none coincide.</summary>
    private void ScaleToDistances(double[] points)
    {
        double wanted = 0, drawn = 0;
        foreach (ref readonly Edge edge in network.UpperBounded.Edges)
        {
            budget.Stop.ThrowIfCancellationRequested();
            wanted += edge.Length;
            drawn += network.Distance(points, edge.U, edge.V);
        }

        // The drawing of a tight cluster beside a distant part may have no extent to speak of.
        Vectors.Scale(points, drawn > 1e-6 ? wanted / drawn : network.Spacing);
        for (int at = 0; at < points.Length; at++)
        {
            if (at % network.Stride < network.Dimension)
            {
                points[at] += 0.05 * network.Spacing * random.NextUniform(-1, 1);
            }
        }
    }
}
