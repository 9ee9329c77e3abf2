using Espalier.Numerics;
using Espalier.Runs;

namespace Espalier.Exact.Polishing;

/// <summary>
/// Brings coordinates that nearly fit within the tolerance, if any nearby are. Levenberg–Marquardt steps reach the
/// least squares. Where those still break the tolerance, Lawson's reweighting spreads the violations until the largest
/// is least, or until their weighted mean shows that it cannot be small enough.
/// </summary>
internal sealed class MinimaxRefiner
{
    /// <summary>A step that costs more multiplications than this is left to conjugate gradients.</summary>
    private const long MaxWorkOfStep = 3_000_000;

    private const int MaxSteps = 60, MaxReweightings = 200;
    private const double MinDamping = 1e-12, MaxDamping = 100, DampingFactor = 30;
    private const double MinWeight = 1e-5;

    /// <summary>A step that leaves more than this share of the squares was the last that is worth taking.</summary>
    private const double Stall = 0.9999;

    /// <summary>Moving a solution to another frame must not tip it over the tolerance.</summary>
    private const double Safety = 1 - 1e-5;

    private readonly Instance instance;
    private readonly WorkBudget budget;
    private readonly long workOfStep;
    private readonly EnvelopeMatrix matrix;
    private readonly bool[] isPinned;
    private readonly double[] weights, residuals, step, direction;

    private MinimaxRefiner(
        Instance instance, IReadOnlyList<Anchor> pinned, int[] firstColumns, long workOfStep, WorkBudget budget)
    {
        this.instance = instance;
        this.workOfStep = workOfStep;
        this.budget = budget;
        matrix = new EnvelopeMatrix(firstColumns);
        isPinned = new bool[instance.VertexCount];
        foreach (Anchor anchor in pinned)
        {
            isPinned[anchor.Vertex] = true;
        }

        weights = new double[instance.Edges.Length];
        residuals = new double[instance.Edges.Length];
        step = new double[firstColumns.Length];
        direction = new double[instance.Dimension];
    }

    /// <summary>The force in each edge, as the last refinement left it.</summary>
    public double[] Stresses => [.. weights.Zip(residuals, (weight, residual) => weight * residual)];

    private int K => instance.Dimension;

    /// <summary>A refiner for exact distances, or null if the instance is too large for one.</summary>
    public static MinimaxRefiner? For(Instance instance, IReadOnlyList<Anchor> pinned, WorkBudget budget)
    {
        int k = instance.Dimension;
        long work = 4L * k * k * instance.Edges.Length;
        var firstColumns = new int[instance.VertexCount * k];
        for (int row = 0; row < firstColumns.Length && work <= MaxWorkOfStep; row++)
        {
            firstColumns[row] = k * (instance.EdgesEndingAt(row / k) is [Edge earliest, ..] ? earliest.U : row / k);
            long width = row - firstColumns[row];
            work += width * (width / 4 + 8);
        }

        return work <= MaxWorkOfStep ? new MinimaxRefiner(instance, pinned, firstColumns, work, budget) : null;
    }

    /// <summary>Moves the points, and stops early if no violation is above the goal.</summary>
    public void Refine(double[] points, double goal, double tolerance)
    {
        Array.Fill(weights, 1);
        double squares = Minimize(points, goal);
        for (int round = 0; round < MaxReweightings && MaxResidual() > Safety * tolerance; round++)
        {
            if (!(squares <= tolerance * tolerance * weights.Sum()))
            {
                return;
            }

            double largest = Stresses.Max(Math.Abs);
            for (int i = 0; i < weights.Length; i++)
            {
                weights[i] = Math.Max(weights[i] * Math.Abs(residuals[i]) / largest, MinWeight);
            }

            squares = Minimize(points, Safety * tolerance);
        }
    }

    /// <summary>Returns the weighted sum of squares, and leaves the residuals as they are at the points.</summary>
    private double Minimize(double[] points, double goal)
    {
        double squares = Measure(points), damping = MinDamping;
        double[] trial = [.. points];
        for (int steps = 0; steps < MaxSteps && damping <= MaxDamping && MaxResidual() > goal; steps++)
        {
            budget.Spend(workOfStep);
            points.CopyTo(trial, 0);
            double after = TryStep(trial, damping) ? Measure(trial) : double.NaN;
            if (!(after <= squares))
            {
                Measure(points);
                damping *= DampingFactor;
                continue;
            }

            trial.CopyTo(points, 0);
            if (after >= Stall * squares)
            {
                return after;
            }

            squares = after;
            damping = Math.Max(damping / DampingFactor, MinDamping);
        }

        return squares;
    }

    private bool TryStep(double[] points, double damping)
    {
        matrix.Clear();
        Array.Clear(step);
        for (int row = 0; row < step.Length; row++)
        {
            matrix[row, row] = damping;
        }

        for (int i = 0; i < weights.Length; i++)
        {
            Edge edge = instance.Edges[i];
            Vectors.Subtract(points.AsSpan(edge.V * K), points.AsSpan(edge.U * K), direction);
            double length = Math.Sqrt(Vectors.Dot(direction, direction));
            Vectors.Scale(direction, length > 0 ? 1 / length : 0);
            AddEnd(edge.U, weights[i], weights[i] * residuals[i]);
            AddEnd(edge.V, weights[i], -weights[i] * residuals[i]);
            if (!isPinned[edge.U] && !isPinned[edge.V])
            {
                AddBlock(edge.V, edge.U, -weights[i]);
            }
        }

        if (!matrix.TryFactor())
        {
            return false;
        }

        matrix.Solve(step);
        Vectors.AddScaled(points, 1, step);
        return true;
    }

    private void AddEnd(int v, double weight, double pull)
    {
        if (!isPinned[v])
        {
            AddBlock(v, v, weight);
            Vectors.AddScaled(step.AsSpan(v * K, K), pull, direction);
        }
    }

    private void AddBlock(int v, int u, double weight)
    {
        for (int i = 0; i < K; i++)
        {
            for (int j = 0; j < (u == v ? i + 1 : K); j++)
            {
                matrix[v * K + i, u * K + j] += weight * direction[i] * direction[j];
            }
        }
    }

    private double Measure(double[] points)
    {
        var embedding = Embedding.Adopt(K, points);
        double squares = 0;
        for (int i = 0; i < residuals.Length; i++)
        {
            Edge edge = instance.Edges[i];
            residuals[i] = embedding.Distance(edge.U, edge.V) - edge.Lower;
            squares += weights[i] * residuals[i] * residuals[i];
        }

        return squares;
    }

    private double MaxResidual() => residuals.Select(Math.Abs).DefaultIfEmpty().Max();
}
