using Espalier.Heuristic.Refinement;
using Espalier.Numerics;
using Espalier.Runs;

namespace Espalier.Fitting;

/// <summary>
/// Takes a part of an adjustment, or the whole, to its minimum by L-BFGS. Where the normal matrix is cheap to factor it
/// is the preconditioner, which makes the steps those of Gauss and Newton; elsewhere coarse grids are. Bounds are kept
/// by an active set.
/// </summary>
internal sealed class Descent(Adjustment adjustment, Linearization? linearization, WorkBudget budget)
    : IObjective, IPreconditioner
{
    /// <summary>The gain of a step, as a share of the sum, at which a comparison stops, and the answer.</summary>
    public const double Roughly = 1e-5, Finely = 1e-11;

    /// <summary>
    /// A large network stops once a step gains less than so many variances of the noise, and than this share of one for
    /// each coordinate: its last digits come slowly, and lie far within its uncertainty.
    /// </summary>
    private const double MinVariances = 0.01, MinShare = 3e-5;

    /// <summary>In a dense one, all further steps together gain less than the last.</summary>
    private const double MinShareWhenDense = 3e-3;

    private const int MaxSteps = 3000, MaxActiveSets = 20;

    /// <summary>A factor that takes more products than this is renewed only so often in one descent.</summary>
    private const int MaxCheapProducts = 200_000, MaxCostlyFactors = 2;

    private readonly Lbfgs minimizer = new(memory: 6);
    private readonly bool[] isPinned = new bool[adjustment.HasLimits ? adjustment.Points.Length : 0];
    private readonly double[] scattered = new double[linearization is null ? 0 : adjustment.Points.Length];
    private readonly MultilevelScaling scaling = new(adjustment.Network);
    private readonly double[] toAnchors = WeighAnchors(adjustment);
    private readonly VertexBlocks blocks = new(adjustment);
    private Part part = new([], []);
    private double value;
    private int factors;
    private bool hasFactor, goesByBlocks;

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
        Vectors.Gather(part.Vertices, adjustment.Stride, Sum.Gradient, gradient);
        Hold(gradient);
        return value;
    }

    void IPreconditioner.Update()
    {
        if (factors > 0)
        {
            factors--;
            hasFactor = linearization!.TryFactorForSteps(Sum.HuberDelta, adjustment.HasLimits ? isPinned : null);
        }

        if (!hasFactor && goesByBlocks)
        {
            blocks.Prepare(part.Vertices);
        }
    }

    void IPreconditioner.Apply(Span<double> vector)
    {
        if (hasFactor)
        {
            Vectors.Scatter(part.Vertices, adjustment.Stride, vector, scattered);
            linearization!.Matrix.Solve(scattered);
            Vectors.Gather(part.Vertices, adjustment.Stride, scattered, vector);
        }
        else if (goesByBlocks)
        {
            blocks.Apply(vector);
        }
        else
        {
            // The normal matrix has a K-th of a vertex's weight on each axis.
            scaling.Apply(vector);
            Vectors.Scale(vector, adjustment.Dimension);
        }

        // The Hessian is twice the normal matrix.
        Vectors.Scale(vector, 0.5);
        Hold(vector);
    }

    /// <summary>Clears the entries of the pinned coordinates.</summary>
    private void Hold(Span<double> vector)
    {
        for (int at = 0; at < vector.Length && adjustment.HasLimits; at++)
        {
            if (isPinned[part.Vertices[at / adjustment.Stride] * adjustment.Stride + at % adjustment.Stride])
            {
                vector[at] = 0;
            }
        }
    }

    private double Minimize(double minGain, bool mayFactor = true)
    {
        // The normal matrix knows nothing of torsions.
        hasFactor = false;
        factors = linearization is null || !mayFactor || !part.IsWhole || adjustment.Network.Torsions.Count > 0 ? 0
            : linearization.Matrix.Products > MaxCheapProducts ? MaxCostlyFactors
            : MaxSteps;
        if (part.Vertices.Length == 0)
        {
            return Sum.Evaluate(part);
        }

        double[] start = part.Save(adjustment);
        bool isDense = adjustment.IsDense;
        goesByBlocks = (isDense || !part.IsWhole) && adjustment.Stride == DistanceLoss.WideStride;
        if (!goesByBlocks)
        {
            double[] weights = Array.ConvertAll(part.Vertices, v => adjustment.WeightAt[v]);
            scaling.Prepare(weights, Array.ConvertAll(part.Vertices, v => toAnchors[v]), start);
        }

        double share = isDense && goesByBlocks ? MinShareWhenDense : MinShare;
        double variances = Math.Max(MinVariances, share * adjustment.Dimension * part.Vertices.Length);
        double gain = part.IsWhole && !adjustment.IsSmall
            ? Math.Max(minGain, variances / adjustment.Observations.Length)
            : minGain;
        var settings = new LbfgsSettings(MaxSteps, gain, adjustment.Network.Spacing, this)
        {
            IsScaled = true,
            SlowSteps = goesByBlocks && (isDense || part.Vertices.Length == 1) ? 1 : 3,
        };
        return minimizer.Minimize(this, start, settings);
    }

    /// <summary>The weight of each vertex's observations that end at an anchor.</summary>
    private static double[] WeighAnchors(Adjustment adjustment)
    {
        var weights = new double[adjustment.VertexCount];
        foreach (Anchor anchor in adjustment.Context.Options.Anchors)
        {
            foreach (int index in adjustment.ObservationsAt(anchor.Vertex))
            {
                Observation observation = adjustment.Observations[index];
                weights[observation.OtherEnd(anchor.Vertex)] += observation.Weight;
            }
        }

        return weights;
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
