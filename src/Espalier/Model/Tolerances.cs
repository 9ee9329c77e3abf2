namespace Espalier;

/// <summary>
/// How closely distances must be met. Nothing here is absolute: all follows from the data's own unit.
/// </summary>
/// <param name="Unit">The power of ten at or below a typical distance: 1 for a protein in Å.</param>
/// <param name="Strict">The tolerance to meet if it can be met.</param>
/// <param name="Relaxed">The tolerance that rounded data falls back to; otherwise the same as the strict one.</param>
internal readonly record struct Tolerances(double Unit, double Strict, double Relaxed)
{
    private const int SampleSize = 101;

    /// <summary>The default for exact data, whatever the user has asked for.</summary>
    public double Exact => 1e-6 * Unit;

    /// <summary>The default for listing distances that have all their digits, if they can be met so closely.</summary>
    public double Fine => 1e-8 * Unit;

    /// <summary>The same for a chain, whose heights come from distances alone and so keep more of them.</summary>
    public double Finest => 1e-10 * Unit;

    /// <summary>An error above this is worth polishing away.</summary>
    public double Polished => Math.Min(5e-9 * Unit, Strict);

    public static Tolerances Of(Instance instance, double? requested = null)
    {
        double unit = UnitOf(instance.Edges);
        double strict = requested ?? (instance.HasIntervals ? 1e-3 * unit : ForExactData(instance, unit));
        return new Tolerances(unit, strict, requested ?? Math.Max(strict, 2 * instance.Rounding));
    }

    private static double ForExactData(Instance instance, double unit)
    {
        double longest = 0;
        foreach (ref readonly Edge edge in instance.Edges)
        {
            if (!double.IsInteger(edge.Lower) || instance.Rounding >= 1)
            {
                return 1e-6 * unit;
            }

            longest = Math.Max(longest, edge.Lower);
        }

        // Whole numbers that were not rounded are exact, so being off by one must not pass, however large they are.
        return Math.Min(1e-6 * unit, Math.Max(1e-3, 1e-14 * longest));
    }

    private static double UnitOf(ReadOnlySpan<Edge> edges)
    {
        // Lower bounds alone, and wide intervals, say less about the scale than exact distances do.
        double median = MedianLength(edges, exactOnly: true) ?? MedianLength(edges, exactOnly: false) ?? 1;
        return Math.Pow(10, Math.Floor(Math.Log10(median)));
    }

    private static double? MedianLength(ReadOnlySpan<Edge> edges, bool exactOnly)
    {
        Span<double> sample = stackalloc double[SampleSize];
        int count = 0;
        for (int i = 0; i < edges.Length && count < SampleSize; i++)
        {
            if (edges[i].Length > 0 && (edges[i].IsExact || !exactOnly))
            {
                sample[count++] = edges[i].Length;
                i += edges.Length / SampleSize;
            }
        }

        sample[..count].Sort();
        return count > 0 ? sample[count / 2] : null;
    }
}
