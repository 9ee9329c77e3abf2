namespace Espalier.Rigidity;

/// <summary>
/// Chooses the distances that merge <see cref="RigidClusters"/>, always one with few open hinges between its ends.
/// Easy ones are taken as their vertices arrive, and the others wait for a round.
/// </summary>
/// <param name="clusters">The clusters, which it merges.</param>
/// <param name="onMerging">Is given each distance that is taken, and its path, just before the merge.</param>
/// <param name="stop">The token of the run.</param>
internal sealed class MergePlanner(
    RigidClusters clusters, Action<(int U, int V), ClusterPath> onMerging, CancellationToken stop)
{
    /// <summary>Steps up to this size are taken as they are met, when most edges can confirm them.</summary>
    public const int EasyStep = 8;

    /// <summary>After a step of this size it pays to look for the cheapest edge again.</summary>
    public const int CostlyStep = 20;

    private readonly ClusterPath path = new();
    private readonly List<(int U, int V)> arrived = [], waiting = [];

    /// <summary>Takes the distances from a vertex that has just been added to its earlier neighbours.</summary>
    public void Arrive(int v, ReadOnlySpan<int> neighbours)
    {
        stop.ThrowIfCancellationRequested();
        arrived.Clear();
        foreach (int u in neighbours)
        {
            arrived.Add((u, v));
        }

        while (Cheapest(arrived, EasyStep) is int index)
        {
            TryMerge(arrived[index], EasyStep);
            DropSettled(arrived);
        }

        DropSettled(arrived);
        waiting.AddRange(arrived);
    }

    /// <summary>Takes the cheapest of the waiting distances; false if none is waiting.</summary>
    public bool TakeRound()
    {
        DropSettled(waiting);
        if (waiting.Count == 0)
        {
            return false;
        }

        int? cheapest = null;
        for (int maxHinges = EasyStep; cheapest is null; maxHinges *= 2)
        {
            cheapest = Cheapest(waiting, maxHinges);
        }

        TryMerge(waiting[cheapest.Value], int.MaxValue);
        int size = path.Hinges.Count;
        int threshold = size > CostlyStep ? EasyStep : Math.Max(size, EasyStep);
        waiting.ForEach(pair => TryMerge(pair, threshold));

        // Each merge may bring its neighbours within reach, on either side, so rounds go to and fro.
        waiting.Reverse();
        return true;
    }

    private int? Cheapest(List<(int U, int V)> pairs, int maxHinges)
    {
        int? cheapest = null;
        for (int i = 0; i < pairs.Count && maxHinges > 0; i++)
        {
            stop.ThrowIfCancellationRequested();
            if (clusters.TryFindPath(pairs[i].U, pairs[i].V, maxHinges, path) && path.Hinges.Count > 0)
            {
                cheapest = i;
                maxHinges = path.Hinges.Count - 1;
            }
        }

        return cheapest;
    }

    private void TryMerge((int U, int V) pair, int maxHinges)
    {
        if (clusters.TryFindPath(pair.U, pair.V, maxHinges, path) && path.Hinges.Count > 0)
        {
            onMerging(pair, path);
            clusters.Merge(path);
        }
    }

    private void DropSettled(List<(int U, int V)> pairs)
    {
        int kept = 0;
        for (int i = 0; i < pairs.Count; i++)
        {
            if (clusters.OpenHingeBetween(pairs[i].U, pairs[i].V) is not null)
            {
                pairs[kept++] = pairs[i];
            }
        }

        pairs.RemoveRange(kept, pairs.Count - kept);
    }
}
