using System.Runtime.CompilerServices;

namespace Espalier.Numerics;

/// <summary>The IUPAC torsion angle a–b–c–d, and its gradient.</summary>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal readonly struct Dihedral(Vector3D a, Vector3D b, Vector3D c, Vector3D d)
{
    private readonly Vector3D first = b - a, axis = c - b, last = d - c;

    /// <summary>In radians, from −π to π.</summary>
    public double Angle
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            (double x, double y) = Direction();
            return Math.Atan2(y, x);
        }
    }

    /// <summary>The cosine and sine of the angle, times one positive factor.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (double X, double Y) Direction()
    {
        Vector3D farNormal = axis.Cross(last);
        return (first.Cross(axis).Dot(farNormal), axis.Length * first.Dot(farNormal));
    }

    /// <summary>
    /// Adds the gradient of a function of the angle. Each end moves along its plane's normal, and the axis takes the
    /// opposite force and torque. Three points in line have no plane, and nothing is added.
    /// </summary>
    /// <param name="slope">The function's derivative by the angle.</param>
    /// <param name="at">Where a, b, c and d are in <paramref name="gradient"/>.</param>
    /// <param name="gradient">The gradient by all points.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddGradient(double slope, (int A, int B, int C, int D) at, Span<Vector3D> gradient)
    {
        Vector3D nearNormal = first.Cross(axis), farNormal = axis.Cross(last);
        double nearSquared = nearNormal.LengthSquared, farSquared = farNormal.LengthSquared;
        if (!(nearSquared > 0 && farSquared > 0))
        {
            return;
        }

        double torque = slope * axis.Length;
        Vector3D onA = -torque / nearSquared * nearNormal, onD = torque / farSquared * farNormal;
        Vector3D shared = 1 / axis.LengthSquared * (last.Dot(axis) * onD - first.Dot(axis) * onA);
        gradient[at.A] += onA;
        gradient[at.B] += shared - onA;
        gradient[at.C] -= shared + onD;
        gradient[at.D] += onD;
    }
}
