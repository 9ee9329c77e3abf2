using Espalier.Geometry;

namespace Espalier.Rigidity;

/// <summary>Why an order is not a DMDGP one, and the vertex at which that shows.</summary>
internal sealed record OrderDefect(int Vertex, string Description);

/// <summary>The axioms of the discretizable problems, checked on the given order.</summary>
internal static class Axioms
{
    /// <summary>The first discretization distance that is missing, or null.</summary>
    public static OrderDefect? MissingDistance(Instance instance)
    {
        for (int v = 1; v < instance.VertexCount; v++)
        {
            ReadOnlySpan<Edge> edges = instance.EdgesEndingAt(v);
            for (int back = 1; back <= Math.Min(instance.Dimension, v); back++)
            {
                if (back > edges.Length || edges[^back].U != v - back)
                {
                    return new OrderDefect(
                        v, $"there is no distance between {instance.Describe(v - back)} and {instance.Describe(v)}");
                }
            }
        }

        return null;
    }

    /// <summary>The first breach of either DMDGP axiom, or null.</summary>
    public static OrderDefect? FindDefect(Instance instance)
    {
        OrderDefect? defect = MissingDistance(instance);
        var simplex = new Simplex(instance.Dimension);
        for (int v = instance.Dimension; defect is null && v < instance.VertexCount; v++)
        {
            defect = BuildReferences(instance, v, simplex);
        }

        return defect;
    }

    /// <summary>Whether the first K vertices are a clique, and each later one has K earlier neighbours.</summary>
    public static bool IsDdgp(Instance instance)
    {
        for (int v = 1; v < instance.VertexCount; v++)
        {
            if (instance.EdgesEndingAt(v).Length < Math.Min(instance.Dimension, v))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>
    /// Builds the simplex of the K vertices before <paramref name="v"/>, latest first, or says why not.
    /// </summary>
    public static OrderDefect? BuildReferences(Instance instance, int v, Simplex simplex)
    {
        simplex.Count = 0;
        for (int i = 0; i < Math.Min(instance.Dimension, v); i++)
        {
            Span<double> lengths = simplex.NextLengths;
            for (int j = 0; j < i; j++)
            {
                lengths[j] = instance.EdgesEndingAt(v - 1 - j)[^(i - j)].Length;
            }

            simplex.Add();
            if (!simplex.IsProper)
            {
                return Degenerate(instance, v - 1 - i, v - 1);
            }
        }

        return null;
    }

    /// <summary>Adds <paramref name="v"/> to the simplex of its references.</summary>
    public static void AddOverReferences(Instance instance, int v, Simplex simplex)
    {
        ReadOnlySpan<Edge> edges = instance.EdgesEndingAt(v);
        Span<double> lengths = simplex.NextLengths;
        for (int i = 0; i < lengths.Length; i++)
        {
            lengths[i] = edges[^(i + 1)].Length;
        }

        simplex.Add();
    }

    /// <summary>The first K vertices: the first at the origin, the second on the first axis, and so on.</summary>
    public static double[] PlaceStart(Instance instance)
    {
        int k = instance.Dimension, count = Math.Min(k, instance.VertexCount);
        var simplex = new Simplex(k);
        var start = new double[count * k];
        for (int v = 0; v < count; v++)
        {
            foreach (Edge edge in instance.EdgesEndingAt(v))
            {
                simplex.NextLengths[edge.U] = edge.Length;
            }

            simplex.Add();
            simplex[v].CopyTo(start.AsSpan(v * k));
        }

        return start;
    }

    private static OrderDefect Degenerate(Instance instance, int first, int last)
    {
        string vertices = instance.Describe([.. Enumerable.Range(first, last - first + 1)]);
        return new OrderDefect(last, $"the simplex of {vertices} is degenerate");
    }
}
