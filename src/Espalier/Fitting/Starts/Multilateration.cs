using System.Runtime.InteropServices;
using Espalier.Heuristic.Refinement;
using Espalier.Numerics;
using Espalier.Runs;

namespace Espalier.Fitting.Starts;

/// <summary>
/// Places a vertex among fixed neighbours, by damped Gauss–Newton steps with Huber's weights. Neighbours that lie
/// near a flat leave a minimum on each side of it, so both are tried, and random places if neither fits.
/// </summary>
internal sealed class Multilateration(Network network, DistanceLoss loss, WorkBudget budget, SeededRandom random)
{
    private const int MaxSteps = 25, MaxRetries = 4, WorkPerDistance = 8, InverseIterations = 6;

    /// <summary>The share of the loss that a step must gain, and by which the second side must be better.</summary>
    private const double MinGain = 1e-3;

    private readonly int k = network.Dimension;
    private readonly EnvelopeMatrix matrix = new(new int[network.Dimension]);
    private readonly double[] centre = new double[network.Dimension], normal = new double[network.Dimension];
    private readonly double[] offset = new double[network.Dimension], step = new double[network.Dimension];
    private readonly double[] first = new double[network.Dimension], second = new double[network.Dimension];
    private readonly double[] trial = new double[network.Dimension];

    /// <summary>The side that is tried first, and so is the same for all vertices that fit both alike.</summary>
    private readonly double[] side = [.. Enumerable.Range(0, network.Dimension).Select(_ => random.NextGaussian())];

    /// <summary>The neighbours whose flat is known, which the next vertex often has too.</summary>
    private int[] flatOf = [];

    public void Place(int v, double[] points)
    {
        ReadOnlySpan<int> neighbours = network.Adjacency[v];
        if (neighbours.IsEmpty)
        {
            return;
        }

        if (!neighbours.SequenceEqual(flatOf))
        {
            FindFlat(neighbours, points);
        }

        double range = 0;
        foreach (int index in network.Adjacency.EdgesOf(v))
        {
            range += network.Instance.Edges[index].Length / neighbours.Length;
        }

        centre.CopyTo(first, 0);
        Vectors.AddScaled(first, range / 2, normal);
        double best = Minimize(v, points, first);

        // A point that has come to rest in the flat, or beyond it, still needs a start well out on the other side.
        Vectors.Subtract(first, centre, offset);
        double height = Vectors.Dot(offset, normal);
        first.CopyTo(second, 0);
        Vectors.AddScaled(second, -height - Math.CopySign(Math.Max(Math.Abs(height), range / 8), height), normal);
        best = TrySecond(v, points, best);

        // This is several times what noise would leave.
        double poor = neighbours.Length * loss.HuberDelta * loss.HuberDelta / 2;
        for (int retry = 0; retry < MaxRetries && best > poor; retry++)
        {
            for (int axis = 0; axis < k; axis++)
            {
                second[axis] = centre[axis] + range * random.NextUniform(-1, 1);
            }

            best = TrySecond(v, points, best);
        }

        first.CopyTo(points, v * network.Stride);
    }

    /// <summary>Takes the second point down, and keeps it as the first if it ends clearly lower.</summary>
    private double TrySecond(int v, double[] points, double best)
    {
        double value = Minimize(v, points, second);
        if (!(value < best - MinGain * (best + loss.HuberDelta * loss.HuberDelta)))
        {
            return best;
        }

        second.CopyTo(first, 0);
        return value;
    }

    /// <summary>The centroid, and by inverse iteration the direction in which the neighbours spread least.</summary>
    private void FindFlat(ReadOnlySpan<int> neighbours, double[] points)
    {
        flatOf = [.. neighbours];
        Array.Clear(centre);
        foreach (int w in neighbours)
        {
            Vectors.AddScaled(centre, 1.0 / neighbours.Length, points.AsSpan(w * network.Stride));
        }

        ResetMatrix(diagonal: 1e-6);
        foreach (int w in neighbours)
        {
            Vectors.Subtract(points.AsSpan(w * network.Stride), centre, offset);
            AddOffsetToMatrix(1 / (network.Spacing * network.Spacing));
        }

        side.CopyTo(normal, 0);
        int iterations = matrix.TryFactor() ? InverseIterations : 0;
        for (int i = 0; i < iterations; i++)
        {
            matrix.Solve(normal);
        }

        Vectors.Scale(normal, 1 / Math.Sqrt(Vectors.Dot(normal, normal)));
    }

    private double Minimize(int v, double[] points, double[] x)
    {
        double damping = 1e-2, value = Linearize(v, points, x, damping);
        for (int i = 0; i < MaxSteps && matrix.TryFactor(); i++)
        {
            matrix.Solve(step);
            Vectors.Subtract(x, step, trial);
            double lower = Linearize(v, points, trial, damping / 4);
            if (lower <= value)
            {
                trial.CopyTo(x, 0);
                if (value - lower <= MinGain * value)
                {
                    return lower;
                }

                value = lower;
                damping /= 4;
            }
            else
            {
                damping *= 10;
                Linearize(v, points, x, damping);
            }
        }

        return value;
    }

    /// <summary>Sets up the normal equations at a point, and returns the loss there.</summary>
    private double Linearize(int v, double[] points, double[] x, double damping)
    {
        ReadOnlySpan<int> edges = network.Adjacency.EdgesOf(v);
        budget.Spend(WorkPerDistance * edges.Length);
        ResetMatrix(diagonal: 0);
        Array.Clear(step);
        double sum = 0, weights = 0;
        foreach (int index in edges)
        {
            ref readonly Edge edge = ref network.Instance.Edges[index];
            Vectors.Subtract(x, points.AsSpan((edge.U + edge.V - v) * network.Stride), offset);
            double length = Math.Sqrt(Vectors.Dot(offset, offset));
            double residual = double.IsFinite(edge.Upper) ? length - edge.Length : Math.Min(length - edge.Lower, 0);
            double pull = Math.Clamp(residual, -loss.HuberDelta, loss.HuberDelta);
            sum += pull * (2 * residual - pull);
            if (length > 0)
            {
                double weight = pull == residual ? 1 : pull / residual;
                weights += weight;
                Vectors.AddScaled(step, pull / length, offset);
                AddOffsetToMatrix(weight / (length * length));
            }
        }

        for (int axis = 0; axis < k; axis++)
        {
            matrix[axis, axis] += damping * weights;
        }

        return sum;
    }

    private void ResetMatrix(double diagonal)
    {
        matrix.Clear();
        for (int axis = 0; axis < k; axis++)
        {
            matrix[axis, axis] = diagonal;
        }
    }

    private void AddOffsetToMatrix(double weight)
    {
        for (int row = 0; row < k; row++)
        {
            Vectors.AddScaled(MemoryMarshal.CreateSpan(ref matrix[row, 0], row + 1), weight * offset[row], offset);
        }
    }
}
