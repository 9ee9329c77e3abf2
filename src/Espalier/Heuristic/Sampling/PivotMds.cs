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
    /// <summary>The points, from so many pivots more than there are dimensions.</summary>
    public double[] Draw(int pivots = 24)
    {
        double[][] rows = SquaredPaths(Math.Min(pivots + network.Dimension, network.VertexCount));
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
        double[][] steps = [.. Enumerable.Range(0, network.VertexCount).Select(LengthsAt)];
        int pivot = random.Next(nearest.Length);
        for (int i = 0; i < pivots; i++)
        {
            double[] row = PathsFrom(pivot, steps);
            rows[i] = row;
            double apart = 2 * row.Where(double.IsFinite).Max() + network.Spacing;
            for (int v = 0; v < row.Length; v++)
            {
                double length = Math.Min(row[v], apart) / network.Spacing;
                row[v] = length * length;
                nearest[v] = Math.Min(nearest[v], row[v]);
            }

            pivot = Array.IndexOf(nearest, nearest.Max());
        }

        return rows;
    }

    /// <summary>In the order of the neighbours, which spares every search a scattered read of each edge.</summary>
    private double[] LengthsAt(int v)
    {
        budget.Stop.ThrowIfCancellationRequested();
        ReadOnlySpan<int> edges = network.UpperBounded.Adjacency.EdgesOf(v);
        var lengths = new double[edges.Length];
        for (int i = 0; i < edges.Length; i++)
        {
            lengths[i] = network.UpperBounded.Edges[edges[i]].Length;
        }

        return lengths;
    }

    private double[] PathsFrom(int source, double[][] steps)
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
            ReadOnlySpan<int> neighbours = network.UpperBounded.Adjacency[v];
            double[] step = steps[v];
            for (int i = 0; i < neighbours.Length; i++)
            {
                int w = neighbours[i];
                if (length + step[i] < lengths[w])
                {
                    lengths[w] = length + step[i];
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
