using Espalier.Numerics;

namespace Espalier.Rounded;

/// <summary>
/// The merging of one loop. Its poses are refined in the order of their rank, and only as far as is asked for, since
/// a loop that turns out to leave many shapes may never be merged as it is.
/// </summary>
internal sealed class Merger
{
    /// <summary>If nothing closes a loop, its variances are taken to be so many times too small.</summary>
    private const double Inflation = 25;

    /// <summary>Before any pose has been refined, the closing distances may add so much to χ², and 1 for each bar.</summary>
    private const double MaxAddedChiSquare = 100;

    private const int WorkPerMerge = 3000;

    private readonly Pass pass;
    private readonly ClusterRefiner refiner;
    private readonly LoopLayout layout;
    private readonly Linkage linkage;

    /// <summary>The χ² of the loop's clusters, each at its best.</summary>
    private readonly double before;

    /// <summary>The shapes that fit and do not agree, by χ².</summary>
    private readonly List<BoundaryShape> shapes = [];
    private (long Pose, double Score)[] ranked = [];
    private int refined;

    private Merger(Loop loop, Cluster cluster, ClusterRefiner refiner, Pass pass)
    {
        this.pass = pass;
        this.refiner = refiner;
        layout = new LoopLayout(loop, cluster);
        linkage = new Linkage(layout, pass.Framework, pass.Budget);
        before = loop.Clusters.Sum(part => part.Conformers[0].ChiSquare);
    }

    /// <summary>How many different shapes close the loop, as far as those refined so far suggest.</summary>
    public double Survivors =>
        shapes.Count == 0 ? 0 : shapes.Count * Math.Max(1, (double)ranked.Count(next => IsPromising(next.Score)) / refined);

    /// <summary>Whether there may be far more than that, as the ranking had no room for all that fit.</summary>
    public bool IsCrowded => ranked.Length == pass.Breadth.MaxRefined && IsPromising(ranked[^1].Score);

    private double Best => shapes.Count > 0 ? shapes[0].Conformer.ChiSquare : double.PositiveInfinity;

    /// <summary>Refines until more than so many shapes close the loop. Null if it is too dense to refine.</summary>
    public static Merger? Start(Loop loop, int enough, Pass pass)
    {
        long t0 = pass.Budget.Spent;
        pass.Budget.Spend(WorkPerMerge);
        var cluster = new Cluster(pass.Framework, loop.Vertices());
        if (ClusterRefiner.For(cluster, pass.Framework, pass.Budget) is not ClusterRefiner refiner)
        {
            return null;
        }

        var merger = new Merger(loop, cluster, refiner, pass);
        merger.Rank(inflation: 1);
        long t1 = pass.Budget.Spent;
        merger.Refine(enough);
        if (merger.shapes.Count == 0)
        {
            merger.Rank(Inflation);
            merger.Refine(enough);
        }

        merger.Log("try", t0, t1);
        return merger;
    }

    /// <summary>Refines the rest, and returns the loop as one cluster.</summary>
    public Cluster Finish()
    {
        long t0 = pass.Budget.Spent;
        Refine((int)(Tune.Stop * pass.Breadth.MaxConformers));
        layout.Merged.Conformers.AddRange(shapes.Take(pass.Breadth.MaxConformers).Select(shape => shape.Conformer));
        Log("fin", t0, t0);
        return layout.Merged;
    }

    private void Log(string what, long t0, long t1)
    {
        Cluster merged = layout.Merged;
        if (Tune.Log > 0 && (pass.Budget.Spent - t0 >= Tune.Log - 1 || shapes.Count == 0))
        {
            string rm = Tune.Truth is null ? "" : string.Join(' ', shapes.Take(6).Select(s => $"{s.Conformer.ChiSquare:F0}:" + Geometry.Superposition.Rmsd(3, s.Conformer.Points.SelectMany(p => new[] { p.X, p.Y, p.Z }).ToArray(), merged.Vertices.SelectMany(v => Tune.Truth[v]).ToArray(), true).ToString("F2")));
            Console.Error.WriteLine($"{what} {merged.Vertices[0]}-{merged.Vertices[^1]} cl={layout.Loop.Clusters.Length} bits={layout.Loop.Log2Choices:F1} clos={layout.Closings.Length} ranked={ranked.Length} first={(ranked.Length > 0 ? ranked[0].Score : -1):F1} tried={refined} surv={shapes.Count} chi={Best:F1} prior={before:F1} dof={merged.Bars.Length - 3 * merged.Vertices.Length + 6} join={(t1 - t0) / 1e6:F1} ref={(pass.Budget.Spent - t1) / 1e6:F1} {rm}");
        }
    }

    private void Rank(double inflation)
    {
        ranked = new LoopClosure(layout, linkage, inflation, pass).Rank();
        refined = 0;
    }

    private bool IsPromising(double score) => before + score <= Best + Tune.Rank * pass.Breadth.Window;

    private void Refine(int enough)
    {
        while (refined < ranked.Length && shapes.Count <= enough && IsPromising(ranked[refined].Score)
            && !pass.Budget.IsExhausted)
        {
            Vector3D[] points = linkage.Assemble(ranked[refined++].Pose);
            double bound = Math.Min(Best + pass.Breadth.Window, before + MaxAddedChiSquare + layout.Merged.Bars.Length);
            if (refiner.TryRefine(points, bound) && refiner.MaxResidual <= pass.Framework.Tolerance)
            {
                Admit(points, refiner.ChiSquare);
            }
        }
    }

    /// <summary>Of shapes that agree, keeps only the best.</summary>
    private void Admit(Vector3D[] points, double chiSquare)
    {
        double agreement = pass.Breadth.Agreement;
        int rank = 0;
        for (; rank < shapes.Count && shapes[rank].Conformer.ChiSquare <= chiSquare + 0.1; rank++)
        {
            if (shapes[rank].AgreesWith(points, agreement))
            {
                return;
            }
        }

        var shape = new BoundaryShape(layout.Merged, new Conformer(points, chiSquare, refiner.Draw(pass.Random)));
        shapes.RemoveAll(other => other.Conformer.ChiSquare > chiSquare
            && (other.Conformer.ChiSquare > chiSquare + pass.Breadth.Window || shape.AgreesWith(other.Conformer.Points, agreement)));
        shapes.Insert(shapes.Count(other => other.Conformer.ChiSquare <= chiSquare), shape);
    }
}
