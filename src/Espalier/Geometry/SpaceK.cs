using Espalier.Numerics;

namespace Espalier.Geometry;

/// <summary>Any number of dimensions.</summary>
internal readonly struct SpaceK(int dimension) : IGeometry
{
    private const int MaxOnStack = 16;

    public int Dimension => dimension;

    public double Distance(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        double sum = 0;
        for (int axis = 0; axis < dimension; axis++)
        {
            sum += (a[axis] - b[axis]) * (a[axis] - b[axis]);
        }

        return Math.Sqrt(sum);
    }

    public void Reflect(Span<double> point, ReadOnlySpan<double> onPlane, ReadOnlySpan<double> normal)
    {
        double height = 0;
        for (int axis = 0; axis < dimension; axis++)
        {
            height += (point[axis] - onPlane[axis]) * normal[axis];
        }

        Vectors.AddScaled(point[..dimension], -2 * height, normal);
    }

    public void Transform(ReadOnlySpan<double> isometry, ReadOnlySpan<double> point, Span<double> result)
    {
        for (int axis = 0; axis < dimension; axis++)
        {
            ReadOnlySpan<double> row = isometry.Slice(axis * (dimension + 1), dimension + 1);
            result[axis] = Vectors.Dot(row[..dimension], point) + row[dimension];
        }
    }

    public void Locate(
        ReadOnlySpan<double> references, ReadOnlySpan<double> local, Span<double> foot, Span<double> normal)
    {
        int k = dimension;
        Span<double> basis = k <= MaxOnStack ? stackalloc double[k * k] : new double[k * k];
        ReadOnlySpan<double> origin = references.Slice((k - 1) * k, k);
        origin.CopyTo(foot);
        for (int i = 0; i < k - 1; i++)
        {
            Span<double> axis = basis.Slice(i * k, k);
            Vectors.Subtract(references.Slice((k - 2 - i) * k, k), origin, axis);
            Vectors.Orthonormalize(axis, basis[..(i * k)]);
            Vectors.AddScaled(foot[..k], local[i], axis);
        }

        Span<double> last = basis[((k - 1) * k)..];
        Vectors.FindNormal(basis[..((k - 1) * k)], last);
        last.CopyTo(normal);

        // Chirality takes the references earliest first, and reversing K points is odd when K(K − 1)/2 is.
        bool reversalIsOdd = k * (k - 1) / 2 % 2 == 1;
        if (Vectors.Determinant(basis, k) < 0 != reversalIsOdd)
        {
            Vectors.Scale(normal[..k], -1);
        }
    }
}
