namespace Espalier.Rigidity;

/// <summary>
/// Takes next a vertex with the most placed neighbours, and ends when none has K. Extra neighbours prune, so the tree
/// stays narrow, and they give a choice of well spread references.
/// </summary>
internal sealed class TrilaterationOrder(Instance instance, CancellationToken stop) : GreedyOrder(instance, stop)
{
    /// <summary>A queue for each number of spare neighbours, from 1, keeps the placed part compact.</summary>
    private readonly Queue<int>[] waiting =
        [.. Enumerable.Range(0, instance.Dimension + 4).Select(_ => new Queue<int>())];

    /// <summary>The vertices with none to spare. Staying in one place decides a fork before the next is made.</summary>
    private readonly Stack<int> forks = new();

    protected override void Promote(int v, int edge)
    {
        int spare = PlacedNeighbours[v] - K;
        if (spare == 0)
        {
            forks.Push(v);
        }
        else if (spare > 0 && spare <= waiting.Length)
        {
            waiting[spare - 1].Enqueue(v);
        }
    }

    protected override int? Next()
    {
        for (int i = waiting.Length - 1; i >= 0; i--)
        {
            if (waiting[i].TryDequeue(out int v))
            {
                return v;
            }
        }

        return forks.TryPop(out int fork) ? fork : null;
    }
}
