using System.Runtime.InteropServices;
using Espalier.Geometry;

namespace Espalier.Heuristic;

/// <summary>
/// Guesses from a few cliques how many dimensions the points fill. A clique grows by the common neighbour that stands
/// highest over it, until none stands higher than the errors of the distances explain. This is Cholesky's
/// factorization with pivoting, which reveals the rank of a Gram matrix.
/// </summary>
internal static class ApparentRank
{
    private const int MaxCliques = 32;

    /// <summary>The rank, which is K unless some vertex is seen to lie in the flat of the largest cliques.</summary>
    /// <param name="instance">Distances with no intervals.</param>
    /// <param name="error">By how much each may be off.</param>
    /// <param name="stop">Checked at each vertex that is located over a clique.</param>
    public static int Of(Instance instance, double error, CancellationToken stop)
    {
        (int Rank, bool IsWitnessed) highest = (0, false);
        int cliques = Math.Min(MaxCliques, instance.VertexCount);
        for (int i = 0; i < cliques && highest.Rank < instance.Dimension; i++)
        {
            (int, bool) found = GrowClique(instance, (int)((long)i * instance.VertexCount / cliques), error, stop);
            if (found.CompareTo(highest) > 0)
            {
                highest = found;
            }
        }

        return highest.IsWitnessed ? Math.Max(highest.Rank, 1) : instance.Dimension;
    }

    /// <summary>The dimension of a clique's flat, and whether a common neighbour is left that lies in it.</summary>
    private static (int Rank, bool IsWitnessed) GrowClique(
        Instance instance, int first, double error, CancellationToken stop)
    {
        List<int> clique = [], common = [.. instance.Adjacency[first]];
        var simplex = new Simplex(Math.Min(instance.Dimension, common.Count) + 1);
        Take(first);
        while (common.Count > 0 && clique.Count <= instance.Dimension)
        {
            int highest = common.MaxBy(SquaredHeightOf);
            if (SquaredHeightOf(highest) <= error * simplex.Sensitivity().SquaredHeight)
            {
                return (clique.Count - 1, true);
            }

            Take(highest);
        }

        return (clique.Count - 1, false);

        double SquaredHeightOf(int v)
        {
            stop.ThrowIfCancellationRequested();
            simplex.Count = clique.Count;
            simplex.TryAdd(instance, v, CollectionsMarshal.AsSpan(clique));
            return simplex.SquaredHeight;
        }

        void Take(int v)
        {
            SquaredHeightOf(v);
            clique.Add(v);
            common.RemoveAll(w => !instance.TryGetEdge(v, w, out _));
        }
    }
}
