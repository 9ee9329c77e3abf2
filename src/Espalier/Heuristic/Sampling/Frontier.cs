using System.Runtime.InteropServices;
using Espalier.Heuristic.Refinement;

namespace Espalier.Heuristic.Sampling;

/// <summary>
/// The placed vertices that still have unplaced neighbours. Two partial solutions whose frontiers have one shape have
/// the same future, however they differ behind it, so a search needs only one of them.
/// </summary>
internal sealed class Frontier(Network network, double resolution, CancellationToken stop)
{
    private readonly int[] unplacedNeighbours = new int[network.VertexCount];
    private readonly List<int> open = [];
    private readonly List<double> shapes = [];
    private double[]? first;
    private int shapeCount;

    /// <summary>Takes in the vertex just placed, and forgets the shapes seen so far.</summary>
    public void Advance(int v, bool[] isAbsent)
    {
        foreach (int w in network.UpperBounded.Adjacency[v])
        {
            if (isAbsent[w])
            {
                unplacedNeighbours[v]++;
            }
            else
            {
                unplacedNeighbours[w]--;
            }
        }

        open.Add(v);
        shapes.Clear();
        first = null;
        shapeCount = 0;
    }

    /// <summary>Notes the shape of these points, unless one like it has been seen at this level.</summary>
    public bool TryAdd(double[] points)
    {
        // Most levels have one partial solution, whose shape need never be worked out.
        if (first is null)
        {
            first = points;
            return true;
        }

        if (shapeCount == 0)
        {
            int newest = open[^1];
            open.RemoveAll(v => unplacedNeighbours[v] == 0 && v != newest);
            Describe(first);
        }

        int start = shapes.Count;
        Describe(points);
        ReadOnlySpan<double> all = CollectionsMarshal.AsSpan(shapes), shape = all[start..];
        for (int other = 0; other < start; other += shape.Length)
        {
            if (AreAlike(shape, all[other..]))
            {
                CollectionsMarshal.SetCount(shapes, start);
                return false;
            }
        }

        return true;
    }

    /// <summary>
    /// Distances from each open vertex to K + 1 of them fix the shape, whatever its frame and its hand.
    /// </summary>
    private void Describe(double[] points)
    {
        int k = network.Dimension;
        for (int i = open.Count - 1; i >= 0; i--)
        {
            stop.ThrowIfCancellationRequested();
            for (int probe = 0; probe <= k; probe++)
            {
                shapes.Add(network.Distance(points, open[i], open[probe * (open.Count - 1) / k]));
            }
        }

        // Torsions can tell mirror images apart, so then the place counts too.
        if (network.Torsions.Count > 0)
        {
            shapes.AddRange(points.AsSpan(open[^1] * network.Stride, k));
        }

        shapeCount++;
    }

    private bool AreAlike(ReadOnlySpan<double> shape, ReadOnlySpan<double> other)
    {
        for (int i = 0; i < shape.Length; i++)
        {
            if (Math.Abs(shape[i] - other[i]) > resolution)
            {
                return false;
            }
        }

        return true;
    }
}
