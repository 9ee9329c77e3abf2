using Espalier.Numerics;

namespace Espalier;

/// <summary>
/// The side that each vertex takes of the hyperplane through the K before it: the sign of
/// det(x[v−K+1] − x[v−K], …, x[v] − x[v−K]), which for K = 3 is the sign of the torsion. The first K vertices, and a
/// vertex in the hyperplane, count as +.
/// </summary>
public sealed record Chirality
{
    private const double Flatness = 1e-13;

    private readonly string signs;

    private Chirality(string signs) => this.signs = signs;

    /// <summary>The number of vertices.</summary>
    public int Count => signs.Length;

    /// <summary>+1 or −1, for the vertex at a position from 0.</summary>
    public int this[int vertex] => signs[vertex] == '+' ? 1 : -1;

    /// <summary>Reads signs such as <c>+++-+</c>.</summary>
    /// <exception cref="FormatException">There is another character.</exception>
    public static Chirality Parse(string signs)
    {
        ArgumentNullException.ThrowIfNull(signs);
        return signs.AsSpan().ContainsAnyExcept('+', '-')
            ? throw new FormatException("A chirality consists of + and - alone.")
            : new Chirality(signs);
    }

    /// <summary>The chirality of an embedding.</summary>
    public static Chirality Of(Embedding embedding)
    {
        ArgumentNullException.ThrowIfNull(embedding);
        int k = embedding.Dimension;
        var steps = new double[k * k];
        var signs = new char[embedding.VertexCount];
        for (int v = 0; v < signs.Length; v++)
        {
            signs[v] = v >= k && IsNegative(embedding, v, steps) ? '-' : '+';
        }

        return new Chirality(new string(signs));
    }

    /// <summary>One sign for each vertex, such as <c>+++-+</c>.</summary>
    public override string ToString() => signs;

    private static bool IsNegative(Embedding x, int v, Span<double> steps)
    {
        // Consecutive steps have the same determinant, and as unit vectors they make the test free of scale.
        int k = x.Dimension;
        if (k == 3)
        {
            Vector3D a = Step(x, v - 2), b = Step(x, v - 1), c = Step(x, v);
            return a.Cross(b).Dot(c) < -Flatness * a.Length * b.Length * c.Length;
        }

        for (int i = 0; i < k; i++)
        {
            Span<double> step = steps.Slice(i * k, k);
            Vectors.Subtract(x[v - k + i + 1], x[v - k + i], step);
            Vectors.Scale(step, 1 / Math.Sqrt(Vectors.Dot(step, step)));
        }

        return Vectors.Determinant(steps, k) < -Flatness;
    }

    private static Vector3D Step(Embedding x, int v)
    {
        ReadOnlySpan<double> to = x[v], from = x[v - 1];
        return new Vector3D(to[0] - from[0], to[1] - from[1], to[2] - from[2]);
    }
}
