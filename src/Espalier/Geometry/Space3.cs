using System.Runtime.CompilerServices;

namespace Espalier.Geometry;

/// <summary>Three dimensions, unrolled. <see cref="SpaceK"/> is its twin, against which it is tested.</summary>
internal readonly struct Space3 : IGeometry
{
    public int Dimension => 3;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Distance(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        double z = a[2] - b[2], y = a[1] - b[1], x = a[0] - b[0];
        return Math.Sqrt(x * x + y * y + z * z);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Reflect(Span<double> point, ReadOnlySpan<double> onPlane, ReadOnlySpan<double> normal)
    {
        double z = point[2], y = point[1], x = point[0];
        double nz = normal[2], ny = normal[1], nx = normal[0];
        double twice = 2 * ((z - onPlane[2]) * nz + (y - onPlane[1]) * ny + (x - onPlane[0]) * nx);
        (point[0], point[1], point[2]) = (x - twice * nx, y - twice * ny, z - twice * nz);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Transform(ReadOnlySpan<double> isometry, ReadOnlySpan<double> point, Span<double> result)
    {
        ReadOnlySpan<double> m = isometry[..12];
        double z = point[2], y = point[1], x = point[0];
        result[2] = m[8] * x + m[9] * y + m[10] * z + m[11];
        result[1] = m[4] * x + m[5] * y + m[6] * z + m[7];
        result[0] = m[0] * x + m[1] * y + m[2] * z + m[3];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Locate(
        ReadOnlySpan<double> references, ReadOnlySpan<double> local, Span<double> foot, Span<double> normal)
    {
        ReadOnlySpan<double> r = references[..9];
        double ax = r[3] - r[6], ay = r[4] - r[7], az = r[5] - r[8];
        double bx = r[0] - r[6], by = r[1] - r[7], bz = r[2] - r[8];
        double nx = by * az - bz * ay, ny = bz * ax - bx * az, nz = bx * ay - by * ax;

        // The two roots do not wait for each other.
        double perAxis = 1 / Math.Sqrt(ax * ax + ay * ay + az * az);
        double perNormal = 1 / Math.Sqrt(nx * nx + ny * ny + nz * nz);
        double across = local[1] * perAxis * perNormal, along = local[0] * perAxis;
        foot[2] = r[8] + (along * az + across * (ax * ny - ay * nx));
        foot[1] = r[7] + (along * ay + across * (az * nx - ax * nz));
        foot[0] = r[6] + (along * ax + across * (ay * nz - az * ny));
        (normal[2], normal[1], normal[0]) = (nz * perNormal, ny * perNormal, nx * perNormal);
    }
}
