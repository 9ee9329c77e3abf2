namespace Espalier.Verification;

/// <summary>Checks coordinates against torsion ranges. It shares no code with the searches that it judges.</summary>
internal static class TorsionVerifier
{
    /// <summary>The most degrees by which a torsion lies outside its range.</summary>
    public static double MaxError(IReadOnlyList<TorsionRange> ranges, Embedding embedding)
    {
        double worst = 0;
        for (int i = 0; i < ranges.Count; i++)
        {
            TorsionRange range = ranges[i];
            double angle = Measure(range, embedding), apart = Apart(angle, range.Angle);
            if (range.EitherSign)
            {
                apart = Math.Min(apart, Apart(angle, -range.Angle));
            }

            worst = Math.Max(worst, apart - range.Deviation);
        }

        return worst;
    }

    private static double Apart(double first, double second) => Math.Abs(Math.IEEERemainder(first - second, 360));

    /// <summary>Seen along the axis, the clockwise angle from the near bond to the far one.</summary>
    private static double Measure(TorsionRange range, Embedding x)
    {
        double[] axis = Step(range.B, range.C), near = Step(range.B, range.A), far = Step(range.C, range.D);
        double axisSquared = Dot(axis, axis), volume = 0;
        for (int i = 0; i < 3; i++)
        {
            volume += axis[i] * (near[(i + 1) % 3] * far[(i + 2) % 3] - near[(i + 2) % 3] * far[(i + 1) % 3]);
        }

        double across = Dot(near, far) - Dot(near, axis) * Dot(far, axis) / axisSquared;
        return double.RadiansToDegrees(Math.Atan2(volume / Math.Sqrt(axisSquared), across));

        double[] Step(int from, int to) => [x[to][0] - x[from][0], x[to][1] - x[from][1], x[to][2] - x[from][2]];
    }

    private static double Dot(double[] a, double[] b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}
