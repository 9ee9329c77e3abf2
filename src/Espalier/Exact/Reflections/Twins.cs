using System.Numerics;
using Espalier.Exact.Proof;
using Espalier.Rigidity;

namespace Espalier.Exact.Reflections;

/// <summary>
/// Tells whether two choices of a step lead to the same sides at every vertex that is not nearly flat. The bounds cover
/// both sides of the others, so the one that fits then stands for both.
/// </summary>
internal sealed class Twins(ErrorBounds bounds, Schedule schedule)
{
    /// <summary>For each step, a bit for each cluster on its path that has a firm vertex. Seldom needed.</summary>
    private ulong[] FirmClusters => field ??= Replay();

    /// <summary>Whether these reflections, made together, turn over all of a step's firm clusters or none.</summary>
    public bool DifferBy(int step, ulong reflections)
    {
        ulong turned = 0;
        for (; reflections != 0; reflections &= reflections - 1)
        {
            turned ^= ~1UL << BitOperations.TrailingZeroCount(reflections);
        }

        ulong firm = FirmClusters[step];
        return (turned & firm) == 0 || (turned & firm) == firm;
    }

    private ulong[] Replay()
    {
        HingeTree tree = schedule.Tree;
        var clusters = new RigidClusters(tree);
        var isFirm = new bool[tree.VertexCount];
        for (int v = tree.Dimension; v < tree.VertexCount; v++)
        {
            clusters.Add(v, bounds.Simplices.IsFlat(v) && tree.StandsOnFace(v));
            isFirm[v] = !bounds.IsNearlyFlat(v);
        }

        var firmClusters = new ulong[schedule.Steps.Length];
        for (int index = 1; index < firmClusters.Length; index++)
        {
            int[] path = PathOf(schedule.Steps[index], clusters);
            for (int i = 0; i < path.Length; i++)
            {
                firmClusters[index] |= isFirm[path[i]] ? 1UL << i : 0;
                if (i > 0)
                {
                    clusters.Join(path[i - 1], path[i]);
                }
            }

            isFirm[clusters.TopOf(path[0])] = firmClusters[index] != 0;
        }

        return firmClusters;
    }

    /// <summary>Each reflection is the top of a cluster, and the one cluster more is where the path turns.</summary>
    private int[] PathOf(in Step step, RigidClusters clusters)
    {
        ReadOnlySpan<int> reflections = schedule.ReflectionsOf(step);
        int highest = clusters.TopOf(schedule.CarrierOf(reflections[Math.Max(step.Ascent - 1, 0)]));
        return [.. reflections[..step.Ascent], highest, .. reflections[step.Ascent..]];
    }
}
