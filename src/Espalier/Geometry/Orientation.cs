using Espalier.Numerics;

namespace Espalier.Geometry;

/// <summary>On which side of the hyperplane through K references a point lies.</summary>
internal static class Orientation
{
    /// <summary>A determinant of unit vectors that is smaller than this is rounding error.</summary>
    private const double Flatness = 1e-13;

    /// <summary>The sign of det(r₁ − r₀, …, point − r₀): +1, −1, or 0 for a point in the hyperplane.</summary>
    public static int Of(ReadOnlySpan<double> point, ReadOnlySpan<int> references, ReadOnlySpan<double> points)
    {
        int k = references.Length;
        Span<double> rows = new double[k * k];
        for (int i = 0; i < k; i++)
        {
            Span<double> row = rows.Slice(i * k, k);
            Vectors.Subtract(i + 1 < k ? points[(references[i + 1] * k)..] : point, points[(references[0] * k)..], row);
            Vectors.Scale(row, 1 / Math.Sqrt(Vectors.Dot(row, row)));
        }

        double determinant = Vectors.Determinant(rows, k);
        return Math.Abs(determinant) > Flatness ? Math.Sign(determinant) : 0;
    }
}
