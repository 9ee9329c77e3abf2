using System.Runtime.CompilerServices;

namespace Espalier;

/// <summary>A position for every vertex. Immutable.</summary>
public sealed class Embedding
{
    private readonly double[] coordinates;

    /// <summary>Copies coordinates given vertex by vertex: x₁, y₁, z₁, x₂, …</summary>
    public Embedding(int dimension, ReadOnlySpan<double> coordinates)
        : this(coordinates.ToArray(), dimension)
    {
    }

    private Embedding(double[] coordinates, int dimension)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(dimension, 1);
        if (coordinates.Length % dimension != 0)
        {
            throw new ArgumentException("The length must be a multiple of the dimension.", nameof(coordinates));
        }

        this.coordinates = coordinates;
        Dimension = dimension;
    }

    /// <summary>The number of coordinates of a vertex.</summary>
    public int Dimension { get; }

    /// <summary>The number of vertices.</summary>
    public int VertexCount => coordinates.Length / Dimension;

    /// <summary>All coordinates, vertex by vertex.</summary>
    public ReadOnlySpan<double> Coordinates => coordinates;

    /// <summary>The coordinates of the vertex at a position from 0.</summary>
    public ReadOnlySpan<double> this[int vertex] => coordinates.AsSpan(vertex * Dimension, Dimension);

    /// <summary>The Euclidean distance between two vertices.</summary>
    public double Distance(int u, int v)
    {
        ReadOnlySpan<double> a = this[u], b = this[v];
        double sum = 0;
        for (int axis = 0; axis < a.Length; axis++)
        {
            sum += (a[axis] - b[axis]) * (a[axis] - b[axis]);
        }

        return Math.Sqrt(sum);
    }

    /// <summary>Takes over an array that the caller will not change again.</summary>
    internal static Embedding Adopt(int dimension, double[] coordinates) => new(coordinates, dimension);

    /// <summary>Guards a public method that takes an instance and an embedding of it.</summary>
    internal static void RequireShape(
        Instance instance, Embedding embedding, [CallerArgumentExpression(nameof(embedding))] string? name = null)
    {
        ArgumentNullException.ThrowIfNull(instance);
        ArgumentNullException.ThrowIfNull(embedding, name);
        if (embedding.VertexCount != instance.VertexCount || embedding.Dimension != instance.Dimension)
        {
            throw new ArgumentException("The embedding differs from the instance in size or dimension.", name);
        }
    }
}
