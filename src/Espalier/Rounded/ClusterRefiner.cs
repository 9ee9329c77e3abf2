using System.Buffers;
using System.Runtime.Intrinsics;
using Espalier.Numerics;
using Espalier.Runs;

namespace Espalier.Rounded;

/// <summary>
/// Fits a cluster to all its distances by full Gauss–Newton steps, and draws from the uncertainty of the fit. The
/// linear model lets a flat simplex fold for nothing, so each torsion is damped by the curvature that it leaves out.
/// </summary>
internal sealed class ClusterRefiner
{
    /// <summary>A step that promises less than this in χ² is not taken.</summary>
    public const double MinGain = 0.5;

    private const int MaxSteps = 20;

    /// <summary>After so many steps, χ² is taken to fall by at most a margin times what the next promises.</summary>
    private const int LargeSteps = 2;
    private const double GainMargin = 1.5;

    /// <summary>A torsion is damped as if its distance were off by at least so many σ.</summary>
    private const double MinResidual = 0.22;

    /// <summary>Keeps the matrix positive definite where its softest mode is lost in the arithmetic.</summary>
    private const double Ridge = 1e-13;

    /// <summary>A factor that takes more products of blocks than this is too dense to use many times.</summary>
    private const long MaxProducts = 4_000_000;

    private const int WorkPerEntry = 12;

    private readonly Cluster cluster;
    private readonly Framework framework;
    private readonly WorkBudget budget;
    private readonly SparseCholesky matrix;
    private readonly long workOfStep;
    private readonly Vector3D[] step, descent;

    /// <summary>For each torsion, the residual that the last step predicted for its distance.</summary>
    private readonly double[] predicted;

    private ClusterRefiner(Cluster cluster, Framework framework, EliminationOrder order, WorkBudget budget)
    {
        this.cluster = cluster;
        this.framework = framework;
        this.budget = budget;
        matrix = new SparseCholesky(order);
        workOfStep = order.Products + WorkPerEntry * (order.Entries + cluster.Bars.Length);
        step = new Vector3D[cluster.Vertices.Length];
        descent = new Vector3D[cluster.Vertices.Length];
        predicted = new double[cluster.Torsions.Length];
    }

    /// <summary>The χ² of the points that were last refined.</summary>
    public double ChiSquare { get; private set; }

    /// <summary>Their largest residual.</summary>
    public double MaxResidual { get; private set; }

    /// <summary>A refiner for all shapes of a cluster, or null if its factor is too dense.</summary>
    public static ClusterRefiner? For(Cluster cluster, Framework framework, WorkBudget budget)
    {
        (int, int)[] pairs = Array.ConvertAll(cluster.Bars, bar => (bar.U, bar.V));
        var order = EliminationOrder.Find(cluster.Vertices.Length, pairs, MaxProducts, budget.Stop);
        if (order is null)
        {
            return null;
        }

        var refiner = new ClusterRefiner(cluster, framework, order, budget);
        budget.Spend(refiner.workOfStep);
        return refiner;
    }

    /// <summary>Takes points as they are, ready for <see cref="Draw"/>; false if they are degenerate.</summary>
    public bool TryAdopt(Vector3D[] points)
    {
        Array.Clear(step);
        Predict(points);
        return TryLinearize(points);
    }

    /// <summary>Refines points in place; false if they are degenerate, or will not get below a χ².</summary>
    public bool TryRefine(Vector3D[] points, double maxChiSquare)
    {
        bool isSound = TryAdopt(points);
        for (int steps = 0; steps < MaxSteps && isSound; steps++)
        {
            double gain = SolveForStep();
            if (gain < MinGain)
            {
                break;
            }

            if (steps >= LargeSteps && ChiSquare - GainMargin * gain > maxChiSquare)
            {
                return false;
            }

            Predict(points);
            for (int place = 0; place < points.Length; place++)
            {
                points[place] += step[place];
            }

            isSound = TryLinearize(points);
        }

        return isSound && ChiSquare <= maxChiSquare;
    }

    /// <summary>Draws displacements of the boundary from the covariance of the points that were last refined.</summary>
    public WideVector[] Draw(SeededRandom random)
    {
        budget.Spend(workOfStep);
        const int batches = Conformer.Batches;
        WideVector[] all = ArrayPool<WideVector>.Shared.Rent(step.Length * batches);
        var sigma = Vector256.Create((float)framework.Sigma);
        foreach (ref WideVector noise in all.AsSpan(0, step.Length * batches))
        {
            // Random signs have the covariance of Gaussian noise, and estimate it better.
            int bits = random.Next();
            noise = sigma * new WideVector(Signs(bits), Signs(bits >> 8), Signs(bits >> 16));
        }

        matrix.BackSolve(all, batches);
        var draws = new WideVector[cluster.Boundary.Length * batches];
        for (int i = 0; i < cluster.Boundary.Length; i++)
        {
            all.AsSpan(cluster.Boundary[i] * batches, batches).CopyTo(draws.AsSpan(i * batches));
        }

        ArrayPool<WideVector>.Shared.Return(all);
        return draws;
    }

    private static Vector256<float> Signs(int bits)
    {
        Vector256<int> chosen = Vector256.Create(bits) & Vector256.Create(1, 2, 4, 8, 16, 32, 64, 128);
        return Vector256.ConvertToSingle(Vector256.Equals(chosen, Vector256<int>.Zero) | Vector256<int>.One);
    }

    /// <summary>Returns the fall in χ² that the step promises.</summary>
    private double SolveForStep()
    {
        descent.CopyTo(step, 0);
        matrix.Solve(step);
        double gain = 0;
        for (int place = 0; place < step.Length; place++)
        {
            gain += step[place].Dot(descent[place]);
        }

        return gain / (framework.Sigma * framework.Sigma);
    }

    /// <summary>A large step stretches every distance for a while, so the true residuals would damp too much.</summary>
    private void Predict(Vector3D[] points)
    {
        for (int i = 0; i < predicted.Length; i++)
        {
            SimplexTorsion torsion = cluster.Torsions[i];
            Vector3D span = points[torsion.D] - points[torsion.A];
            predicted[i] = span.Dot(span + step[torsion.D] - step[torsion.A]) / span.Length - torsion.Length;
        }
    }

    private bool TryLinearize(Vector3D[] points)
    {
        budget.Spend(workOfStep);
        matrix.Clear();
        Array.Clear(descent);
        AddBars(points);
        for (int i = 0; i < predicted.Length; i++)
        {
            SimplexTorsion torsion = cluster.Torsions[i];
            Damp(torsion, torsion.Curvature * (MinResidual * framework.Sigma + Math.Abs(predicted[i])), points);
        }

        FixFrame(points);
        return matrix.TryFactor();
    }

    private void AddBars(Vector3D[] points)
    {
        double squares = 0, largest = 0;
        foreach (Bar bar in cluster.Bars)
        {
            Vector3D span = points[bar.V] - points[bar.U];
            double length = span.Length, residual = length - bar.Length;
            Vector3D direction = 1 / length * span;
            squares += residual * residual;
            largest = Math.Max(largest, Math.Abs(residual));
            descent[bar.U] += residual * direction;
            descent[bar.V] -= residual * direction;
            var stiffness = Matrix3D.Outer(direction, direction);
            matrix.Add(bar.U, stiffness);
            matrix.Add(bar.V, stiffness);
            matrix.AddOuter(bar.U, direction, bar.V, -direction);
        }

        ChiSquare = squares / (framework.Sigma * framework.Sigma);
        MaxResidual = largest;
    }

    private void Damp(in SimplexTorsion torsion, double weight, Vector3D[] points)
    {
        ReadOnlySpan<int> corners = [torsion.A, torsion.B, torsion.C, torsion.D];
        Span<Vector3D> gradient = [default, default, default, default];
        new Dihedral(points[torsion.A], points[torsion.B], points[torsion.C], points[torsion.D])
            .AddGradient(Math.Sqrt(weight), (0, 1, 2, 3), gradient);
        for (int i = 0; i < corners.Length; i++)
        {
            matrix.Add(corners[i], Matrix3D.Outer(gradient[i], gradient[i]));
            for (int j = 0; j < i; j++)
            {
                matrix.AddOuter(corners[i], gradient[i], corners[j], gradient[j]);
            }
        }
    }

    /// <summary>Holds a triangle in the middle in six directions, which stops rigid motions and nothing else.</summary>
    private void FixFrame(Vector3D[] points)
    {
        SimplexTorsion middle = cluster.Torsions[cluster.Torsions.Length / 2];
        var frame = RigidFrame.Through(points[middle.B], points[middle.C], points[middle.A]);
        var normal = Matrix3D.Outer(frame.Y, frame.Y);
        matrix.Add(middle.B, Matrix3D.Identity);
        matrix.Add(middle.C, normal + Matrix3D.Outer(frame.X, frame.X));
        matrix.Add(middle.A, normal);
        Matrix3D ridge = Ridge * Matrix3D.Identity;
        for (int place = 0; place < points.Length; place++)
        {
            matrix.Add(place, ridge);
        }
    }
}
