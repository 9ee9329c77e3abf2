using Espalier.Heuristic.Refinement;

namespace Espalier.Fitting.Starts;

/// <summary>
/// Tells a fold from blunders. Blunders are scattered, one here and one there; at a vertex that is out of place, or on
/// the crease of a fold, many of the distances are violated.
/// </summary>
internal sealed class Crowding
{
    /// <summary>One in so many of a vertex's distances must be violated.</summary>
    private const int DistancesPerViolation = 4;

    private readonly Network network;
    private readonly int[] violated;

    public Crowding(Network network, double[] points, double threshold, CancellationToken stop)
    {
        this.network = network;
        violated = new int[network.VertexCount];
        foreach (ref readonly Edge edge in network.Instance.Edges)
        {
            stop.ThrowIfCancellationRequested();
            if (network.Violation(points, edge) > threshold)
            {
                violated[edge.U]++;
                violated[edge.V]++;
            }
        }
    }

    /// <summary>Whether a vertex has more violated distances than blunders would give it.</summary>
    public bool IsCrowded(int v) =>
        violated[v] > 1 && DistancesPerViolation * violated[v] >= network.Adjacency[v].Length;

    /// <summary>How many vertices are crowded, and have a neighbour that is too.</summary>
    public int CountClustered() => Enumerable.Range(0, network.VertexCount)
        .Count(v => IsCrowded(v) && network.Adjacency[v].ToArray().Any(IsCrowded));
}
