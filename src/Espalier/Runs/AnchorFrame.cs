using Espalier.Geometry;
using Espalier.Numerics;
using Espalier.Verification;

namespace Espalier.Runs;

/// <summary>
/// Given positions. The searches know nothing of them: the anchors' mutual distances join the instance, and each
/// solution is then moved onto them.
/// </summary>
internal sealed class AnchorFrame
{
    /// <summary>Up to this many anchors get all their mutual distances. More get just enough to be rigid.</summary>
    private const int MaxFullyJoined = 64;

    /// <summary>An anchor that leaves a flat by less than this share of the anchors' extent lies in it.</summary>
    private const double Degeneracy = 1e-7;

    private readonly int dimension;
    private readonly int[] vertices;
    private readonly Embedding positions;
    private readonly List<int> spanning = [];

    public AnchorFrame(Instance instance, IReadOnlyList<Anchor> anchors)
    {
        dimension = instance.Dimension;
        vertices = [.. anchors.Select(anchor => anchor.Vertex)];
        positions = Embedding.Adopt(dimension, [.. anchors.SelectMany(anchor => anchor.Position)]);
        FindSpanning();
    }

    /// <summary>Whether the anchors span the space, and so tell a solution from its mirror image.</summary>
    public bool FixesHand => spanning.Count > dimension;

    /// <summary>
    /// Whether they fix the hand, but by so little that the tolerance may let a mirror image fit too.
    /// </summary>
    public bool IsNearlyFlat(double tolerance)
    {
        if (!FixesHand)
        {
            return false;
        }

        var simplex = new Simplex(dimension + 1);
        foreach (int anchor in spanning)
        {
            for (int i = 0; i < simplex.Count; i++)
            {
                simplex.NextLengths[i] = positions.Distance(spanning[i], anchor);
            }

            simplex.Add();
        }

        var errors = new SimplexErrors(dimension + 1);
        return !errors.TryBound(simplex, tolerance) || errors.IsNearlyFlat;
    }

    /// <summary>The instance with the distances between anchors that it lacks.</summary>
    public Instance AddAnchorDistances(Instance instance)
    {
        List<Edge> added =
        [
            .. from i in vertices.Length <= MaxFullyJoined ? Enumerable.Range(0, vertices.Length) : spanning
               from j in Enumerable.Range(0, vertices.Length)
               where i != j && !instance.TryGetEdge(vertices[i], vertices[j], out _)
               select new Edge(vertices[i], vertices[j], positions.Distance(i, j)),
        ];
        return added.Count == 0 ? instance : instance.WithEdges([.. instance.Edges, .. added]);
    }

    /// <summary>A distance of the instance that the anchors themselves break, in words; or null.</summary>
    public Contradiction? FindConflict(Instance instance, double tolerance)
    {
        Dictionary<int, int> anchorOf = vertices.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        foreach ((int v, int j) in anchorOf)
        {
            foreach (Edge edge in instance.EdgesEndingAt(v))
            {
                if (anchorOf.TryGetValue(edge.U, out int i) && edge.Violation(positions.Distance(i, j)) > tolerance)
                {
                    double length = positions.Distance(i, j);
                    string sentence =
                        $"The given positions put {instance.Describe([edge.U, v])} {edge.DescribeLength(length)} "
                        + $"apart, but their distance is {edge.DescribeBounds(length)}.";
                    return Contradiction.Among([edge.U, v], instance, sentence);
                }
            }
        }

        return null;
    }

    /// <summary>Moves a solution onto the anchors, and gives those their exact positions.</summary>
    public void AlignToAnchors(double[] points)
    {
        double[] found = [.. vertices.SelectMany(v => points.AsSpan(v * dimension, dimension).ToArray())];
        new Superposition(dimension, found, positions.Coordinates, mayMirror: FixesHand).Apply(points);
        for (int i = 0; i < vertices.Length; i++)
        {
            positions[i].CopyTo(points.AsSpan(vertices[i] * dimension));
        }
    }

    /// <summary>Picks up to K + 1 anchors, each the farthest from the flat through those before it.</summary>
    private void FindSpanning()
    {
        var offsets = new PivotedGramSchmidt(dimension);
        offsets.Reset(vertices.Length);
        for (int i = 0; i < vertices.Length; i++)
        {
            Vectors.Subtract(positions[i], positions[0], offsets.Residual(i));
        }

        double extent = offsets.Longest().Length;
        spanning.Add(0);
        while (spanning.Count <= dimension)
        {
            (int next, double height) = offsets.Longest();
            if (height <= Degeneracy * extent)
            {
                return;
            }

            spanning.Add(next);
            offsets.AddAxis(next);
        }
    }
}
