using Espalier.Numerics;
using Espalier.Runs;

namespace Espalier.Fitting;

/// <summary>
/// Takes a part of an adjustment, or the whole, to its minimum by L-BFGS. Where the normal matrix is cheap to factor it
/// is the preconditioner, which makes the steps those of Gauss and Newton. Bounds are kept by an active set.
/// </summary>
internal sealed class Descent(Adjustment adjustment, Linearization? linearization, WorkBudget budget)
    : IObjective, IPreconditioner
{
    /// <summary>The gain of a step, as a share of the sum, at which a comparison stops, and the answer.</summary>
    public const double Roughly = 1e-5, Finely = 1e-11;

    /// <summary>Without a factor, the last digits come slowly, and they are far below the noise.</summary>
    private const double MinGainWithoutFactor = 1e-7;

    private const int MaxSteps = 3000, MaxActiveSets = 20;
    private const double Ridge = 1e-7;

    /// <summary>A factor that takes more products than this is renewed only so often in one descent.</summary>
    private const int MaxCheapProducts = 200_000, MaxCostlyFactors = 2;

    private readonly Lbfgs minimizer = new(memory: 6);
    private readonly bool[] isPinned = new bool[adjustment.HasLimits ? adjustment.Points.Length : 0];
    private readonly double[] scattered = new double[linearization is null ? 0 : adjustment.Points.Length];
    private Part part = new([], []);
    private double value;
    private int factors;
    private bool hasFactor;

    public SumOfSquares Sum { get; } = new(adjustment, budget);

    public Part Whole { get; } = Part.Whole(adjustment);

    /// <summary>Exact distances are met long before the sum stops falling.</summary>
    bool IObjective.IsSatisfied => Math.Sqrt(value) < adjustment.Context.Tolerances.Strict / 1000;

    /// <summary>Minimizes within the limits, and returns the part's sum.</summary>
    public double Relax(Part moving, double minGain)
    {
        part = moving;
        if (!adjustment.HasLimits)
        {
            return Minimize(minGain);
        }

        Clamp();
        Pin();
        for (int pass = 0; pass < MaxActiveSets; pass++)
        {
            Minimize(minGain);
            bool wasOutside = Clamp();
            if (!Pin() && !wasOutside)
            {
                break;
            }
        }

        return value;
    }

    /// <summary>Minimizes with the limits as mere penalties, which turn the whole and do not crush it.</summary>
    public double RelaxTowardsLimits()
    {
        part = Whole;
        Array.Clear(isPinned);
        return Minimize(Roughly, mayFactor: false);
    }

    double IObjective.Evaluate(ReadOnlySpan<double> x, Span<double> gradient)
    {
        part.Restore(adjustment, x);
        value = Sum.Evaluate(part);
        part.Gather(Sum.Gradient, gradient, adjustment.Stride);
        for (int at = 0; at < gradient.Length && adjustment.HasLimits; at++)
        {
            if (isPinned[part.Vertices[at / adjustment.Stride] * adjustment.Stride + at % adjustment.Stride])
            {
                gradient[at] = 0;
            }
        }

        return value;
    }

    void IPreconditioner.Update()
    {
        if (factors > 0)
        {
            factors--;
            hasFactor = linearization!.TryFactor(Ridge, Sum.HuberDelta, adjustment.HasLimits ? isPinned : null);
        }
    }

    void IPreconditioner.Apply(Span<double> vector)
    {
        int stride = adjustment.Stride;
        if (hasFactor)
        {
            part.Scatter(vector, scattered, stride);
            linearization!.Matrix.Solve(scattered);
            part.Gather(scattered, vector, stride);
        }

        // The Hessian is twice the normal matrix, whose diagonal has a K-th of a vertex's weight on each axis.
        for (int i = 0; i < part.Vertices.Length; i++)
        {
            double stiffness = hasFactor ? 1 : adjustment.WeightAt[part.Vertices[i]] / adjustment.Dimension;
            Vectors.Scale(vector.Slice(i * stride, stride), 0.5 / stiffness);
        }
    }

    private double Minimize(double minGain, bool mayFactor = true)
    {
        // The normal matrix knows nothing of torsions.
        hasFactor = false;
        factors = linearization is null || !mayFactor || !part.IsWhole || adjustment.Network.Torsions.Count > 0 ? 0
            : linearization.Matrix.Products > MaxCheapProducts ? MaxCostlyFactors
            : MaxSteps;
        double gain = factors > 0 || !part.IsWhole ? minGain : Math.Max(minGain, MinGainWithoutFactor);
        var settings = new LbfgsSettings(MaxSteps, gain, adjustment.Network.Spacing, this) { IsScaled = true };
        return part.Vertices.Length > 0
            ? minimizer.Minimize(this, part.Save(adjustment), settings)
            : Sum.Evaluate(part);
    }

    /// <summary>Moves each coordinate into its range, and returns whether any was outside.</summary>
    private bool Clamp()
    {
        bool wasOutside = false;
        foreach (int v in part.Vertices)
        {
            Span<double> point = adjustment.PointOf(v);
            for (int axis = 0; axis < point.Length; axis++)
            {
                (double min, double max) = adjustment.RangeOf(v, axis);
                wasOutside |= point[axis] < min || point[axis] > max;
                point[axis] = Math.Clamp(point[axis], min, max);
            }
        }

        return wasOutside;
    }

    /// <summary>Pins the coordinates that press against a limit, and returns whether these have changed.</summary>
    private bool Pin()
    {
        value = Sum.Evaluate(part);
        bool hasChanged = false;
        foreach (int v in part.Vertices)
        {
            for (int axis = 0; axis < adjustment.Dimension; axis++)
            {
                int at = v * adjustment.Stride + axis;
                (double min, double max) = adjustment.RangeOf(v, axis);
                double x = adjustment.Points[at], slope = Sum.Gradient[at];
                bool presses = min == max || (x == min && slope > 0) || (x == max && slope < 0);
                hasChanged |= presses != isPinned[at];
                isPinned[at] = presses;
            }
        }

        return hasChanged;
    }
}
