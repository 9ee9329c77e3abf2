namespace Espalier.Rigidity;

/// <summary>
/// Finds the DMDGP order of a chain whose vertices have been renumbered. In a molecule the shortest distances are the
/// bonds, so each end goes on to the nearest vertex that has distances to the last K.
/// </summary>
internal static class ChainTracer
{
    /// <summary>The next bond is at most so many times the last. Atoms two bonds apart are at 1.6 or more.</summary>
    private const double MaxBondRatio = 1.4;

    /// <summary>The order, or null if the trace ends before it has every vertex.</summary>
    public static int[]? Trace(Instance instance, CancellationToken stop)
    {
        var isTraced = new bool[instance.VertexCount];
        List<int> chain = [0];
        isTraced[0] = true;
        for (int end = 0; end < 2; end++)
        {
            while (Next(instance, chain, isTraced) is int v)
            {
                stop.ThrowIfCancellationRequested();
                chain.Add(v);
                isTraced[v] = true;
            }

            chain.Reverse();
        }

        return chain.Count == instance.VertexCount ? [.. chain] : null;
    }

    private static int? Next(Instance instance, List<int> chain, bool[] isTraced)
    {
        ReadOnlySpan<int> neighbours = instance.Adjacency[chain[^1]], edges = instance.Adjacency.EdgesOf(chain[^1]);
        (int? Vertex, double Length) nearest = (null, double.PositiveInfinity);
        for (int i = 0; i < neighbours.Length; i++)
        {
            double length = instance.Edges[edges[i]].Length;
            if (!isTraced[neighbours[i]] && length < nearest.Length && Continues(instance, chain, neighbours[i]))
            {
                nearest = (neighbours[i], length);
            }
        }

        // An end that has only far vertices left is the end of the molecule, and those belong at the other.
        bool isLeap = chain.Count > 1 && instance.TryGetEdge(chain[^2], chain[^1], out Edge bond)
            && nearest.Length > MaxBondRatio * bond.Length;
        return isLeap ? null : nearest.Vertex;
    }

    private static bool Continues(Instance instance, List<int> chain, int v)
    {
        for (int back = 2; back <= Math.Min(instance.Dimension, chain.Count); back++)
        {
            if (!instance.TryGetEdge(chain[^back], v, out _))
            {
                return false;
            }
        }

        return true;
    }
}
