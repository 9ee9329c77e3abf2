using Espalier.Numerics;

namespace Espalier.Rounded;

/// <summary>A measured distance between two vertices of a cluster, given by their places in it.</summary>
internal readonly record struct Bar(int U, int V, double Length);

/// <summary>Simplices that have been merged, and the shapes that their inner distances allow.</summary>
internal sealed class Cluster
{
    /// <summary>Collects the distances and torsions among vertices, given in ascending order.</summary>
    public Cluster(Framework framework, int[] vertices)
    {
        Vertices = vertices;
        int[] places = framework.Places;
        for (int place = 0; place < vertices.Length; place++)
        {
            places[vertices[place]] = place;
        }

        Bars = FindBars(framework);
        Boundary = FindBoundary(framework.Instance.Adjacency);
        Torsions = new SimplexTorsion[vertices.Length - Framework.K];
        for (int i = 0; i < Torsions.Length; i++)
        {
            SimplexTorsion t = framework.TorsionOf(vertices[Framework.K + i]);
            Torsions[i] = t with { A = places[t.A], B = places[t.B], C = places[t.C], D = places[t.D] };
        }

        foreach (int v in vertices)
        {
            places[v] = -1;
        }
    }

    /// <summary>Ascending, so the hinge of the top comes first, and then the top.</summary>
    public int[] Vertices { get; }

    public int Top => Vertices[Framework.K];

    /// <summary>Every distance between two of the vertices.</summary>
    public Bar[] Bars { get; }

    /// <summary>The torsion of each simplex, by places.</summary>
    public SimplexTorsion[] Torsions { get; }

    /// <summary>The places of the vertices that have distances leading out, ascending. Hinges are among them.</summary>
    public int[] Boundary { get; }

    /// <summary>The shapes, best first. Each stands for its mirror image too.</summary>
    public List<Conformer> Conformers { get; } = [];

    /// <summary>The place of a vertex, or a negative number if the cluster does not hold it.</summary>
    public int PlaceOf(int v) => Vertices.AsSpan().BinarySearch(v);

    /// <summary>The frame of a hinge that the cluster holds, in one of its shapes.</summary>
    public RigidFrame FrameOf(ReadOnlySpan<int> hinge, Vector3D[] points) =>
        RigidFrame.Through(points[PlaceOf(hinge[0])], points[PlaceOf(hinge[1])], points[PlaceOf(hinge[2])]);

    private Bar[] FindBars(Framework framework)
    {
        var bars = new List<Bar>(4 * Vertices.Length);
        for (int place = 0; place < Vertices.Length; place++)
        {
            foreach (ref readonly Edge edge in framework.Instance.EdgesEndingAt(Vertices[place]))
            {
                if (framework.Places[edge.U] >= 0)
                {
                    bars.Add(new Bar(framework.Places[edge.U], place, edge.Lower / framework.Unit));
                }
            }
        }

        return [.. bars];
    }

    private int[] FindBoundary(Adjacency adjacency)
    {
        var places = new int[Vertices.Length];
        foreach (Bar bar in Bars)
        {
            places[bar.U]++;
            places[bar.V]++;
        }

        // The inner degrees are overwritten only once they have been read.
        int count = 0;
        for (int place = 0; place < places.Length; place++)
        {
            if (places[place] < adjacency[Vertices[place]].Length)
            {
                places[count++] = place;
            }
        }

        return places[..count];
    }
}
