namespace Espalier.Theory;

/// <summary>The width of the Branch-and-Prune tree of a generic YES instance in a DMDGP order.</summary>
internal static class TreeWidths
{
    /// <summary>
    /// log₂ of the width at each level: the number of reflections so far that no pruning edge so far covers. An edge
    /// {u, v} covers u + K &lt; w ≤ v, always a suffix, so the uncovered ones form a stack and all levels take O(n).
    /// </summary>
    public static int[] Log2(Instance instance, out int[] symmetryVertices)
    {
        var widths = new int[instance.VertexCount];
        var uncovered = new List<int>();
        for (int v = instance.Dimension; v < widths.Length; v++)
        {
            uncovered.Add(v);
            int earliest = instance.EdgesEndingAt(v)[0].U;
            while (uncovered.Count > 0 && uncovered[^1] > earliest + instance.Dimension)
            {
                uncovered.RemoveAt(uncovered.Count - 1);
            }

            widths[v] = uncovered.Count;
        }

        symmetryVertices = [.. uncovered];
        return widths;
    }

    /// <summary>log₂ of the most nodes that are pruned for one that survives.</summary>
    public static int MaxFall(int[] log2Widths)
    {
        int peak = 0, fall = 0;
        foreach (int width in log2Widths)
        {
            fall = Math.Max(fall, peak - width);
            peak = Math.Max(peak, width);
        }

        return fall;
    }
}
