using Espalier.Numerics;

namespace Espalier.Rounded;

/// <summary>
/// The merging of one loop. Its poses are refined in the order of their rank, at first only enough to see whether few
/// shapes close it. One that many close may never be merged as it is.
/// </summary>
internal sealed class Merger
{
    /// <summary>So many different shapes are enough to estimate how many there are.</summary>
    private const int SampleSize = 4;

    /// <summary>If nothing closes a loop, its variances are taken to be so many times too small.</summary>
    private const double LastInflation = 25;

    /// <summary>A pose is refined if its predicted χ², which is rough, is within so many windows of the best.</summary>
    private const double PredictedWindows = 2;

    /// <summary>No pose may add more to χ² than this, and 1 for each of the cluster's distances.</summary>
    private const double MaxAddedChiSquare = 100;

    private const int WorkPerMerge = 5000;

    private readonly Pass pass;
    private readonly ClusterRefiner refiner;
    private readonly LoopLayout layout;
    private readonly Linkage linkage;
    private readonly Survivors survivors;

    /// <summary>The χ² of the loop's clusters, each at its best.</summary>
    private readonly double before;
    private (long Pose, double Score)[] ranked = [];

    /// <summary>The poses refined, and those since the last that added a shape.</summary>
    private int refined, idle;

    private Merger(Loop loop, Cluster cluster, ClusterRefiner refiner, Pass pass)
    {
        this.pass = pass;
        this.refiner = refiner;
        layout = new LoopLayout(loop, cluster);
        linkage = new Linkage(layout, pass.Framework, pass.Budget);
        survivors = new Survivors(cluster, pass);
        before = loop.Clusters.Sum(part => part.Conformers[0].ChiSquare);
    }

    /// <summary>How many different shapes close the loop, as far as those refined so far suggest.</summary>
    public double ExpectedShapes { get; private set; }

    /// <summary>Ranks the poses of a loop and refines the first. Null if it is too dense to refine.</summary>
    public static Merger? Start(Loop loop, Pass pass)
    {
        pass.Budget.Spend(WorkPerMerge);
        var cluster = new Cluster(pass.Framework, loop.Vertices());
        if (ClusterRefiner.For(cluster, pass.Framework, pass.Budget) is not ClusterRefiner refiner)
        {
            return null;
        }

        var merger = new Merger(loop, cluster, refiner, pass);
        merger.Sample(pass.Breadth.Inflation);
        if (merger.ExpectedShapes == 0)
        {
            merger.Sample(LastInflation * pass.Breadth.Inflation);
        }

        return merger;
    }

    /// <summary>Refines the rest, and returns the loop as one cluster.</summary>
    public Cluster Finish()
    {
        RefineUntil(pass.Breadth.MaxConformers + 1);
        layout.Merged.Conformers.AddRange(survivors.Conformers.Take(pass.Breadth.MaxConformers));
        if (survivors.Variant is Vector3D[] variant)
        {
            pass.Variants.Add((layout.Merged, variant));
        }

        return layout.Merged;
    }

    private void Sample(double inflation)
    {
        ranked = new LoopClosure(layout, linkage, inflation, pass).Rank();
        refined = 0;
        int enough = Math.Min(layout.Loop.LongestList + 1, SampleSize);
        RefineUntil(enough);
        ExpectedShapes = survivors.Count;
        if (survivors.Count == enough)
        {
            ExpectedShapes *= Math.Max(1, (double)ranked.Count(next => IsPromising(next.Score)) / refined);
        }
    }

    private bool IsPromising(double score) =>
        before + score <= survivors.Best + PredictedWindows * pass.Breadth.Window;

    /// <summary>Stops too after a long run of poses that have added no shape.</summary>
    private void RefineUntil(int shapes)
    {
        while (survivors.Count < shapes && refined < ranked.Length && IsPromising(ranked[refined].Score)
            && idle < pass.Breadth.MaxConformers && !pass.Budget.IsExhausted)
        {
            int known = survivors.Count;
            Refine(ranked[refined++].Pose);
            idle = known > 0 && survivors.Count <= known ? idle + 1 : 0;
        }
    }

    private void Refine(long pose)
    {
        Vector3D[] points = linkage.Assemble(pose);
        double bound = Math.Min(
            survivors.Best + pass.Breadth.Window, before + MaxAddedChiSquare + layout.Merged.Bars.Length);
        if (refiner.TryRefine(points, bound) && refiner.MaxResidual <= pass.Framework.Tolerance)
        {
            survivors.Offer(points, refiner);
        }
    }
}
