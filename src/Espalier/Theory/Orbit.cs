using System.Numerics;
using Espalier.Geometry;
using Espalier.Numerics;
using Espalier.Rigidity;

namespace Espalier.Theory;

/// <summary>
/// The images of an embedding under some partial reflections. Image j applies those that the bits of j choose, the
/// last reflection being the lowest bit. Reflections commute, so all their hyperplanes are taken from the one
/// embedding, and each cluster between them moves by a single isometry.
/// </summary>
internal sealed class Orbit<TGeometry>
    where TGeometry : struct, IGeometry
{
    private readonly TGeometry geometry;
    private readonly double[] origin;
    private readonly FreeHinges free;
    private readonly int[] generators;
    private readonly double[] normals;

    public Orbit(TGeometry geometry, double[] origin, FreeHinges free)
    {
        this.geometry = geometry;
        this.origin = origin;
        this.free = free;
        generators = free.Generators;
        int k = geometry.Dimension;
        normals = new double[generators.Length * k];
        double[] hinge = new double[k * k], anywhere = new double[k], foot = new double[k];
        for (int g = 0; g < generators.Length; g++)
        {
            for (int i = 0; i < k; i++)
            {
                origin.AsSpan(free.Tree.HingeOf(generators[g])[^(i + 1)] * k, k).CopyTo(hinge.AsSpan(i * k));
            }

            geometry.Locate(hinge, anywhere, foot, normals.AsSpan(g * k, k));
        }
    }

    /// <summary>The orbit of an embedding in a DMDGP order, under the reflections at some ascending vertices.</summary>
    public Orbit(TGeometry geometry, double[] origin, int[] generators)
        : this(geometry, origin, FreeHinges.OfPath(geometry.Dimension, origin.Length / geometry.Dimension, generators))
    {
    }

    public double[] this[BigInteger index] => Range(index, 1).First();

    /// <summary>Consecutive images. Each is the same, bit for bit, wherever the range starts.</summary>
    public IEnumerable<double[]> Range(BigInteger start, int count)
    {
        byte[] bits = start.ToByteArray(isUnsigned: true);
        var applied = new bool[generators.Length];
        for (int bit = 0; bit < applied.Length && bit < 8 * bits.Length; bit++)
        {
            applied[^(bit + 1)] = (bits[bit / 8] >> (bit % 8) & 1) == 1;
        }

        var isometries = new double[(generators.Length + 1) * Isometry.SizeOf(geometry.Dimension)];
        Isometry.SetIdentity(isometries, geometry.Dimension);
        double[] image = [.. origin];
        for (int changed = 0; count-- > 0; changed = Increment(applied))
        {
            MoveFrom(changed, applied, isometries, image);
            yield return [.. image];
        }
    }

    /// <summary>Counts up by one, and returns the first generator that changed.</summary>
    private static int Increment(bool[] applied)
    {
        int g = applied.Length - 1;
        while (g >= 0 && !(applied[g] = !applied[g]))
        {
            g--;
        }

        return Math.Max(g, 0);
    }

    private void MoveFrom(int first, bool[] applied, double[] isometries, double[] image)
    {
        int k = geometry.Dimension, size = Isometry.SizeOf(k);
        for (int g = first; g < generators.Length; g++)
        {
            Span<double> isometry = isometries.AsSpan((g + 1) * size, size);
            isometries.AsSpan((free.Parents[g] + 1) * size, size).CopyTo(isometry);
            if (applied[g])
            {
                ReadOnlySpan<double> onPlane = origin.AsSpan(free.Tree.ParentOf(generators[g]) * k, k);
                Isometry.ReflectFirst(isometry, onPlane, normals.AsSpan(g * k, k));
            }
        }

        for (int v = first < generators.Length ? generators[first] : int.MaxValue; v < origin.Length / k; v++)
        {
            int g = free.InnermostOf(v);
            if (g >= first)
            {
                ReadOnlySpan<double> isometry = isometries.AsSpan((g + 1) * size, size);
                geometry.Transform(isometry, origin.AsSpan(v * k, k), image.AsSpan(v * k, k));
            }
        }
    }
}
