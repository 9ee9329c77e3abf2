using System.Runtime.CompilerServices;
using Espalier.Geometry;
using Espalier.Numerics;
using Espalier.Theory;

namespace Espalier.Exact.Reflections;

/// <summary>
/// An embedding of the discretization edges, given by the partial reflections that are applied. Coordinates are
/// placed anew from the first change, and only as far as they are needed, so a reflection costs no more than the
/// stretch in use and leaves no rounding error behind.
/// </summary>
internal sealed class Conformation<TGeometry>
    where TGeometry : struct, IGeometry
{
    private readonly TGeometry geometry;
    private readonly Chain chain;
    private readonly double[] points;
    private readonly double[] normals;
    private readonly bool[] reflected;
    private readonly bool[] negative;
    private int placed;

    public Conformation(TGeometry geometry, Chain chain)
    {
        this.geometry = geometry;
        this.chain = chain;
        int n = chain.Instance.VertexCount;
        points = HugePages.Prefer(new double[n * geometry.Dimension]);
        normals = HugePages.Prefer(new double[n * geometry.Dimension]);
        reflected = new bool[n];
        negative = new bool[n];
        chain.Start.CopyTo(points, 0);
        placed = geometry.Dimension;
    }

    public TGeometry Geometry => geometry;

    /// <summary>All coordinates, of which those that <see cref="PlaceUpTo"/> has reached are current.</summary>
    public ReadOnlySpan<double> Points => points;

    /// <summary>A vertex, once <see cref="PlaceUpTo"/> has reached it.</summary>
    public ReadOnlySpan<double> this[int v] => points.AsSpan(v * geometry.Dimension, geometry.Dimension);

    /// <summary>The unit normal of the hyperplane through the K vertices before <paramref name="w"/>.</summary>
    public ReadOnlySpan<double> NormalAt(int w) => normals.AsSpan(w * geometry.Dimension, geometry.Dimension);

    /// <summary>Applies those of the reflections whose bit is set in the mask, and undoes the others.</summary>
    public void Set(ReadOnlySpan<int> reflections, ulong mask)
    {
        foreach (int w in reflections)
        {
            if (reflected[w] != ((mask & 1) == 1))
            {
                reflected[w] = !reflected[w];
                placed = Math.Min(placed, w);
            }

            mask >>= 1;
        }
    }

    public void PlaceUpTo(int last)
    {
        int k = geometry.Dimension;
        for (; placed <= last; placed++)
        {
            Span<double> point = points.AsSpan(placed * k, k), normal = normals.AsSpan(placed * k, k);
            ReadOnlySpan<double> local = chain.LocalOf(placed);
            geometry.Locate(points.AsSpan((placed - k) * k, k * k), local, point, normal);
            negative[placed] = negative[placed - 1] ^ reflected[placed];
            Vectors.AddScaled(point, negative[placed] ? -local[^1] : local[^1], normal);
        }
    }

    /// <summary>Reflects any point through the hyperplane of the reflection at <paramref name="w"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Reflect(Span<double> point, int w) => geometry.Reflect(point, this[w - 1], NormalAt(w));

    public double[] ToCoordinates()
    {
        PlaceUpTo(reflected.Length - 1);
        return [.. points];
    }
}
