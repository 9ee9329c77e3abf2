using Espalier.Heuristic.Refinement;
using Espalier.Numerics;
using Espalier.Runs;

namespace Espalier.Heuristic;

/// <summary>
/// Sees whether a solution lies on a line or in a plane. An error e in a distance d lifts a point by about √(2de), so
/// heights cannot be held to the tolerance. Instead the points are projected and refined, and must meet the distances
/// again; a best fit must stay nearly as good.
/// </summary>
internal sealed class LowerDimension
{
    private const int SampleSize = 128;

    /// <summary>Points that stand out of a flat by more than this share of their width in it are not flat.</summary>
    private const double MaxThickness = 0.3;

    /// <summary>Nor are they if projecting changes a distance by so many times its error.</summary>
    private const double MaxDistortion = 30;

    /// <summary>How much the variance of a best fit may grow: about the 95% point of an F-test on few points.</summary>
    private const double MaxVarianceRatio = 2.5;

    /// <summary>About a tenth of a second, in which a larger network would get nowhere.</summary>
    private const long MaxWork = 20_000_000, MaxEdgesRefined = 500_000;

    private readonly SearchContext context;
    private readonly Embedding solution;
    private readonly Instance instance;
    private readonly double tolerance;

    /// <summary>That of a best fit's errors, or 0.</summary>
    private readonly double variance;

    private LowerDimension(SearchContext context, SearchReport report, Embedding solution)
    {
        this.context = context;
        this.solution = solution;
        instance = context.Measured;
        if (report.Fit is FitReport fit)
        {
            instance = instance.WithEdges(instance.Edges.ToArray().Except(fit.Outliers.Select(one => one.Edge)));
            variance = VarianceOf(solution);
        }

        // Rounded distances of a few flat points can be met exactly in space, so the tolerance that held is no guide.
        bool mayBeRounded = context.Options.Tolerance is null;
        tolerance = Math.Max(context.Tolerances.Strict, mayBeRounded ? instance.Rounding : 0);
    }

    /// <summary>1 or 2, or null. Anchors and torsions belong to K, and one flat solution of many says little.</summary>
    public static int? Find(SearchContext context, SearchReport report, Embedding solution)
    {
        if (context.Options is not { Shard.Count: 1, Anchors.Count: 0, Torsions.Count: 0 } || context.Sink.Count > 2)
        {
            return null;
        }

        PivotedGramSchmidt offsets = SampleOffsets(solution);
        List<double[]> axes = [];
        (int farthest, double width) = offsets.Longest();
        while (width > 0 && axes.Count < Math.Min(2, solution.Dimension - 1))
        {
            axes.Add([.. offsets.AddAxis(farthest)]);
            (farthest, double height) = offsets.Longest();
            if (height <= MaxThickness * width && new LowerDimension(context, report, solution).LiesIn(axes))
            {
                return axes.Count;
            }

            width = height;
        }

        return null;
    }

    private static PivotedGramSchmidt SampleOffsets(Embedding solution)
    {
        int count = Math.Min(SampleSize, solution.VertexCount);
        var offsets = new PivotedGramSchmidt(solution.Dimension);
        offsets.Reset(count);
        for (int i = 0; i < count; i++)
        {
            Vectors.Subtract(solution[(int)((long)i * solution.VertexCount / count)], solution[0], offsets.Residual(i));
        }

        return offsets;
    }

    /// <summary>The distances beyond the degrees of freedom of the points.</summary>
    private long Redundancy(int dimension) =>
        instance.Edges.Length - ((long)dimension * instance.VertexCount - dimension * (dimension + 1) / 2);

    private bool LiesIn(List<double[]> axes)
    {
        // Any three points lie in a plane, and so can a network that is too loose to be rigid there.
        if (instance.VertexCount <= axes.Count + 1 || Redundancy(axes.Count) < 0)
        {
            return false;
        }

        Embedding flat = Project(axes);
        double error = Verifier.Check(instance.InDimension(axes.Count), flat).MaxError;
        if (error <= tolerance)
        {
            return true;
        }

        return error <= MaxDistortion * Math.Max(tolerance, Math.Sqrt(variance))
            && instance.Edges.Length <= MaxEdgesRefined && FitsWhenRefined(flat);
    }

    private Embedding Project(List<double[]> axes)
    {
        var points = new double[solution.VertexCount * axes.Count];
        for (int v = 0; v < solution.VertexCount; v++)
        {
            for (int axis = 0; axis < axes.Count; axis++)
            {
                points[v * axes.Count + axis] = Vectors.Dot(solution[v], axes[axis]);
            }
        }

        return Embedding.Adopt(axes.Count, points);
    }

    private bool FitsWhenRefined(Embedding flat)
    {
        var network = new Network(instance.InDimension(flat.Dimension), []);
        var budget = new WorkBudget(MaxWork, context.Stop);
        double[] points = network.Widen(flat.Coordinates);
        new LocalRefiner(network, [], budget, new SeededRandom(context.Options.Seed))
            .Descend(points, tolerance, aim: tolerance);
        var refined = Embedding.Adopt(flat.Dimension, network.Narrow(points));
        return Verifier.Check(network.Instance, refined).MaxError <= tolerance
            || (variance > 0 && VarianceOf(refined) <= MaxVarianceRatio * variance);
    }

    /// <summary>The squared errors for each redundant distance, or 0 if there is none.</summary>
    private double VarianceOf(Embedding x)
    {
        double squares = 0;
        foreach (ref readonly Edge edge in instance.Edges)
        {
            double violation = edge.Violation(x.Distance(edge.U, edge.V));
            squares += violation * violation;
        }

        long redundancy = Redundancy(x.Dimension);
        return redundancy > 0 ? squares / redundancy : 0;
    }
}
