using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using Espalier.Numerics;

namespace Espalier.Heuristic.Refinement;

/// <summary>
/// An additive multilevel preconditioner (Bramble, Pasciak and Xu). A vertex steps in inverse proportion to its number
/// of distances, or one radio with a thousand ranges would set the step for all the tags. A wide network also steps by
/// the nodes of ever coarser grids, or a gentle bend would take more steps to straighten the wider it is.
/// </summary>
internal sealed class MultilevelScaling(Network network) : IPreconditioner
{
    private const int MinVerticesForGrids = 1000;

    /// <summary>The finest cell is so many typical distances wide, and each next one so many times as wide.</summary>
    private const double Coarsening = 5;

    private readonly List<CoarseGrid> grids = [];
    private double[] factors = [];

    /// <summary>Adapts to a patch, and to where its moving points are.</summary>
    public void Prepare(Patch patch, ReadOnlySpan<double> points)
    {
        var degrees = new int[patch.Vertices.Count];
        var pins = new int[patch.Vertices.Count];
        foreach (ref readonly Edge edge in CollectionsMarshal.AsSpan(patch.Edges))
        {
            degrees[edge.U]++;
            degrees[edge.V]++;
            pins[edge.V] += edge.U >= patch.Moving ? 1 : 0;
        }

        if (factors.Length < points.Length)
        {
            factors = new double[points.Length];
        }

        for (int v = 0; v < patch.Moving; v++)
        {
            factors.AsSpan(v * network.Stride, network.Stride).Fill(1.0 / (degrees[v] + 1));
        }

        grids.Clear();
        if (patch.Moving >= MinVerticesForGrids && network.Stride == DistanceLoss.WideStride)
        {
            double cell = Coarsening * network.Spacing;
            while (CoarseGrid.Over(network, points, cell) is CoarseGrid grid)
            {
                grid.Weigh(degrees, pins, network.Spacing / cell);
                grids.Add(grid);
                cell *= Coarsening;
            }
        }
    }

    public void Update()
    {
    }

    public void Apply(Span<double> vector)
    {
        foreach (CoarseGrid grid in grids)
        {
            grid.Restrict(vector);
        }

        TensorPrimitives.Multiply(vector, factors.AsSpan(0, vector.Length), vector);
        foreach (CoarseGrid grid in grids)
        {
            grid.AddStep(vector);
        }
    }
}
