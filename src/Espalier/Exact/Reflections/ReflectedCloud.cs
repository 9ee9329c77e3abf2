using System.Runtime.CompilerServices;
using Espalier.Geometry;
using Espalier.Numerics;

namespace Espalier.Exact.Reflections;

/// <summary>
/// The 2^m images of a vertex under m reflections applied in turn, bit i of an index choosing the i-th. Only two tables
/// of 2^(m/2) entries are stored: the images under the first half, and the isometries of the second.
/// </summary>
internal sealed class ReflectedCloud<TGeometry>
    where TGeometry : struct, IGeometry
{
    private readonly TGeometry geometry;
    private readonly int lowBits;
    private readonly double[] images;
    private readonly double[] isometries;

    public ReflectedCloud(Conformation<TGeometry> conformation, int vertex, ReadOnlySpan<int> reflections)
    {
        geometry = conformation.Geometry;
        Count = 1 << reflections.Length;
        lowBits = Math.Min(reflections.Length / 2 + 1, reflections.Length);
        int k = geometry.Dimension, size = Isometry.SizeOf(k);
        images = new double[k << lowBits];
        conformation[vertex].CopyTo(images);
        for (int bit = 0; bit < lowBits; bit++)
        {
            images.AsSpan(0, k << bit).CopyTo(images.AsSpan(k << bit));
            for (int at = k << bit; at < 2 * k << bit; at += k)
            {
                conformation.Reflect(images.AsSpan(at, k), reflections[bit]);
            }
        }

        isometries = new double[size * (Count >> lowBits)];
        for (int high = 0; high < Count >> lowBits; high++)
        {
            Compose(conformation, reflections[lowBits..], (ulong)high, isometries.AsSpan(high * size, size));
        }
    }

    public TGeometry Geometry => geometry;

    public int Count { get; }

    /// <summary>The isometry that applies the chosen reflections in turn.</summary>
    public static void Compose(
        Conformation<TGeometry> conformation, ReadOnlySpan<int> reflections, ulong mask, Span<double> isometry)
    {
        Isometry.SetIdentity(isometry, conformation.Geometry.Dimension);
        for (int bit = reflections.Length - 1; bit >= 0; bit--)
        {
            if ((mask >> bit & 1) == 1)
            {
                Isometry.ReflectFirst(
                    isometry, conformation.PivotAt(reflections[bit]), conformation.NormalAt(reflections[bit]));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Locate(int index, Span<double> point)
    {
        int k = geometry.Dimension, size = Isometry.SizeOf(k);
        geometry.Transform(
            isometries.AsSpan((index >> lowBits) * size, size),
            images.AsSpan((index & ((1 << lowBits) - 1)) * k, k),
            point);
    }
}
