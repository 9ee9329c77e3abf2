using System.Numerics;
using Espalier.Numerics;

namespace Espalier.Geometry;

/// <summary>
/// The images of an embedding under some partial reflections. Image j applies those that the bits of j choose, the
/// last reflection being the lowest bit. Reflections commute, so all their hyperplanes are taken from the one
/// embedding, and each stretch between two of them moves by a single isometry.
/// </summary>
internal sealed class Orbit<TGeometry>
    where TGeometry : struct, IGeometry
{
    private readonly TGeometry geometry;
    private readonly double[] origin;
    private readonly int[] generators;
    private readonly double[] normals;

    /// <summary>The orbit of <paramref name="origin"/> under the reflections at the given ascending vertices.</summary>
    public Orbit(TGeometry geometry, double[] origin, int[] generators)
    {
        this.geometry = geometry;
        this.origin = origin;
        this.generators = generators;
        int k = geometry.Dimension;
        normals = new double[generators.Length * k];
        double[] anywhere = new double[k], foot = new double[k];
        for (int g = 0; g < generators.Length; g++)
        {
            geometry.Locate(origin.AsSpan((generators[g] - k) * k, k * k), anywhere, foot, normals.AsSpan(g * k, k));
        }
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
            isometries.AsSpan(g * size, size).CopyTo(isometry);
            if (applied[g])
            {
                Isometry.ReflectFirst(isometry, origin.AsSpan((generators[g] - 1) * k, k), normals.AsSpan(g * k, k));
            }

            int end = g + 1 < generators.Length ? generators[g + 1] * k : origin.Length;
            for (int at = generators[g] * k; at < end; at += k)
            {
                geometry.Transform(isometry, origin.AsSpan(at, k), image.AsSpan(at, k));
            }
        }
    }
}
