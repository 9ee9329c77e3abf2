using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Espalier.Heuristic.Refinement;
using Espalier.Numerics;
using Espalier.Runs;

namespace Espalier.Fitting;

/// <summary>The function that an adjustment minimizes, over a part or the whole, and its gradient.</summary>
internal sealed class SumOfSquares(Adjustment adjustment, WorkBudget budget)
{
    /// <summary>Keeps the pull between two points that coincide finite.</summary>
    private const double Shortest = 1e-150;

    private const int WorkPerEvaluation = 40;

    /// <summary>So many observations are worth a thread, and are summed in so many shares.</summary>
    private const int MinForThreads = 150_000, Shares = 2;

    private readonly double[]?[] spareGradients = new double[Shares - 1][];

    /// <summary>Where the loss turns linear; infinite for least squares.</summary>
    public double HuberDelta { get; set; } = double.PositiveInfinity;

    /// <summary>The gradient last computed, by vertex. It holds only for those of the part.</summary>
    public double[] Gradient { get; } = new double[adjustment.Points.Length];

    /// <summary>No weighted squared residual of the last evaluation is above this.</summary>
    public double Largest { get; private set; }

    /// <summary>The value at the adjustment's points. A coordinate beyond its limits adds its squared excess.</summary>
    public double Evaluate(Part part)
    {
        int stride = adjustment.Stride;
        Largest = stride == DistanceLoss.WideStride ? 0 : double.PositiveInfinity;
        foreach (int v in part.Vertices)
        {
            Gradient.AsSpan(v * stride, stride).Clear();
        }

        budget.Spend((part.Observations?.Length ?? adjustment.Observations.Length) + WorkPerEvaluation);
        double sum = stride == DistanceLoss.WideStride ? AddInSpace(part.Observations) : Add(part.Observations);
        if (part.IsWhole && adjustment.Network.Torsions.Count > 0)
        {
            sum += AddTorsions();
        }

        return adjustment.HasLimits ? sum + AddExcesses(part) : sum;
    }

    private double AddInSpace(int[]? indices)
    {
        ReadOnlySpan<Vector3D> points = MemoryMarshal.Cast<double, Vector3D>(adjustment.Points.AsSpan());
        Span<Vector3D> gradient = MemoryMarshal.Cast<double, Vector3D>(Gradient.AsSpan());
        Observation[] observations = adjustment.Observations;
        bool[] isLeftOut = adjustment.IsLeftOut;
        int count = indices?.Length ?? observations.Length;
        int first = indices is null && !adjustment.Context.Measured.HasIntervals ? count - count % 4 : 0;
        double sum = first > 0 ? AddReadings(first) : 0, delta = HuberDelta, boundWeight = adjustment.BoundWeight;
        for (int i = first; i < count; i++)
        {
            int index = indices?[i] ?? i;
            if (!isLeftOut[index])
            {
                ref readonly Observation observation = ref observations[index];
                Vector3D step = points[observation.V] - points[observation.U];
                double length = step.Length + Shortest;
                Term plain = observation.At(length, boundWeight), term = plain.Softened(delta);
                Largest = double.MaxNative(Largest, plain.Loss);
                Vector3D force = 2 * term.Slope / length * step;
                gradient[observation.V] += force;
                gradient[observation.U] -= force;
                sum += term.Loss;
            }
        }

        return sum;
    }

    /// <summary>The same for the first so many observations, a multiple of four, if all are readings.</summary>
    private double AddReadings(int count)
    {
        // The shares do not depend on the threads, and so neither does the sum.
        int shares = count >= MinForThreads ? Shares : 1;
        var sums = new (double Sum, double Largest)[shares];
        Workers.For(shares, adjustment.Context.Threads, share =>
        {
            double[] gradient = share == 0 ? Gradient : spareGradients[share - 1] ??= new double[Gradient.Length];
            Range range = (count / 4 / shares * share * 4)..(share + 1 == shares ? count : count / 4 / shares * (share + 1) * 4);
            sums[share] = AddByFours(range, MemoryMarshal.Cast<double, Vector256<double>>(gradient.AsSpan()));
        });
        foreach (double[]? spare in spareGradients.AsSpan(0, shares - 1))
        {
            Lbfgs.AddScaled(Gradient, 1, spare, Gradient);
            Array.Clear(spare!);
        }

        Largest = sums.Max(share => share.Largest);
        return sums.Sum(share => share.Sum);
    }

    private (double Sum, double Largest) AddByFours(Range range, Span<Vector256<double>> gradient)
    {
        ReadOnlySpan<Vector256<double>> points = MemoryMarshal.Cast<double, Vector256<double>>(adjustment.Points.AsSpan());
        ReadOnlySpan<Observation> observations = adjustment.Observations.AsSpan(range);
        ReadOnlySpan<bool> isLeftOut = adjustment.IsLeftOut.AsSpan(range);
        Vector256<double> sum = default, largest = default, delta = Vector256.Create(HuberDelta);
        bool isSoft = double.IsFinite(HuberDelta);
        for (int first = 0; first < observations.Length; first += 4)
        {
            ReadOnlySpan<Observation> o = observations.Slice(first, 4);
            ReadOnlySpan<bool> isOut = isLeftOut.Slice(first, 4);
            Vector256<double> a = points[o[0].V] - points[o[0].U], b = points[o[1].V] - points[o[1].U];
            Vector256<double> c = points[o[2].V] - points[o[2].U], d = points[o[3].V] - points[o[3].U];
            Vector256<double> length = Vector256.Sqrt(DistanceLoss.SquaredLengths(a, b, c, d)) + Vector256.Create(Shortest);
            Vector256<double> residual = length - Vector256.Create(o[0].Lower, o[1].Lower, o[2].Lower, o[3].Lower);
            Vector256<double> weight = Vector256.Create(
                isOut[0] ? 0 : o[0].Weight, isOut[1] ? 0 : o[1].Weight, isOut[2] ? 0 : o[2].Weight, isOut[3] ? 0 : o[3].Weight);
            Vector256<double> pull = residual;
            if (isSoft)
            {
                Vector256<double> limit = delta / Vector256.Sqrt(weight);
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

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Push(Span<Vector256<double>> gradient, in Observation observation, Vector256<double> force)
    {
        gradient[observation.V] += force;
        gradient[observation.U] -= force;
    }

    private double Add(int[]? indices)
    {
        int stride = adjustment.Stride;
        Span<double> step = stackalloc double[adjustment.Dimension];
        double sum = 0;
        foreach (int index in indices ?? Enumerable.Range(0, adjustment.Observations.Length))
        {
            if (!adjustment.IsLeftOut[index])
            {
                Observation observation = adjustment.Observations[index];
                Vectors.Subtract(adjustment.PointOf(observation.V), adjustment.PointOf(observation.U), step);
                double length = Math.Sqrt(Vectors.Dot(step, step)) + Shortest;
                Term term = observation.At(length, adjustment.BoundWeight).Softened(HuberDelta);
                Vectors.AddScaled(Gradient.AsSpan(observation.V * stride, step.Length), 2 * term.Slope / length, step);
                Vectors.AddScaled(Gradient.AsSpan(observation.U * stride, step.Length), -2 * term.Slope / length, step);
                sum += term.Loss;
            }
        }

        return sum;
    }

    /// <summary>A torsion's range weighs as a bound does, which a longer lever brings about.</summary>
    private double AddTorsions() =>
        new TorsionLoss(Math.Sqrt(adjustment.BoundWeight) * adjustment.Network.Spacing / 2)
            .Add([.. adjustment.Network.Torsions], adjustment.Points, Gradient).Value;

    private double AddExcesses(Part part)
    {
        double sum = 0;
        foreach (int v in part.Vertices)
        {
            Span<double> point = adjustment.PointOf(v);
            for (int axis = 0; axis < point.Length; axis++)
            {
                (double min, double max) = adjustment.RangeOf(v, axis);
                double excess = point[axis] - Math.Clamp(point[axis], min, max);
                Gradient[v * adjustment.Stride + axis] += 2 * excess;
                sum += excess * excess;
            }
        }

        return sum;
    }
}
