namespace Espalier.Cli.Report;

/// <summary>
/// The distances of a proof that there is no solution. A search report, like a shard's record, has the proof only as a
/// sentence, so they are read back from that. A sentence of any other form gives none.
/// </summary>
internal sealed class ProofReader(Instance instance)
{
    private static readonly string[] Separators = [", ", " and ", " through ", " to "];

    /// <summary>The words around the names, where every distance among those belongs to the proof.</summary>
    private static readonly (string Before, string After)[] Cliques =
        [("The triangle of ", " is broken: "), ("The distances among ", " contradict each other: ")];

    private readonly ILookup<string, int> vertices =
        Enumerable.Range(0, instance.VertexCount).ToLookup(instance.Describe);

    public Edge[] DistancesIn(string sentence)
    {
        var edges = new List<Edge>();
        foreach ((int? first, int? second) in PairsIn(sentence))
        {
            if (first is int u && second is int v && u != v && instance.TryGetEdge(u, v, out Edge edge))
            {
                edges.Add(edge);
            }
        }

        return [.. edges.Distinct()];
    }

    private static string? Between(string sentence, string before, string after)
    {
        int end = sentence.LastIndexOf(after, StringComparison.Ordinal);
        return sentence.StartsWith(before, StringComparison.Ordinal) && end > before.Length
            ? sentence[before.Length..end]
            : null;
    }

    private IEnumerable<(int?, int?)> PairsIn(string sentence)
    {
        if (Between(sentence, "The path from ", " is at most ") is string path)
        {
            List<int?> stops = VerticesIn(path);
            return stops.Zip(stops.Skip(1)).Append((stops[0], stops[^1]));
        }

        string? names = Between(sentence, "The given positions put ", " apart, but ") is string namesAndLength
            ? namesAndLength[..Math.Max(namesAndLength.LastIndexOf(' '), 0)]
            : Cliques.Select(words => Between(sentence, words.Before, words.After)).OfType<string>().FirstOrDefault();
        List<int?> clique = VerticesIn(names ?? "");
        return clique.SelectMany((u, i) => clique.Skip(i + 1).Select(v => (u, v)));
    }

    /// <summary>
    /// The vertices of a list, with null for a part that is none, such as "5 more". A name may itself hold a separator,
    /// so the longest one that is known is taken.
    /// </summary>
    private List<int?> VerticesIn(string list)
    {
        (int End, int Next)[] cuts =
        [
            .. from at in Enumerable.Range(0, list.Length)
               from separator in Separators
               where string.CompareOrdinal(list, at, separator, 0, separator.Length) == 0
               select (at, at + separator.Length),
            (list.Length, list.Length),
        ];
        var found = new List<int?>();
        for (int start = 0; start < list.Length;)
        {
            (int End, int Next)[] ahead = Array.FindAll(cuts, cut => cut.End >= start);
            (int end, int next) = ahead.LastOrDefault(cut => vertices.Contains(list[start..cut.End]), ahead[0]);
            found.Add(vertices[list[start..end]].Cast<int?>().FirstOrDefault());
            start = next;
        }

        return found;
    }
}
