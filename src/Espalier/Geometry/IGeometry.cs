using Espalier.Numerics;

namespace Espalier.Geometry;

/// <summary>
/// The kernels of the searches. A search is generic over a struct that implements them, so it is written once and
/// compiled twice: unrolled for K = 3, and with loops for any K.
/// </summary>
internal interface IGeometry
{
    int Dimension { get; }

    double Distance(ReadOnlySpan<double> a, ReadOnlySpan<double> b);

    /// <summary>Reflects a point through the hyperplane with the given point and unit normal.</summary>
    void Reflect(Span<double> point, ReadOnlySpan<double> onPlane, ReadOnlySpan<double> normal);

    /// <summary>Applies an <see cref="Isometry"/> to a point. The result must not overlap the point.</summary>
    void Transform(ReadOnlySpan<double> isometry, ReadOnlySpan<double> point, Span<double> result);

    /// <summary>
    /// Finds a point in the hyperplane of K consecutive references, and the unit normal on its side of positive
    /// chirality. <paramref name="local"/> has the point's K − 1 coordinates in the frame that Gram–Schmidt makes of
    /// the references, latest first. In that order no error in an earlier distance passes into a later one.
    /// </summary>
    void Locate(ReadOnlySpan<double> references, ReadOnlySpan<double> local, Span<double> foot, Span<double> normal);
}
