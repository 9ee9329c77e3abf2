namespace Espalier.Theory;

/// <summary>
/// For each of the paper's polynomial cases, the least v₀ from which its hypothesis holds. Like the paper, and unlike
/// the rest of the library, these count levels from 1. Every hypothesis holds with v₀ = n, so a case says something
/// only where its v₀ is small. A <em>run</em> is a maximal stretch of vertices with no pruning edge to an earlier one.
/// </summary>
public sealed class PolynomialCases
{
    internal PolynomialCases(Instance instance)
    {
        int k = instance.Dimension, n = instance.VertexCount;
        ConstantWidth = n;
        LinearWidth = k + 1;
        foreach ((int first, int last) in Runs(instance))
        {
            ConstantWidth = last;
            int lastThatCounts = int.IsPow2(last) ? last - 1 : last;
            if (lastThatCounts >= first)
            {
                LinearWidth = Math.Max(LinearWidth, lastThatCounts);
            }
            PrecededRuns = first > 1 && SpanAt(first - 1) > last - first ? PrecededRuns : last;

            // The edge after a run leaves its vertices up to this level uncovered.
            int uncovered = last == n ? n : Math.Min(last, last + 1 - SpanAt(last + 1) + k);
            (CoveredRuns, LongestCoveredRun) = uncovered >= first
                ? (uncovered, last - uncovered)
                : (CoveredRuns, Math.Max(LongestCoveredRun, last - first + 1));
        }

        int SpanAt(int level) => SpanOfLongestEdge(instance, level);
    }

    /// <summary>Prop. 4.7: each vertex after this has a pruning edge. The width is at most 2^(v₀−K).</summary>
    public int ConstantWidth { get; }

    /// <summary>
    /// Prop. 4.8 as printed: each run after this is preceded by a vertex with a pruning edge that spans at least its
    /// length. The paper's bound does not follow; see <see cref="CoveredRuns"/>.
    /// </summary>
    public int PrecededRuns { get; }

    /// <summary>
    /// Prop. 4.8 corrected: each run after this is covered by an edge of the vertex that follows it. The width is at
    /// most 2^(v₀−K+r), where r is <see cref="LongestCoveredRun"/>.
    /// </summary>
    public int CoveredRuns { get; }

    /// <summary>The length of the longest run after <see cref="CoveredRuns"/>.</summary>
    public int LongestCoveredRun { get; }

    /// <summary>Prop. 4.9: each vertex after this has a pruning edge or is a power of two. Width ≤ 2^v₀ · n.</summary>
    public int LinearWidth { get; }

    private static int SpanOfLongestEdge(Instance instance, int level) =>
        instance.EdgesEndingAt(level - 1) is [Edge longest, ..] ? longest.V - longest.U : 0;

    private static IEnumerable<(int First, int Last)> Runs(Instance instance)
    {
        for (int level = 1, first = 1; level <= instance.VertexCount + 1; level++)
        {
            if (level > instance.VertexCount || SpanOfLongestEdge(instance, level) > instance.Dimension)
            {
                if (first < level)
                {
                    yield return (first, level - 1);
                }

                first = level + 1;
            }
        }
    }
}
