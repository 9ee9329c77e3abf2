using System.Runtime.InteropServices;
using Espalier.Numerics;

namespace Espalier.Heuristic.Refinement;

/// <summary>The loss function on torsions: the square of the arc by which one lies outside its range.</summary>
/// <param name="Lever">The radius of that arc, which makes it a length like the violations of distances.</param>
internal readonly record struct TorsionLoss(double Lever)
{
    /// <summary>The signed radians by which an angle lies beyond the nearest end of a range; 0 within it.</summary>
    public static double Excess(in TorsionRange range, double angle, double spareDegrees = 0)
    {
        double middle = double.DegreesToRadians(range.Angle), offset = Wrap(angle - middle);
        if (range.EitherSign && Math.Abs(Wrap(angle + middle)) < Math.Abs(offset))
        {
            offset = Wrap(angle + middle);
        }

        double half = double.DegreesToRadians(range.Deviation + spareDegrees);
        return offset - Math.Clamp(offset, -half, half);
    }

    /// <summary>Sums the penalty over points of four coordinates, ignoring the last, and adds its gradient.</summary>
    public Penalty Add(ReadOnlySpan<TorsionRange> ranges, ReadOnlySpan<double> points, Span<double> gradient)
    {
        Span<Vector3D> byPoint = MemoryMarshal.Cast<double, Vector3D>(gradient);
        Penalty penalty = default;
        foreach (ref readonly TorsionRange range in ranges)
        {
            var dihedral =
                new Dihedral(At(points, range.A), At(points, range.B), At(points, range.C), At(points, range.D));

            // Half the tolerance is given away, as the angles of a table are rounded too.
            double violation = Lever * Excess(range, dihedral.Angle, TorsionRange.Tolerance / 2);
            penalty += new Penalty(violation * violation, Math.Abs(violation));
            if (violation != 0)
            {
                double slope = 2 * Lever * violation;
                dihedral.AddGradient(slope, (range.A, range.B, range.C, range.D), byPoint);
            }
        }

        return penalty;
    }

    private static double Wrap(double angle) => angle - Math.Tau * Math.Round(angle / Math.Tau);

    private static Vector3D At(ReadOnlySpan<double> points, int v) =>
        new(points[4 * v], points[4 * v + 1], points[4 * v + 2]);
}
