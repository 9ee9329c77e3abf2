using Espalier.Numerics;

namespace Espalier.Rounded;

/// <summary>
/// A conformer or its mirror image, seen from the hinge by which it is attached. Positions and displacements are in
/// that hinge's frame, and relative to it.
/// </summary>
internal sealed class Link
{
    private const int Batches = Conformer.Batches;

    private readonly Cluster cluster;
    private readonly Conformer conformer;

    /// <summary>The frame of the entry hinge; a left-handed one for a mirror image.</summary>
    private readonly RigidFrame entry;

    /// <summary>Takes a conformer between two hinges.</summary>
    /// <param name="cluster">The cluster.</param>
    /// <param name="conformer">One of its shapes.</param>
    /// <param name="isMirrored">Whether to reflect that through the entry.</param>
    /// <param name="entryHinge">The hinge by which it is attached.</param>
    /// <param name="exitHinge">The hinge by which the next cluster is; empty if there is none.</param>
    /// <param name="terminals">The vertices at which closing distances end.</param>
    public Link(
        Cluster cluster,
        Conformer conformer,
        bool isMirrored,
        ReadOnlySpan<int> entryHinge,
        ReadOnlySpan<int> exitHinge,
        ReadOnlySpan<int> terminals)
    {
        this.cluster = cluster;
        this.conformer = conformer;
        Excess = conformer.ChiSquare - cluster.Conformers[0].ChiSquare;
        entry = cluster.FrameOf(entryHinge, conformer.Points);
        if (isMirrored)
        {
            entry = entry with { Y = -entry.Y };
        }

        Span<Twist> ofEntry = stackalloc Twist[Batches];
        FindTwists(entryHinge, ofEntry);
        Terminals = new Vector3D[terminals.Length];
        Draws = new WideVector[terminals.Length * Batches];
        for (int i = 0; i < terminals.Length; i++)
        {
            Span<WideVector> draws = Draws.AsSpan(i * Batches, Batches);
            Terminals[i] = Localize(terminals[i], draws);
            for (int batch = 0; batch < Batches; batch++)
            {
                draws[batch] -= ofEntry[batch].At(WideVector.Of(Terminals[i]));
            }
        }

        ExitTwists = exitHinge.IsEmpty ? [] : new Twist[Batches];
        Exit = exitHinge.IsEmpty ? default : FindTwists(exitHinge, ExitTwists);
        for (int batch = 0; batch < ExitTwists.Length; batch++)
        {
            ref Twist twist = ref ExitTwists[batch];
            twist = new Twist(twist.Turn - ofEntry[batch].Turn, twist.Shift - ofEntry[batch].Shift);
        }
    }

    /// <summary>By how much the conformer's χ² is above the best of its cluster.</summary>
    public double Excess { get; }

    public Vector3D[] Terminals { get; }

    /// <summary>The displacements of each terminal in turn.</summary>
    public WideVector[] Draws { get; }

    public RigidFrame Exit { get; }

    /// <summary>How each draw moves the exit.</summary>
    public Twist[] ExitTwists { get; }

    /// <summary>The position of the vertex at a place of the cluster.</summary>
    public Vector3D PointAt(int place) => entry.ToLocal(conformer.Points[place]);

    /// <summary>Returns a hinge's frame, and finds how each draw moves it.</summary>
    private RigidFrame FindTwists(ReadOnlySpan<int> hinge, Span<Twist> twists)
    {
        Span<WideVector> a = stackalloc WideVector[Batches], b = stackalloc WideVector[Batches];
        Span<WideVector> c = stackalloc WideVector[Batches];
        ReadOnlySpan<Vector3D> points = [Localize(hinge[0], a), Localize(hinge[1], b), Localize(hinge[2], c)];
        for (int batch = 0; batch < Batches; batch++)
        {
            twists[batch] = Twist.OfFrame(points, a[batch], b[batch], c[batch]);
        }

        return RigidFrame.Through(points[0], points[1], points[2]);
    }

    /// <summary>Returns the position of a vertex of the boundary, and turns its draws to the entry's axes.</summary>
    private Vector3D Localize(int v, Span<WideVector> draws)
    {
        int place = cluster.PlaceOf(v);
        ReadOnlySpan<WideVector> given = conformer.DrawsAt(cluster.Boundary.AsSpan().BinarySearch(place));
        WideVector x = WideVector.Of(entry.X), y = WideVector.Of(entry.Y), z = WideVector.Of(entry.Z);
        for (int batch = 0; batch < Batches; batch++)
        {
            draws[batch] = given[batch].Project(x, y, z);
        }

        return PointAt(place);
    }
}
