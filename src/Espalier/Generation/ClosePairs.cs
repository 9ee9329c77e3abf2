using Espalier.Numerics;

namespace Espalier.Generation;

/// <summary>The distances that a measurement of limited range would give.</summary>
internal static class ClosePairs
{
    /// <summary>The pairs closer than <paramref name="radius"/>, as exact distances, by later vertex.</summary>
    /// <exception cref="ArgumentException">There are more than an instance can hold.</exception>
    public static List<Edge> Within(Embedding points, double radius)
    {
        var edges = new List<Edge>();
        foreach (NearPair pair in CellList.PairsWithin([.. points.Coordinates], points.Dimension, radius))
        {
            if (edges.Count == Limits.MaxEdges)
            {
                throw new ArgumentException($"More than {Limits.MaxEdges:N0} pairs are closer than {radius}.");
            }

            edges.Add(new Edge(pair.First, pair.Second, pair.Distance));
        }

        return edges;
    }
}
