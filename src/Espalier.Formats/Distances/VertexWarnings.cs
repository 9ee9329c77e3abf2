using System.Text;

namespace Espalier.Formats.Distances;

/// <summary>Warns of vertices that the user may not have meant, whatever the layout.</summary>
internal static class VertexWarnings
{
    public static void Give(Instance instance, Reading reading)
    {
        if (!instance.VertexIds.AreNumbers)
        {
            WarnOfNearTwins(instance.Ids, reading);
        }

        // A list in a file has a vertex only where it has a distance.
        if (reading.Layout != DistanceLayout.List || reading.Ids is not null)
        {
            WarnOfUnmeasured(instance, reading);
        }
    }

    private static void WarnOfNearTwins(IReadOnlyList<string> ids, Reading reading)
    {
        var firstWith = new Dictionary<string, string>(ids.Count, StringComparer.OrdinalIgnoreCase);
        List<string> later = [.. ids.Where(id => !firstWith.TryAdd(LookOf(id), id))];
        if (later.Count > 0)
        {
            string earlier = firstWith[LookOf(later[0])];
            string how = earlier.Equals(later[0], StringComparison.OrdinalIgnoreCase) ? "case" : "accents or a stop";
            string others = later.Count > 1 ? $"; there are {later.Count:N0} such pairs" : "";
            reading.Warn(0, $"'{earlier}' and '{later[0]}' differ only in {how}, and are taken as two points{others}");
        }
    }

    /// <summary>
    /// A name without a stop after it, and with one sign for any Latin letter that has an accent, which Unicode can
    /// write as one character or as two.
    /// </summary>
    private static string LookOf(string id)
    {
        const char accented = '\uFFFD';
        var look = new StringBuilder(id.Length);
        foreach (char c in id.AsSpan().Trim().TrimEnd(".,:"))
        {
            if (c is >= '\u0300' and <= '\u036F' && look.Length > 0)
            {
                look[^1] = accented;
            }
            else
            {
                look.Append(c is >= 'À' and <= 'ɏ' ? accented : c);
            }
        }

        return $"{look}";
    }

    private static void WarnOfUnmeasured(Instance instance, Reading reading)
    {
        // Most vertices have an earlier neighbour, and the edges are read only until the others have been met.
        int[] doubtful = [.. Enumerable.Range(0, instance.VertexCount).Where(v => instance.EdgesEndingAt(v).IsEmpty)];
        var isUnmeasured = new bool[instance.VertexCount];
        Array.ForEach(doubtful, v => isUnmeasured[v] = true);
        ReadOnlySpan<Edge> edges = instance.Edges;
        for (int i = 0, left = doubtful.Length; i < edges.Length && left > 0; i++)
        {
            if (isUnmeasured[edges[i].U])
            {
                isUnmeasured[edges[i].U] = false;
                left--;
            }
        }

        int[] unmeasured = Array.FindAll(doubtful, v => isUnmeasured[v]);
        if (unmeasured.Length > 0)
        {
            reading.Warn(0, $"there is no distance for {instance.Describe(unmeasured)}, so any place will do");
        }
    }
}
