namespace Espalier.Verification;

/// <summary>A few distances that provably cannot all hold.</summary>
/// <param name="Sentence">Why not, in words.</param>
/// <param name="Pairs">The ids at the ends of each distance. Unlike positions, they hold in any order.</param>
internal sealed record Contradiction(string Sentence, IReadOnlyList<(string U, string V)> Pairs)
{
    /// <summary>One among all the distances between some vertices.</summary>
    public static Contradiction Among(int[] clique, Instance instance, string sentence) => new(
        sentence, [.. clique.SelectMany((u, i) => clique[(i + 1)..].Select(v => (instance.Ids[u], instance.Ids[v])))]);

    /// <summary>One among the steps of a path and the distance between its ends.</summary>
    public static Contradiction Around(List<int> path, Instance instance, string sentence) => new(
        sentence, [.. path.Zip([.. path[1..], path[0]], (u, v) => (instance.Ids[u], instance.Ids[v]))]);
}
