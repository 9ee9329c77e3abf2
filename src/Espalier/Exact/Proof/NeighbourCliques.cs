using Espalier.Geometry;

namespace Espalier.Exact.Proof;

/// <summary>What the cliques among a vertex's earlier neighbours prove, whatever the branch.</summary>
internal enum Support : byte
{
    NotExamined,

    /// <summary>Nothing.</summary>
    Unproven,

    /// <summary>It has just K, which hold it firmly in two places that the tolerance cannot join.</summary>
    TwoPlaces,

    /// <summary>K + 1 of them span the space and hold it firmly, so it has at most one place.</summary>
    OnePlace,
}

/// <summary>Finds the <see cref="Support"/> of each vertex in a DDGP order, once. Threads may share it.</summary>
internal sealed class NeighbourCliques(Instance instance, double tolerance)
{
    /// <summary>The most cliques to try at a vertex, for each of their corners.</summary>
    private const int MaxTries = 100;

    private readonly Support[] supports = new Support[instance.VertexCount];

    public Support Of(int v)
    {
        if (supports[v] == Support.NotExamined)
        {
            supports[v] = new Search(instance, tolerance, v).Run();
        }

        return supports[v];
    }

    /// <summary>Whether every vertex after the first K has some support.</summary>
    public bool SupportAll(CancellationToken stop)
    {
        for (int v = instance.Dimension; v < instance.VertexCount; v++)
        {
            stop.ThrowIfCancellationRequested();
            if (Of(v) == Support.Unproven)
            {
                return false;
            }
        }

        return true;
    }

    private sealed class Search(Instance instance, double tolerance, int v)
    {
        private readonly int[] clique = new int[Math.Min(instance.Dimension + 1, instance.EdgesEndingAt(v).Length)];
        private readonly Simplex simplex = new(instance.Dimension + 2);
        private readonly SimplexErrors errors = new(instance.Dimension + 2);
        private int tries;

        private bool SpansSpace => clique.Length > instance.Dimension;

        private bool IsHeld =>
            SpansSpace ? errors.HasFirmFoot && HasNoRoomForTwoSides() : errors.IsFirm && !errors.IsNearlyFlat;

        public Support Run()
        {
            if (!Extend(size: 0, instance.EdgesEndingAt(v)))
            {
                return Support.Unproven;
            }

            return SpansSpace ? Support.OnePlace : Support.TwoPlaces;
        }

        /// <summary>
        /// Whether the vertex is held so tightly that, within the tolerance, the sphere about each neighbour is a plane
        /// there. Otherwise it might have two sides in that small space, which another order would count.
        /// </summary>
        private bool HasNoRoomForTwoSides()
        {
            double squaredError = errors.FootError * errors.FootError;
            foreach (ref readonly Edge edge in instance.EdgesEndingAt(v))
            {
                if (edge.Lower > tolerance && squaredError > tolerance * edge.Lower)
                {
                    return false;
                }
            }

            return true;
        }

        private bool Extend(int size, ReadOnlySpan<Edge> candidates)
        {
            if (size == clique.Length)
            {
                return simplex.TryAdd(instance, v, clique) && errors.TryBound(simplex, tolerance) && IsHeld;
            }

            // The latest neighbours are the likeliest to know each other.
            for (int i = candidates.Length - 1; i >= clique.Length - size - 1 && tries < MaxTries * clique.Length; i--)
            {
                tries++;
                clique[size] = candidates[i].U;
                simplex.Count = size;
                if (simplex.TryAdd(instance, clique[size], clique) && simplex.IsProper
                    && Extend(size + 1, candidates[..i]))
                {
                    return true;
                }
            }

            return false;
        }
    }
}
