using Espalier.Numerics;

namespace Espalier.Rounded;

/// <summary>
/// The refined shapes of a cluster that fit nearly as well as the best. Of those whose boundaries agree only the best
/// is kept, since no later merge could tell them apart.
/// </summary>
internal sealed class Survivors(Cluster cluster, Pass pass)
{
    /// <summary>By χ².</summary>
    private readonly List<BoundaryShape> shapes = [];

    public int Count => shapes.Count;

    /// <summary>The least χ².</summary>
    public double Best => Count > 0 ? shapes[0].Conformer.ChiSquare : double.PositiveInfinity;

    /// <summary>Best first.</summary>
    public IEnumerable<Conformer> Conformers => shapes.Select(shape => shape.Conformer);

    /// <summary>The first shape that was dropped though it is clearly different inside, or null.</summary>
    public Vector3D[]? Variant { get; private set; }

    /// <summary>Takes the points that a refiner has just refined.</summary>
    public void Offer(Vector3D[] points, ClusterRefiner refiner)
    {
        // One that is better by less than the refinement resolves is not worth new draws.
        double chiSquare = refiner.ChiSquare;
        double asGood = chiSquare + ClusterRefiner.MinGain;
        if (shapes.Exists(kept => kept.Conformer.ChiSquare <= asGood && Covers(kept, points)))
        {
            return;
        }

        var shape = new BoundaryShape(cluster, new Conformer(points, chiSquare, refiner.Draw(pass.Random)));
        int rank = shapes.Count(kept => kept.Conformer.ChiSquare <= chiSquare);
        for (int i = Count - 1; i >= rank; i--)
        {
            Conformer worse = shapes[i].Conformer;
            if (worse.ChiSquare > chiSquare + pass.Breadth.Window || Covers(shape, worse.Points))
            {
                shapes.RemoveAt(i);
            }
        }

        shapes.Insert(rank, shape);
    }

    /// <summary>Whether a shape can stand for other points, which are noted if they are a variant.</summary>
    private bool Covers(BoundaryShape shape, Vector3D[] points)
    {
        if (!shape.AgreesWith(points, pass.Breadth.Agreement))
        {
            return false;
        }

        if (Variant is null && FoldComparison.MayDiffer(shape.Conformer.Points, points, pass.Framework.ClearMove))
        {
            Variant = points;
        }

        return true;
    }
}
