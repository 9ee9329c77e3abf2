using System.Runtime.InteropServices;
using Espalier.Heuristic.Refinement;
using Espalier.Numerics;
using Espalier.Runs;

namespace Espalier.Fitting;

/// <summary>The function that an adjustment minimizes, over a part or the whole, and its gradient.</summary>
internal sealed class SumOfSquares(Adjustment adjustment, WorkBudget budget)
{
    /// <summary>Keeps the pull between two points that coincide finite.</summary>
    public const double Shortest = 1e-150;

    private const int WorkPerEvaluation = 40;

    /// <summary>For each coordinate, which a copy then costs little beside.</summary>
    private const long MinObservationsToRemember = 16;

    private readonly ReadingSums readings = new(adjustment);
    private Evaluation? last;

    /// <summary>Where the loss turns linear; infinite for least squares.</summary>
    public double HuberDelta { get; set; } = double.PositiveInfinity;

    /// <summary>The gradient last computed, by vertex. It holds only for those of the part.</summary>
    public double[] Gradient { get; } = new double[adjustment.Points.Length];

    /// <summary>No weighted squared residual of the last evaluation is above this.</summary>
    public double Largest { get; private set; }

    /// <summary>The value at the adjustment's points. A coordinate beyond its limits adds its squared excess.</summary>
    public double Evaluate(Part part)
    {
        // Several steps in a row begin by asking for the whole, which in a dense network is most of the work.
        if (part.IsWhole && last?.IsOf(adjustment, HuberDelta) == true)
        {
            return last.Value;
        }

        double value = Compute(part);
        bool isDense = adjustment.Observations.Length > adjustment.Points.Length * MinObservationsToRemember;
        last = part.IsWhole && isDense
            ? new Evaluation([.. adjustment.Points], adjustment.ListLeftOut(), HuberDelta, value)
            : null;
        return value;
    }

    private double Compute(Part part)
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
        double sum = 0, delta = HuberDelta, boundWeight = adjustment.BoundWeight;
        if (first > 0)
        {
            (sum, Largest) = readings.Add(first, delta, Gradient);
        }

        for (int i = first; i < count; i++)
        {
            int index = indices?[i] ?? i;
            if (!isLeftOut[index])
            {
                ref readonly Observation observation = ref observations[index];
                Vector3D step = points[observation.V] - points[observation.U];
                double length = step.Length + Shortest;
                LossTerm plain = observation.At(length, boundWeight), term = plain.Softened(delta);
                Largest = double.MaxNative(Largest, plain.Loss);
                Vector3D force = 2 * term.Slope / length * step;
                gradient[observation.V] += force;
                gradient[observation.U] -= force;
                sum += term.Loss;
            }
        }

        return sum;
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
                LossTerm term = observation.At(length, adjustment.BoundWeight).Softened(HuberDelta);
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

    private sealed record Evaluation(double[] Points, int[] LeftOut, double HuberDelta, double Value)
    {
        public bool IsOf(Adjustment now, double delta) =>
            delta == HuberDelta && Points.SequenceEqual(now.Points) && LeftOut.SequenceEqual(now.ListLeftOut());
    }
}
