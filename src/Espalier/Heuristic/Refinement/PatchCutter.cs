using Espalier.Rigidity;

namespace Espalier.Heuristic.Refinement;

/// <summary>Cuts patches out of the part of a network that has been placed.</summary>
internal sealed class PatchCutter(Network network, CancellationToken stop)
{
    /// <summary>The patch being cut: the vertices that move, and then those that hold them.</summary>
    private readonly Ball ball = new(network.UpperBounded);

    /// <summary>The vertices that have no position yet.</summary>
    public bool[] IsAbsent { get; } = new bool[network.VertexCount];

    /// <summary>The vertices that must stay where they are.</summary>
    public bool[] IsPinned { get; } = new bool[network.VertexCount];

    /// <summary>Lets everything move that may.</summary>
    public Patch CutWhole(Patch patch)
    {
        patch.Edges.EnsureCapacity(network.Instance.Edges.Length);
        for (int v = 0; v < network.VertexCount; v++)
        {
            Free(v);
        }

        return Close(patch);
    }

    /// <summary>Lets up to <paramref name="size"/> vertices move, the fewest steps away from the centres.</summary>
    public Patch CutBall(ReadOnlySpan<int> centres, int size, Patch patch)
    {
        foreach (int v in centres)
        {
            Free(v);
        }

        if (ball.Vertices.Count < size)
        {
            GrowTo(size);
        }

        return Close(patch);
    }

    /// <summary>Whether a vertex has so many placed neighbours that it moves only as a ball's centre.</summary>
    public bool IsHub(int v)
    {
        ReadOnlySpan<int> neighbours = network.UpperBounded.Adjacency[v];
        if (neighbours.Length <= ball.HubDegree)
        {
            return false;
        }

        int placed = 0;
        for (int i = 0; i < neighbours.Length && placed <= ball.HubDegree; i++)
        {
            placed += IsAbsent[neighbours[i]] ? 0 : 1;
        }

        return placed > ball.HubDegree;
    }

    private void GrowTo(int size) => ball.Grow(size, v => ball.Vertices.Count < size && MayMove(v) && !IsHub(v));

    private bool MayMove(int v) => !IsAbsent[v] && !IsPinned[v];

    private void Free(int v)
    {
        if (MayMove(v))
        {
            ball.Add(v);
        }
    }

    private Patch Close(Patch patch)
    {
        patch.Clear();
        patch.Moving = ball.Vertices.Count;
        for (int slot = 0; slot < patch.Moving; slot++)
        {
            stop.ThrowIfCancellationRequested();
            AddEdges(slot, patch);
            if (network.Torsions.Count > 0)
            {
                AddTorsions(slot, patch);
            }
        }

        patch.Vertices.AddRange(ball.Vertices);
        ball.Clear();
        return patch;
    }

    /// <summary>A term is added by the first of its vertices in the patch's numbering, and so only once.</summary>
    private void AddEdges(int slot, Patch patch)
    {
        ReadOnlySpan<Edge> all = network.Instance.Edges;
        ReadOnlySpan<int> neighbours = network.Adjacency[ball.Vertices[slot]];
        ReadOnlySpan<int> edges = network.Adjacency.EdgesOf(ball.Vertices[slot]);
        for (int i = 0; i < neighbours.Length; i++)
        {
            if (IsAbsent[neighbours[i]])
            {
                continue;
            }

            int other = ball.Add(neighbours[i]);
            if (other > slot)
            {
                patch.Edges.Add(all[edges[i]] with { U = other, V = slot });
            }
        }
    }

    private void AddTorsions(int slot, Patch patch)
    {
        foreach (int index in network.TorsionsAt(ball.Vertices[slot]))
        {
            TorsionRange range = network.Torsions[index];
            if (IsAbsent[range.A] || IsAbsent[range.B] || IsAbsent[range.C] || IsAbsent[range.D])
            {
                continue;
            }

            int a = ball.Add(range.A), b = ball.Add(range.B), c = ball.Add(range.C), d = ball.Add(range.D);
            if (Math.Min(Math.Min(a, b), Math.Min(c, d)) == slot)
            {
                patch.Torsions.Add(range with { A = a, B = b, C = c, D = d });
            }
        }
    }
}
