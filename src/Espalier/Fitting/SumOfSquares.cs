using System.Runtime.InteropServices;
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

    /// <summary>Where the loss turns linear; infinite for least squares.</summary>
    public double HuberDelta { get; set; } = double.PositiveInfinity;

    /// <summary>The gradient last computed, by vertex. It holds only for those of the part.</summary>
    public double[] Gradient { get; } = new double[adjustment.Points.Length];

    /// <summary>The value at the adjustment's points. A coordinate beyond its limits adds its squared excess.</summary>
    public double Evaluate(Part part)
    {
        int stride = adjustment.Stride;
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
        double sum = 0, delta = HuberDelta, boundWeight = adjustment.BoundWeight;
        for (int i = 0, count = indices?.Length ?? observations.Length; i < count; i++)
        {
            int index = indices?[i] ?? i;
            if (!isLeftOut[index])
            {
                ref readonly Observation observation = ref observations[index];
                Vector3D step = points[observation.V] - points[observation.U];
                double length = step.Length + Shortest;
                Term term = observation.At(length, boundWeight).Softened(delta);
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
