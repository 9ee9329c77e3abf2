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
        var degrees = new double[patch.Vertices.Count];
        var pins = new double[patch.Vertices.Count];
        Array.Fill(degrees, 1);
        foreach (ref readonly Edge edge in CollectionsMarshal.AsSpan(patch.Edges))
        {
            degrees[edge.U]++;
            degrees[edge.V]++;
            pins[edge.V] += edge.U >= patch.Moving ? 1 : 0;
        }

        Prepare(degrees, pins, points);
    }

    /// <summary>Adapts to moving points.</summary>
    /// <param name="weights">The sum of the weights of the distances at each.</param>
    /// <param name="pins">That of those that end at a pinned point.</param>
    /// <param name="points">Where they are.</param>
    public void Prepare(double[] weights, double[] pins, ReadOnlySpan<double> points)
    {
        if (factors.Length < points.Length)
        {
            factors = new double[points.Length];
        }

        int moving = points.Length / network.Stride;
        for (int v = 0; v < moving; v++)
        {
            factors.AsSpan(v * network.Stride, network.Stride).Fill(1 / weights[v]);
        }

        grids.Clear();
        if (moving >= MinVerticesForGrids && network.Stride == DistanceLoss.WideStride)
        {
            double cell = Coarsening * network.Spacing;
            while (CoarseGrid.Over(network, points, cell) is CoarseGrid grid)
            {
                grid.Weigh(weights, pins, network.Spacing / cell);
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
