using Espalier.Geometry;
using Espalier.Numerics;

namespace Espalier.Rounded;

/// <summary>Compares two shapes of a cluster, up to rigid motions and mirror images.</summary>
internal static class FoldComparison
{
    private const int MaxSeeds = 12, Refits = 3;

    /// <summary>A quick test of whether some vertex may have moved by a length, by its distances to four.</summary>
    public static bool MayDiffer(Vector3D[] one, Vector3D[] other, double length)
    {
        int last = one.Length - 1;
        foreach (int from in (ReadOnlySpan<int>)[0, last / 3, 2 * last / 3, last])
        {
            for (int to = 0; to <= last; to++)
            {
                if (Math.Abs((one[to] - one[from]).Length - (other[to] - other[from]).Length) > length / 2)
                {
                    return true;
                }
            }
        }

        return false;
    }

    /// <summary>The places outside the largest part that two shapes have in common, to within a length.</summary>
    public static int[] Moved(Cluster cluster, Vector3D[] one, Vector3D[] other, double length, CancellationToken stop)
    {
        int[] places = [.. Enumerable.Range(0, one.Length)], largest = [];
        for (int i = 0; i < cluster.Torsions.Length; i += 1 + cluster.Torsions.Length / MaxSeeds)
        {
            stop.ThrowIfCancellationRequested();
            SimplexTorsion seed = cluster.Torsions[i];
            int[] common = [seed.A, seed.B, seed.C, seed.D];
            for (int refit = 0; refit < Refits && common.Length > Framework.K; refit++)
            {
                Vector3D[] laid = Superpose(other, common, Array.ConvertAll(common, place => one[place]));
                common = Array.FindAll(places, place => (laid[place] - one[place]).Length <= length);
            }

            if (common.Length > largest.Length)
            {
                largest = common;
            }
        }

        return [.. places.Except(largest)];
    }

    /// <summary>A shape or its mirror image, moved so that some of its places are nearest to their targets.</summary>
    public static Vector3D[] Superpose(Vector3D[] shape, int[] places, Vector3D[] targets)
    {
        double[] all = ClusterAssembly.Flatten(shape);
        double[] moving = ClusterAssembly.Flatten(Array.ConvertAll(places, place => shape[place]));
        new Superposition(Framework.K, moving, ClusterAssembly.Flatten(targets), mayMirror: true).Apply(all);
        var moved = new Vector3D[shape.Length];
        for (int place = 0, at = 0; place < moved.Length; place++, at += Framework.K)
        {
            moved[place] = new Vector3D(all[at], all[at + 1], all[at + 2]);
        }

        return moved;
    }
}
