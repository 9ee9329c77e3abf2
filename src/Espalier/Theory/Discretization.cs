using Espalier.Geometry;
using Espalier.Numerics;
using Espalier.Rigidity;

namespace Espalier.Theory;

/// <summary>
/// What the discretization edges of a DMDGP order allow: one embedding for each chirality. Pruning edges are not
/// looked at, and an interval stands for its middle.
/// </summary>
public static class Discretization
{
    /// <summary>H^{uv} has 2^(v−u−K) values, and this many bits of them take 128 MB.</summary>
    private const int MaxReflectionsListed = 24;

    /// <summary>
    /// The embedding with this chirality, with its first vertex at the origin. A flat vertex has no sign.
    /// </summary>
    /// <exception cref="ArgumentException">
    /// The order is not a DMDGP one, or the chirality is not one of its own.
    /// </exception>
    public static Embedding Embed(Instance instance, Chirality chirality)
    {
        ArgumentNullException.ThrowIfNull(instance);
        ArgumentNullException.ThrowIfNull(chirality);
        int k = instance.Dimension, n = instance.VertexCount;
        if (chirality.Count != n || Enumerable.Range(0, Math.Min(k, n)).Any(v => chirality[v] < 0))
        {
            throw new ArgumentException($"There must be {n} signs, and the first {k} must be +.", nameof(chirality));
        }

        SimplexTree simplices = SimplicesOf(instance);
        var geometry = new SpaceK(k);
        double[] points = new double[n * k], normal = new double[k];
        simplices.Start.CopyTo(points, 0);
        for (int v = k; v < n; v++)
        {
            Span<double> point = points.AsSpan(v * k, k);
            geometry.Locate(points.AsSpan((v - k) * k, k * k), simplices.LocalOf(v), point, normal);
            Vectors.AddScaled(point, chirality[v] * simplices.LocalOf(v)[^1], normal);
        }

        return Embedding.Adopt(k, points);
    }

    /// <summary>
    /// The partial reflection g_v: the vertices from position <paramref name="vertex"/> on, reflected through the
    /// hyperplane of the K before it.
    /// </summary>
    public static Embedding Reflect(Embedding embedding, int vertex)
    {
        ArgumentNullException.ThrowIfNull(embedding);
        ArgumentOutOfRangeException.ThrowIfLessThan(vertex, embedding.Dimension);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(vertex, embedding.VertexCount);
        var orbit = new Orbit<SpaceK>(new SpaceK(embedding.Dimension), embedding.Coordinates.ToArray(), [vertex]);
        return Embedding.Adopt(embedding.Dimension, orbit[1]);
    }

    /// <summary>
    /// H^{uv}, ascending: the length of a pair under each choice of the reflections that it covers. There are
    /// 2^(v−u−K) of them, all different if the instance is generic.
    /// </summary>
    /// <exception cref="ArgumentException">
    /// The order is not a DMDGP one, or the pair covers over 24 reflections.
    /// </exception>
    public static IReadOnlyList<double> Lengths(Instance instance, int u, int v)
    {
        ArgumentNullException.ThrowIfNull(instance);
        (u, v) = (Math.Min(u, v), Math.Max(u, v));
        int k = instance.Dimension, covered = Math.Max(v - u - k, 0);
        ArgumentOutOfRangeException.ThrowIfNegative(u);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(v, instance.VertexCount);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(covered, MaxReflectionsListed, nameof(v));
        Embedding x = Embed(instance, Chirality.Parse(new string('+', instance.VertexCount)));
        var geometry = new SpaceK(k);
        double[] stretch = x.Coordinates[(u * k)..((v + 1) * k)].ToArray();
        var orbit = new Orbit<SpaceK>(geometry, stretch, [.. Enumerable.Range(k + 1, covered)]);
        return [.. orbit.Range(0, 1 << covered).Select(image => geometry.Distance(image, image.AsSpan(^k..))).Order()];
    }

    internal static ArgumentException NotDmdgp(OrderDefect defect) =>
        new($"The order is not a DMDGP one: {defect.Description}.");

    private static SimplexTree SimplicesOf(Instance instance)
    {
        var tolerances = Tolerances.Of(instance);
        SimplexTree simplices =
            SimplexTree.Build(instance, tolerances, resolution: 0, out OrderDefect? defect, CancellationToken.None)
            ?? throw NotDmdgp(defect!);
        return simplices.UnmetVertex is int v
            ? throw new ArgumentException($"No position of {instance.Describe(v)} meets its discretization distances.")
            : simplices;
    }
}
