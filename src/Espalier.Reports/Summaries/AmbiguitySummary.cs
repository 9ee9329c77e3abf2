using System.Text.Json;

namespace Espalier.Reports.Summaries;

/// <summary>The groups of vertices that have another place, in words and as JSON.</summary>
internal static class AmbiguitySummary
{
    private const int MaxGroupsInWords = 3;

    /// <summary>One sentence for all single vertices, and one for each of the first few larger groups.</summary>
    public static IEnumerable<string> Sentences(Instance instance, IReadOnlyList<AmbiguousGroup> groups)
    {
        if (groups.Count == 0)
        {
            yield break;
        }

        int[] single = [.. groups.Where(group => group.Count == 1).Select(group => group.Vertices[0]).Order()];
        AmbiguousGroup[] larger = [.. groups.Where(group => group.Count > 1)];
        if (single.Length > 0)
        {
            yield return single.Length == 1
                ? $"vertex {instance.Describe(single)} has another place that fits"
                : $"vertices {instance.Describe(single)} each have another place that fits";
        }

        foreach (AmbiguousGroup group in larger.Take(MaxGroupsInWords))
        {
            yield return $"vertices {instance.Describe(group.Vertices, group.Count)} "
                + "can move together to another place that fits";
        }

        if (larger.Length > MaxGroupsInWords)
        {
            yield return $"so can {Wording.Count(larger.Length - MaxGroupsInWords, "more group")}";
        }

        if (groups.Count == AmbiguousGroup.MaxGroups)
        {
            yield return $"only the first {groups.Count:N0} groups were looked for";
        }
    }

    public static void Write(Utf8JsonWriter json, Instance instance, IReadOnlyList<AmbiguousGroup> groups) =>
        json.WriteObjects("ambiguous", groups, group =>
        {
            json.WriteIds("vertices", instance, group.Vertices);
            json.WriteNumber("count", group.Count);
        });

    /// <summary>Reads the groups back. A summary of the first release has none.</summary>
    public static List<AmbiguousGroup> Read(JsonElement summary, Instance instance)
    {
        return summary.TryGetProperty("ambiguous", out JsonElement groups)
            ? [.. groups.EnumerateArray().Select(Group)]
            : [];

        AmbiguousGroup Group(JsonElement group) =>
            new(group.GetProperty("vertices").EnumerateArray().Select(Vertex), group.GetProperty("count").GetInt32());

        int Vertex(JsonElement id) => instance.IndexOf(id.ToString()) is >= 0 and int v
            ? v
            : throw new InvalidOperationException($"There is no vertex {id}.");
    }
}
