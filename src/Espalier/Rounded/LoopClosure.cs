using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Espalier.Numerics;
using Espalier.Runs;

namespace Espalier.Rounded;

/// <summary>
/// Finds the poses of a loop that are likeliest to close it, without refining any. The two halves meet in the middle
/// on a few distances, and what passes is ranked by its χ² on all closing distances, with their covariance.
/// </summary>
internal sealed class LoopClosure
{
    private const int Batches = Conformer.Batches;
    private const int MaxMatched = 1 << 21, MaxSieved = 20_000;

    /// <summary>Once the sieve is full of poses that score below this per distance, it need look no further.</summary>
    private const double MinSieveScore = 0.05;

    /// <summary>A distance within a half may be off by five standard deviations.</summary>
    private const double MaxSquaredDeviation = 25;

    /// <summary>The linear model is rough, so only a χ² far above the number of distances rules a pose out.</summary>
    private const double MaxChiSquare = 60, MaxChiSquarePerClosing = 10;

    /// <summary>What single precision adds to the variance of a position, and its error in a covariance.</summary>
    private const double PrecisionVariance = 1e-10, RelativePrecision = 1e-6;

    private const int WorkPerClosing = 10, WorkPerCovariance = 2;

    private readonly LoopLayout layout;
    private readonly Linkage linkage;
    private readonly Breadth breadth;
    private readonly WorkBudget budget;
    private readonly double inflation;
    private readonly Bar[] crossings;
    private readonly Vector256<float>[] stretches;
    private readonly double[] factor, whitened;

    public LoopClosure(LoopLayout layout, Linkage linkage, double inflation, Pass pass)
    {
        this.layout = layout;
        this.linkage = linkage;
        this.inflation = inflation;
        breadth = pass.Breadth;
        budget = pass.Budget;
        crossings = Array.FindAll(layout.Closings, bar => IsNear(bar.U) != IsNear(bar.V));
        crossings = crossings[..Math.Min(crossings.Length, WideVector.Lanes)];
        int count = layout.Closings.Length;
        stretches = new Vector256<float>[count * Batches];
        factor = new double[count * count];
        whitened = new double[count];
    }

    /// <summary>Is given a pose of one half, and says whether to go on.</summary>
    private delegate bool Visitor(in HalfPose half);

    /// <summary>The likeliest poses, best first, each with the χ² that it is predicted to add.</summary>
    public (long Pose, double Score)[] Rank()
    {
        long[] poses = Array.ConvertAll(Sieve(), sieved => sieved.Pose);

        // Neighbours in this order share links, which need not be attached again.
        Array.Sort(poses);
        var best = new BestPoses(breadth.MaxRefined, MaxChiSquare + MaxChiSquarePerClosing * layout.Closings.Length);
        foreach (long pose in poses)
        {
            best.Offer(pose, ChiSquare(linkage.Take(pose), best.Bound));
        }

        return best.Drain();
    }

    private static float Covariance(ReadOnlySpan<Vector256<float>> a, ReadOnlySpan<Vector256<float>> b)
    {
        Vector256<float> sum = default;
        for (int batch = 0; batch < Batches; batch++)
        {
            sum += a[batch] * b[batch];
        }

        return Vector256.Sum(sum) / Conformer.DrawCount;
    }

    private bool IsNear(int terminal) => layout.TerminalLevels[terminal] < layout.Cut;

    private (long Pose, double Score)[] Sieve()
    {
        var stored = new List<HalfPose>(layout.FarPoses);
        Walk(layout.Cut, pose: 0, excess: 0, (in half) =>
        {
            stored.Add(half);
            return true;
        });
        if (stored.Count == 0)
        {
            return [];
        }

        Span<float> lengths = stackalloc float[WideVector.Lanes];
        for (int lane = 0; lane < crossings.Length; lane++)
        {
            lengths[lane] = (float)crossings[lane].Length;
        }

        var tree = new HalfPoseTree(stored, Vector256.Create<float>(lengths), budget);
        var best = new BestPoses(MaxSieved, double.MaxValue);
        int matched = 0;
        Walk(layout.Cut - 1, pose: 0, excess: 0, (in half) =>
        {
            tree.Match(half, best);
            return ++matched < MaxMatched && best.Bound > MinSieveScore * crossings.Length;
        });
        return best.Drain();
    }

    /// <summary>Visits the poses of one half from a level outwards. Returns whether to go on.</summary>
    private bool Walk(int level, long pose, double excess, Visitor visit)
    {
        if (level < 0 || level == linkage.Levels)
        {
            return visit(Observe(isNear: level < 0, pose, excess)) && !budget.IsExhausted;
        }

        ReadOnlySpan<Link> links = linkage.LinksAt(level);
        for (int i = 0; i < links.Length && excess + links[i].Excess <= breadth.Window; i++)
        {
            linkage.Attach(level, i);
            if (MeetsInnerClosings(level)
                && !Walk(linkage.Outwards(level), pose + linkage.PoseOf(level, i), excess + links[i].Excess, visit))
            {
                return false;
            }
        }

        return !budget.IsExhausted;
    }

    /// <summary>Tests the distances from a level to those between it and the cut.</summary>
    private bool MeetsInnerClosings(int level)
    {
        foreach (Bar bar in layout.Closings)
        {
            if (IsNear(bar.U) == IsNear(bar.V) && layout.TerminalLevels[IsNear(bar.U) ? bar.U : bar.V] == level)
            {
                double residual = linkage.Measure(bar, stretches, out double variance);
                variance += Covariance(stretches, stretches);
                if (residual * residual > MaxSquaredDeviation * inflation * variance)
                {
                    return false;
                }
            }
        }

        return true;
    }

    private HalfPose Observe(bool isNear, long pose, double excess)
    {
        const int lanes = WideVector.Lanes;
        Span<float> values = stackalloc float[4 * lanes];
        for (int lane = 0; lane < crossings.Length; lane++)
        {
            int terminal = isNear ? crossings[lane].U : crossings[lane].V;
            Vector3D end = linkage.PositionOf(terminal);
            values[lane] = (float)end.X;
            values[lanes + lane] = (float)end.Y;
            values[2 * lanes + lane] = (float)end.Z;
            values[3 * lanes + lane] = linkage.SpreadOf(terminal);
        }

        ReadOnlySpan<Vector256<float>> rows = MemoryMarshal.Cast<float, Vector256<float>>(values);
        var own = Vector256.Create((float)(linkage.MinVariance / 2 + PrecisionVariance));
        var ends = new WideVector(rows[0], rows[1], rows[2]);
        return new HalfPose(ends, (float)inflation * (rows[3] + own), pose, (float)excess);
    }

    /// <summary>
    /// Adds rᵀC⁻¹r for the present pose. C is factored row by row, so a poor pose is left after its first few.
    /// </summary>
    private double ChiSquare(double sum, double bound)
    {
        int count = layout.Closings.Length;
        for (int i = 0; i < count && sum < bound; i++)
        {
            budget.Spend(WorkPerClosing + WorkPerCovariance * i);
            Span<Vector256<float>> own = stretches.AsSpan(i * Batches, Batches);
            Span<double> row = factor.AsSpan(i * count, i + 1);
            double residual = linkage.Measure(layout.Closings[i], own, out double variance);
            double unexplained = Covariance(own, own);
            variance += RelativePrecision * unexplained;
            for (int j = 0; j < i; j++)
            {
                ReadOnlySpan<double> earlier = factor.AsSpan(j * count, j + 1);
                double known = Vectors.Dot(row[..j], earlier);
                row[j] = (Covariance(own, stretches.AsSpan(j * Batches)) - known) / earlier[j];
                unexplained -= row[j] * row[j];
                residual -= row[j] * whitened[j];
            }

            row[i] = Math.Sqrt(variance + Math.Max(unexplained, 0));
            whitened[i] = residual / row[i];
            sum += whitened[i] * whitened[i] / inflation;
        }

        return sum;
    }
}
