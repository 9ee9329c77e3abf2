using Espalier.Numerics;

namespace Espalier.Fitting;

/// <summary>Vertices that move while the others stay, and the observations that touch them.</summary>
/// <param name="Vertices">Distinct vertices, none of them an anchor.</param>
/// <param name="Observations">Null for the whole network, where they are all.</param>
internal sealed record Part(int[] Vertices, int[]? Observations)
{
    public bool IsWhole => Observations is null;

    public static Part Whole(Adjustment adjustment) =>
        new([.. Enumerable.Range(0, adjustment.VertexCount).Where(v => !adjustment.IsAnchor[v])], null);

    public static Part Of(Adjustment adjustment, params int[] vertices)
    {
        if (vertices is [int only])
        {
            return new Part(vertices, [.. adjustment.ObservationsAt(only)]);
        }

        // One that has both ends among the vertices is listed at the first.
        HashSet<int> members = [.. vertices];
        List<int> observations = [];
        foreach (int v in vertices)
        {
            foreach (int index in adjustment.ObservationsAt(v))
            {
                int other = adjustment.Observations[index].OtherEnd(v);
                if (other > v || !members.Contains(other))
                {
                    observations.Add(index);
                }
            }
        }

        return new Part(vertices, [.. observations]);
    }

    /// <summary>The positions of the vertices, one after another.</summary>
    public double[] Save(Adjustment adjustment)
    {
        var saved = new double[Vertices.Length * adjustment.Stride];
        Vectors.Gather(Vertices, adjustment.Stride, adjustment.Points, saved);
        return saved;
    }

    public void Restore(Adjustment adjustment, ReadOnlySpan<double> saved) =>
        Vectors.Scatter(Vertices, adjustment.Stride, saved, adjustment.Points);
}
