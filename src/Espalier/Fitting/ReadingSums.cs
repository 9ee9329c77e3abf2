using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Espalier.Heuristic.Refinement;
using Espalier.Numerics;
using Espalier.Runs;

namespace Espalier.Fitting;

/// <summary>Sums the losses of readings in up to three dimensions, four at a time.</summary>
internal sealed class ReadingSums(Adjustment adjustment)
{
    /// <summary>So many are summed in two halves, on any number of threads, so that the sum is the same.</summary>
    private const int MinToHalve = 150_000;

    private double[] SecondGradient => field ??= new double[adjustment.Points.Length];

    /// <summary>Returns the sum and the largest weighted squared residual, and adds to the gradient.</summary>
    /// <param name="count">How many of the first observations, a multiple of four. All must be readings.</param>
    /// <param name="huberDelta">Where the loss turns linear.</param>
    /// <param name="gradient">By vertex.</param>
    public (double Sum, double Largest) Add(int count, double huberDelta, double[] gradient)
    {
        if (count < MinToHalve)
        {
            return AddByFours(..count, huberDelta, gradient);
        }

        int middle = count / 8 * 4;
        var halves = new (double Sum, double Largest)[2];
        Workers.For(2, adjustment.Context.Threads, half => halves[half] = half == 0
            ? AddByFours(..middle, huberDelta, gradient)
            : AddByFours(middle..count, huberDelta, SecondGradient));
        Lbfgs.AddScaled(gradient, 1, SecondGradient, gradient);
        Array.Clear(SecondGradient);
        return (halves[0].Sum + halves[1].Sum, Math.Max(halves[0].Largest, halves[1].Largest));
    }

    private static Span<Vector256<double>> Wide(double[] values) =>
        MemoryMarshal.Cast<double, Vector256<double>>(values.AsSpan());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Push(Span<Vector256<double>> gradient, in Observation observation, Vector256<double> force)
    {
        gradient[observation.V] += force;
        gradient[observation.U] -= force;
    }

    private (double Sum, double Largest) AddByFours(Range range, double huberDelta, double[] byVertex)
    {
        Span<Vector256<double>> points = Wide(adjustment.Points), gradient = Wide(byVertex);
        ReadOnlySpan<Observation> observations = adjustment.Observations.AsSpan(range);
        ReadOnlySpan<bool> isLeftOut = adjustment.IsLeftOut.AsSpan(range);
        Vector256<double> sum = default, largest = default, shortest = Vector256.Create(SumOfSquares.Shortest);
        bool isSoft = double.IsFinite(huberDelta);
        for (int first = 0; first < observations.Length; first += 4)
        {
            ReadOnlySpan<Observation> o = observations.Slice(first, 4);
            ReadOnlySpan<bool> isOut = isLeftOut.Slice(first, 4);
            Vector256<double> a = points[o[0].V] - points[o[0].U], b = points[o[1].V] - points[o[1].U];
            Vector256<double> c = points[o[2].V] - points[o[2].U], d = points[o[3].V] - points[o[3].U];
            Vector256<double> length = Vector256.Sqrt(DistanceLoss.SquaredLengths(a, b, c, d)) + shortest;
            Vector256<double> residual = length - Vector256.Create(o[0].Lower, o[1].Lower, o[2].Lower, o[3].Lower);
            Vector256<double> weight = Vector256.Create(
                isOut[0] ? 0 : o[0].Weight,
                isOut[1] ? 0 : o[1].Weight,
                isOut[2] ? 0 : o[2].Weight,
                isOut[3] ? 0 : o[3].Weight);
            Vector256<double> pull = residual;
            if (isSoft)
            {
                Vector256<double> limit = Vector256.Create(huberDelta) / Vector256.Sqrt(weight);
                pull = Vector256.ClampNative(residual, -limit, limit);
            }

            sum += weight * pull * (residual + residual - pull);
            largest = Vector256.MaxNative(largest, weight * residual * residual);
            Vector256<double> factor = weight * (pull + pull) / length;
            Push(gradient, o[0], a * Vector256.Shuffle(factor, Vector256.Create(0L)));
            Push(gradient, o[1], b * Vector256.Shuffle(factor, Vector256.Create(1L)));
            Push(gradient, o[2], c * Vector256.Shuffle(factor, Vector256.Create(2L)));
            Push(gradient, o[3], d * Vector256.Shuffle(factor, Vector256.Create(3L)));
        }

        return (
            sum[0] + sum[1] + (sum[2] + sum[3]),
            Math.Max(Math.Max(largest[0], largest[1]), Math.Max(largest[2], largest[3])));
    }
}
