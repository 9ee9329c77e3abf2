namespace Espalier.Numerics;

/// <summary>A map x ↦ Mx + t that keeps distances, stored as K rows of M, each followed by its entry of t.</summary>
internal static class Isometry
{
    public static int SizeOf(int dimension) => dimension * (dimension + 1);

    public static void SetIdentity(Span<double> isometry, int dimension)
    {
        isometry[..SizeOf(dimension)].Clear();
        for (int axis = 0; axis < dimension; axis++)
        {
            isometry[axis * (dimension + 1) + axis] = 1;
        }
    }

    /// <summary>Changes an isometry so that it first reflects through a hyperplane, then does what it did.</summary>
    public static void ReflectFirst(Span<double> isometry, ReadOnlySpan<double> onPlane, ReadOnlySpan<double> normal)
    {
        int k = normal.Length;
        double offset = Vectors.Dot(normal, onPlane);
        for (int axis = 0; axis < k; axis++)
        {
            Span<double> row = isometry.Slice(axis * (k + 1), k + 1);
            double twice = 2 * Vectors.Dot(normal, row);
            Vectors.AddScaled(row[..k], -twice, normal);
            row[k] += twice * offset;
        }
    }
}
