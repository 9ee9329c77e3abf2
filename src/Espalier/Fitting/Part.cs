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

        HashSet<int> observations = [];
        foreach (int v in vertices)
        {
            foreach (int index in adjustment.ObservationsAt(v))
            {
                observations.Add(index);
            }
        }

        return new Part(vertices, [.. observations]);
    }

    /// <summary>The positions of the vertices, one after another.</summary>
    public double[] Save(Adjustment adjustment)
    {
        var saved = new double[Vertices.Length * adjustment.Stride];
        Gather(adjustment.Points, saved, adjustment.Stride);
        return saved;
    }

    public void Restore(Adjustment adjustment, ReadOnlySpan<double> saved) =>
        Scatter(saved, adjustment.Points, adjustment.Stride);

    /// <summary>Copies the entries of these vertices out of a vector that has those of all.</summary>
    public void Gather(ReadOnlySpan<double> all, Span<double> own, int stride)
    {
        for (int i = 0; i < Vertices.Length; i++)
        {
            all.Slice(Vertices[i] * stride, stride).CopyTo(own[(i * stride)..]);
        }
    }

    public void Scatter(ReadOnlySpan<double> own, Span<double> all, int stride)
    {
        for (int i = 0; i < Vertices.Length; i++)
        {
            own.Slice(i * stride, stride).CopyTo(all[(Vertices[i] * stride)..]);
        }
    }
}
