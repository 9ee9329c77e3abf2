using Espalier.Numerics;

namespace Espalier.Fitting;

/// <summary>The normal matrix of an adjustment, at its points of the moment.</summary>
internal sealed class Linearization
{
    /// <summary>The share of a vertex's weight that is added to its diagonal for steps; and if it is loose.</summary>
    private const double StepRidge = 1e-7, LooseRidge = 1e-2;

    private readonly Adjustment adjustment;
    private readonly double[] atU, atV, diagonal, tensions;

    private Linearization(Adjustment adjustment, NormalMatrix matrix)
    {
        this.adjustment = adjustment;
        Matrix = matrix;
        atU = new double[adjustment.Dimension];
        atV = new double[adjustment.Dimension];
        diagonal = new double[adjustment.Points.Length];
        tensions = new double[adjustment.VertexCount];
    }

    public NormalMatrix Matrix { get; }

    /// <summary>Null if factoring would take more products of blocks than allowed.</summary>
    public static Linearization? Of(Adjustment adjustment, long maxProducts)
    {
        // Most networks that are too dense show it by their mean degree, and need no list of pairs.
        ReadOnlySpan<Edge> edges = adjustment.Context.Measured.Edges;
        double free = edges.Length - adjustment.Context.Options.Anchors.Sum(one => adjustment.DegreeOf(one.Vertex));
        if (free > 0 && free * free / (2.0 * adjustment.VertexCount) > maxProducts)
        {
            return null;
        }

        List<(int, int)> pairs = [];
        foreach (ref readonly Edge edge in edges)
        {
            if (!adjustment.IsAnchor[edge.U] && !adjustment.IsAnchor[edge.V])
            {
                pairs.Add((edge.U, edge.V));
            }
        }

        CancellationToken stop = adjustment.Context.Stop;
        var matrix = NormalMatrix.For(
            adjustment.VertexCount, adjustment.Dimension, adjustment.Stride, pairs, maxProducts, stop);
        return matrix is null ? null : new Linearization(adjustment, matrix);
    }

    /// <summary>Fills in and factors the matrix, for covariances; false if that fails.</summary>
    /// <param name="isPinned">By coordinate, those that are not held but may not move either.</param>
    public bool TryFactor(bool[]? isPinned = null) => TryFactor(isForSteps: false, double.PositiveInfinity, isPinned);

    /// <summary>
    /// The same for steps under a loss. A vertex in the plane of its neighbours is held only by the tension of its
    /// distances, which the normal matrix leaves out. Without that, its leaps would limit the steps of all.
    /// </summary>
    public bool TryFactorForSteps(double huberDelta, bool[]? isPinned) =>
        TryFactor(isForSteps: true, huberDelta, isPinned);

    private bool TryFactor(bool isForSteps, double huberDelta, bool[]? isPinned)
    {
        double ridge = isForSteps ? StepRidge : Precision.Ridge;
        Matrix.Clear();
        Array.Clear(tensions);
        for (int index = 0; index < adjustment.Observations.Length; index++)
        {
            if (!adjustment.IsLeftOut[index])
            {
                (int u, int v) = FindRow(index, isPinned);
                LossTerm term = adjustment.TermOf(index).Softened(huberDelta);
                Matrix.AddRow(u, Free(u, atU), v, Free(v, atV), term.Curvature);
                double length = adjustment.LengthOf(adjustment.Observations[index]);
                double tension = term.Slope / Math.Max(length, adjustment.MinNoise);
                tensions[u] += adjustment.IsFirm(v) ? tension : 0;
                tensions[v] += adjustment.IsFirm(u) ? tension : 0;
            }
        }

        for (int v = 0; v < adjustment.VertexCount; v++)
        {
            for (int axis = 0; axis < adjustment.Dimension; axis++)
            {
                double share = Stays(v, axis, isPinned) ? 1
                    : isForSteps && adjustment.DegreeOf(v) <= adjustment.Dimension ? LooseRidge
                    : ridge;
                diagonal[v * adjustment.Stride + axis] =
                    share * adjustment.WeightAt[v] + (isForSteps ? Math.Abs(tensions[v]) : 0);
            }
        }

        return Matrix.TryFactor(diagonal, adjustment.Context.Stop);
    }

    /// <summary>
    /// The redundancy number of each observation: the share of its error that shows in its residual. It is 0 for one
    /// that nothing else checks, and they add up to the degrees of freedom. Null if the matrix is singular.
    /// </summary>
    public double[]? FindRedundancies()
    {
        if (!TryFactor())
        {
            return null;
        }

        Matrix.Invert(adjustment.Context.Stop);
        var redundancies = new double[adjustment.Observations.Length];
        for (int index = 0; index < redundancies.Length; index++)
        {
            double weight = adjustment.TermOf(index).Curvature;
            if (!adjustment.IsLeftOut[index] && weight > 0)
            {
                (int u, int v) = FindRow(index, isPinned: null);
                ReadOnlySpan<double> a = Free(u, atU), b = Free(v, atV);
                double variance = Matrix.InverseForm(u, a, u, a) + Matrix.InverseForm(v, b, v, b)
                    + 2 * Matrix.InverseForm(u, a, v, b);
                redundancies[index] = Math.Clamp(1 - weight * variance, 0, 1);
            }
        }

        return redundancies;
    }

    private bool Stays(int v, int axis, bool[]? isPinned) =>
        adjustment.IsHeld(v, axis) || isPinned?[v * adjustment.Stride + axis] == true;

    private ReadOnlySpan<double> Free(int v, double[] row) => adjustment.IsAnchor[v] ? [] : row;

    /// <summary>The derivatives of a length are the direction of its line, at one end with either sign.</summary>
    private (int U, int V) FindRow(int index, bool[]? isPinned)
    {
        (int u, int v, _, _, _) = adjustment.Observations[index];
        double length = adjustment.LengthOf(adjustment.Observations[index]);
        Span<double> from = adjustment.PointOf(u), to = adjustment.PointOf(v);
        for (int axis = 0; axis < atU.Length; axis++)
        {
            double direction = length > 0 ? (to[axis] - from[axis]) / length : 0;
            atU[axis] = Stays(u, axis, isPinned) ? 0 : -direction;
            atV[axis] = Stays(v, axis, isPinned) ? 0 : direction;
        }

        return (u, v);
    }
}
