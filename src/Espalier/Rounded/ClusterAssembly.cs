using Espalier.Exact.Polishing;
using Espalier.Numerics;
using Espalier.Runs;
using Espalier.Verification;

namespace Espalier.Rounded;

/// <summary>The final clusters, in the order of their tops. No distance cares which way their hinges go.</summary>
internal sealed class ClusterAssembly(SearchContext context, Framework framework, Cluster[] clusters)
{
    public SearchContext Context => context;

    public IReadOnlyList<Cluster> Clusters => clusters;

    /// <summary>Points as bare coordinates, times a scale.</summary>
    public static double[] Flatten(ReadOnlySpan<Vector3D> points, double scale = 1)
    {
        var coordinates = new double[Framework.K * points.Length];
        int at = 0;
        foreach (Vector3D point in points)
        {
            coordinates[at++] = scale * point.X;
            coordinates[at++] = scale * point.Y;
            coordinates[at++] = scale * point.Z;
        }

        return coordinates;
    }

    /// <summary>The solution made of the best conformers, or null if it is none.</summary>
    public VerifiedSolution? Verify() => Verify(clusters[0], clusters[0].Conformers[0].Points);

    /// <summary>The same, with another shape for one cluster.</summary>
    public VerifiedSolution? Verify(Cluster changed, Vector3D[] shape)
    {
        var points = new Vector3D[framework.Tree.VertexCount];
        foreach (Cluster cluster in clusters)
        {
            Attach(cluster, cluster == changed ? shape : cluster.Conformers[0].Points, points);
        }

        return LeafJudge.Verify(context, Flatten(points, framework.Unit));
    }

    /// <summary>Stands a cluster on its hinge. The first one brings its hinge with it.</summary>
    private void Attach(Cluster cluster, Vector3D[] shape, Vector3D[] points)
    {
        ReadOnlySpan<int> hinge = framework.Tree.HingeOf(cluster.Top);
        bool isFirst = cluster == clusters[0];
        RigidFrame from = cluster.FrameOf(hinge, shape);
        RigidFrame to = isFirst
            ? RigidFrame.Identity
            : RigidFrame.Through(points[hinge[0]], points[hinge[1]], points[hinge[2]]);
        for (int place = isFirst ? 0 : Framework.K; place < shape.Length; place++)
        {
            points[cluster.Vertices[place]] = to.ToWorld(from.ToLocal(shape[place]));
        }
    }
}
