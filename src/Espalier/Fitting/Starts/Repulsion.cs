using System.Runtime.InteropServices;
using Espalier.Heuristic.Refinement;
using Espalier.Numerics;
using Espalier.Runs;

namespace Espalier.Fitting.Starts;

/// <summary>
/// A gentle push between near points that have no distance. Where near pairs are the ones that get measured, a missing
/// distance is evidence too: it keeps a loosely held loop from lying inside the body that it hangs from.
/// </summary>
internal sealed class Repulsion(Network network, WorkBudget budget)
{
    /// <summary>With more near pairs than this to each distance, a missing one says nothing.</summary>
    private const int MaxPairsPerDistance = 16;

    private const int WorkPerListed = 30;

    /// <summary>In typical distances: how far the push reaches.</summary>
    private const double Reach = 1.5;

    /// <summary>
    /// A full overlap costs so many temperatures times the share of near pairs that are measured, and at most one.
    /// </summary>
    private const double Strength = 4;

    private readonly List<Edge> pairs = [];

    /// <summary>The gradient where it was last evaluated.</summary>
    public double[] Gradient { get; } = network.NewPoints();

    /// <summary>Lists the pairs within reach. The push is too soft to need a margin for those that come near.</summary>
    public void List(double[] points)
    {
        pairs.Clear();
        double reach = Reach * network.Spacing;
        foreach (NearPair pair in CellList.PairsWithin(network.Narrow(points), network.Dimension, reach))
        {
            budget.Spend(WorkPerListed);
            if (!network.Instance.TryGetEdge(pair.First, pair.Second, out _))
            {
                pairs.Add(new Edge(pair.First, pair.Second, reach, double.PositiveInfinity));
            }

            if (pairs.Count > (long)MaxPairsPerDistance * network.Instance.Edges.Length)
            {
                pairs.Clear();
                return;
            }
        }
    }

    /// <summary>A lower bound under Huber's loss with a small δ pushes with a constant force.</summary>
    public void Evaluate(double[] points, double temperature)
    {
        budget.Spend(pairs.Count);
        double measured = network.Instance.Edges.Length, share = measured / (measured + pairs.Count);
        double cost = Math.Min(Strength * share, 1) * temperature;
        var loss = new DistanceLoss(HuberDelta: cost / (2 * Reach * network.Spacing));
        Array.Clear(Gradient);
        loss.Add(CollectionsMarshal.AsSpan(pairs), network.Stride, points, Gradient);
    }
}
