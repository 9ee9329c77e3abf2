namespace Espalier.Heuristic.Refinement;

/// <summary>Cuts patches out of the part of a network that has been placed.</summary>
internal sealed class PatchCutter(Network network)
{
    /// <summary>Each vertex's number in the patch being cut, from 1; or 0.</summary>
    private readonly int[] slots = new int[network.VertexCount];

    /// <summary>The vertices that have no position yet.</summary>
    public bool[] IsAbsent { get; } = new bool[network.VertexCount];

    /// <summary>The vertices that must stay where they are.</summary>
    public bool[] IsPinned { get; } = new bool[network.VertexCount];

    /// <summary>Lets everything move that may.</summary>
    public Patch CutWhole(Patch patch)
    {
        patch.Clear();
        patch.Edges.EnsureCapacity(network.Instance.Edges.Length);
        for (int v = 0; v < slots.Length; v++)
        {
            Free(v, patch);
        }

        return Close(patch);
    }

    /// <summary>Lets up to <paramref name="size"/> vertices move, the fewest steps away from the centres.</summary>
    public Patch CutBall(ReadOnlySpan<int> centres, int size, Patch patch)
    {
        patch.Clear();
        foreach (int v in centres)
        {
            Free(v, patch);
        }

        for (int reached = 0; reached < patch.Vertices.Count && patch.Vertices.Count < size; reached++)
        {
            ReadOnlySpan<int> neighbours = network.Adjacency[patch.Vertices[reached]];
            ReadOnlySpan<int> edges = network.Adjacency.EdgesOf(patch.Vertices[reached]);
            for (int i = 0; i < neighbours.Length && patch.Vertices.Count < size; i++)
            {
                if (network.Ties(edges[i]))
                {
                    Free(neighbours[i], patch);
                }
            }
        }

        return Close(patch);
    }

    private void Free(int v, Patch patch)
    {
        if (!IsAbsent[v] && !IsPinned[v])
        {
            SlotOf(v, patch);
        }
    }

    private int SlotOf(int v, Patch patch)
    {
        if (slots[v] == 0)
        {
            patch.Vertices.Add(v);
            slots[v] = patch.Vertices.Count;
        }

        return slots[v] - 1;
    }

    private Patch Close(Patch patch)
    {
        patch.Moving = patch.Vertices.Count;
        for (int slot = 0; slot < patch.Moving; slot++)
        {
            AddEdges(slot, patch);
            if (network.Torsions.Count > 0)
            {
                AddTorsions(slot, patch);
            }
        }

        foreach (int v in patch.Vertices)
        {
            slots[v] = 0;
        }

        return patch;
    }

    /// <summary>A term is added by the first of its vertices in the patch's numbering, and so only once.</summary>
    private void AddEdges(int slot, Patch patch)
    {
        ReadOnlySpan<Edge> all = network.Instance.Edges;
        ReadOnlySpan<int> neighbours = network.Adjacency[patch.Vertices[slot]];
        ReadOnlySpan<int> edges = network.Adjacency.EdgesOf(patch.Vertices[slot]);
        for (int i = 0; i < neighbours.Length; i++)
        {
            if (!IsAbsent[neighbours[i]] && SlotOf(neighbours[i], patch) is int other && other > slot)
            {
                patch.Edges.Add(all[edges[i]] with { U = other, V = slot });
            }
        }
    }

    private void AddTorsions(int slot, Patch patch)
    {
        foreach (int index in network.TorsionsAt(patch.Vertices[slot]))
        {
            TorsionRange range = network.Torsions[index];
            if (IsAbsent[range.A] || IsAbsent[range.B] || IsAbsent[range.C] || IsAbsent[range.D])
            {
                continue;
            }

            (int a, int b) = (SlotOf(range.A, patch), SlotOf(range.B, patch));
            (int c, int d) = (SlotOf(range.C, patch), SlotOf(range.D, patch));
            if (Math.Min(Math.Min(a, b), Math.Min(c, d)) == slot)
            {
                patch.Torsions.Add(range with { A = a, B = b, C = c, D = d });
            }
        }
    }
}
