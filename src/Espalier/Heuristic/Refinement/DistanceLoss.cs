using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Espalier.Heuristic.Refinement;

/// <summary>
/// The one loss function on distances: the square of what a length lies outside its bounds, growing only linearly
/// beyond δ (Huber's loss), so that a wrong distance cannot pull harder than a few right ones.
/// </summary>
/// <param name="HuberDelta">The violation at which the pull stops growing; infinite for least squares.</param>
/// <param name="Allowance">What is added to both sides of every interval.</param>
internal readonly record struct DistanceLoss(double HuberDelta, double Allowance = 0)
{
    /// <summary>Points with this many coordinates each fill a SIMD register.</summary>
    public const int WideStride = 4;

    /// <summary>Keeps the pull between two points that coincide finite.</summary>
    private const double Shortest = 1e-150;

    public static DistanceLoss Squares => new(double.PositiveInfinity);

    /// <summary>
    /// If positive, an interval with two ends also draws its length to its middle, with the weight c / (c + width²)
    /// for this c. Beyond the ends that pull stops growing. It does not go with an allowance.
    /// </summary>
    public double Centring { get; init; }

    /// <summary>Sums the penalty over the edges, and adds its gradient to <paramref name="gradient"/>.</summary>
    public Penalty Add(ReadOnlySpan<Edge> edges, int stride, ReadOnlySpan<double> points, Span<double> gradient)
    {
        int wide = stride == WideStride ? edges.Length & ~3 : 0;
        return AddByFours(
                edges[..wide],
                MemoryMarshal.Cast<double, Vector256<double>>(points),
                MemoryMarshal.Cast<double, Vector256<double>>(gradient))
            + AddOneByOne(edges[wide..], stride, points, gradient);
    }

    /// <summary>The same for any stride, and the twin against which the wide kernel is tested.</summary>
    public Penalty AddOneByOne(ReadOnlySpan<Edge> edges, int stride, ReadOnlySpan<double> points, Span<double> gradient)
    {
        double sum = 0, worst = 0;
        foreach (ref readonly Edge edge in edges)
        {
            int u = edge.U * stride, v = edge.V * stride;
            double squared = 0;
            for (int axis = 0; axis < stride; axis++)
            {
                squared += (points[v + axis] - points[u + axis]) * (points[v + axis] - points[u + axis]);
            }

            double length = Math.Sqrt(squared) + Shortest;
            double excess = length - Clamp(length, edge.Lower - Allowance, edge.Upper + Allowance);
            double pull = Clamp(excess, -HuberDelta, HuberDelta);
            sum += pull * (2 * excess - pull);
            if (Centring > 0 && edge.Lower > 0 && double.IsFinite(edge.Upper))
            {
                double width = edge.Upper - edge.Lower, weight = Centring / (Centring + width * width);
                double offset = length - excess - edge.Length;
                sum += weight * offset * (offset + 2 * excess);
                pull += weight * offset;
            }

            double factor = 2 * pull / length;
            worst = double.MaxNative(worst, Math.Abs(excess));
            for (int axis = 0; axis < stride; axis++)
            {
                double force = factor * (points[v + axis] - points[u + axis]);
                gradient[v + axis] += force;
                gradient[u + axis] -= force;
            }
        }

        return new Penalty(sum, worst);
    }

    /// <summary>The squared lengths of four vectors, summed in the same order on every processor.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> SquaredLengths(
        Vector256<double> a, Vector256<double> b, Vector256<double> c, Vector256<double> d)
    {
        if (!Avx.IsSupported)
        {
            return Vector256.Create(Total(a * a), Total(b * b), Total(c * c), Total(d * d));
        }

        Vector256<double> ab = Avx.HorizontalAdd(a * a, b * b), cd = Avx.HorizontalAdd(c * c, d * d);
        return Avx.Permute2x128(ab, cd, 0x21) + Avx.Blend(ab, cd, 0b1100);

        static double Total(Vector256<double> v) => v[0] + v[1] + (v[2] + v[3]);
    }

    private static double Clamp(double value, double min, double max) =>
        double.MinNative(double.MaxNative(value, min), max);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Push(Span<Vector256<double>> gradient, in Edge edge, Vector256<double> force)
    {
        gradient[edge.V] += force;
        gradient[edge.U] -= force;
    }

    private Penalty AddByFours(
        ReadOnlySpan<Edge> edges, ReadOnlySpan<Vector256<double>> points, Span<Vector256<double>> gradient)
    {
        Vector256<double> sum = default, worst = default;
        Vector256<double> delta = Vector256.Create(HuberDelta), allowance = Vector256.Create(Allowance);
        Vector256<double> centring = Vector256.Create(Centring);
        bool isCentred = Centring > 0;
        for (int first = 0; first < edges.Length; first += 4)
        {
            ReadOnlySpan<Edge> e = edges.Slice(first, 4);
            Vector256<double> a = points[e[0].V] - points[e[0].U], b = points[e[1].V] - points[e[1].U];
            Vector256<double> c = points[e[2].V] - points[e[2].U], d = points[e[3].V] - points[e[3].U];
            Vector256<double> length = Vector256.Sqrt(SquaredLengths(a, b, c, d)) + Vector256.Create(Shortest);
            Vector256<double> lower = Vector256.Create(e[0].Lower, e[1].Lower, e[2].Lower, e[3].Lower) - allowance;
            Vector256<double> upper = Vector256.Create(e[0].Upper, e[1].Upper, e[2].Upper, e[3].Upper) + allowance;
            Vector256<double> excess = length - Vector256.ClampNative(length, lower, upper);
            if (!isCentred && excess == Vector256<double>.Zero)
            {
                continue;
            }

            Vector256<double> pull = Vector256.ClampNative(excess, -delta, delta);
            sum += pull * (excess + excess - pull);
            if (isCentred)
            {
                Vector256<double> width = upper - lower, weight = centring / (centring + width * width);
                Vector256<double> hasTwoEnds =
                    Vector256.GreaterThan(lower, default) & Vector256.GreaterThan(weight, default);
                Vector256<double> offset = (length - excess - 0.5 * (lower + upper)) & hasTwoEnds;
                sum += weight * offset * (offset + excess + excess);
                pull += weight * offset;
            }

            Vector256<double> factor = (pull + pull) / length;
            worst = Vector256.MaxNative(worst, Vector256.Abs(excess));
            Push(gradient, e[0], a * Vector256.Shuffle(factor, Vector256.Create(0L)));
            Push(gradient, e[1], b * Vector256.Shuffle(factor, Vector256.Create(1L)));
            Push(gradient, e[2], c * Vector256.Shuffle(factor, Vector256.Create(2L)));
            Push(gradient, e[3], d * Vector256.Shuffle(factor, Vector256.Create(3L)));
        }

        return new Penalty(
            sum[0] + sum[1] + (sum[2] + sum[3]),
            double.MaxNative(double.MaxNative(worst[0], worst[1]), double.MaxNative(worst[2], worst[3])));
    }
}
