namespace Espalier.Formats.Distances;

/// <summary>Warns of vertices that the user may not have meant, whatever the layout.</summary>
internal static class VertexWarnings
{
    public static void Give(Instance instance, Reading reading)
    {
        if (!instance.VertexIds.AreNumbers)
        {
            WarnOfCase(instance.Ids, reading);
        }

        // A list has a vertex only where it has a distance.
        if (reading.Layout != DistanceLayout.List)
        {
            WarnOfUnmeasured(instance, reading);
        }
    }

    private static void WarnOfCase(IReadOnlyList<string> ids, Reading reading)
    {
        var seen = new HashSet<string>(ids.Count, StringComparer.OrdinalIgnoreCase);
        List<string> later = [.. ids.Where(id => !seen.Add(id))];
        if (later.Count > 0 && seen.TryGetValue(later[0], out string? earlier))
        {
            string others = later.Count > 1 ? $"; so do {Reading.Count(later.Count - 1, "more pair")}" : "";
            reading.Warn(0, $"'{earlier}' and '{later[0]}' differ only in case, and are taken as two points{others}");
        }
    }

    private static void WarnOfUnmeasured(Instance instance, Reading reading)
    {
        var isMeasured = new bool[instance.VertexCount];
        foreach (ref readonly Edge edge in instance.Edges)
        {
            isMeasured[edge.U] = true;
            isMeasured[edge.V] = true;
        }

        int[] unmeasured = [.. Enumerable.Range(0, isMeasured.Length).Where(vertex => !isMeasured[vertex])];
        if (unmeasured.Length > 0)
        {
            reading.Warn(0, $"there is no distance for {instance.Describe(unmeasured)}, so any place will do");
        }
    }
}
