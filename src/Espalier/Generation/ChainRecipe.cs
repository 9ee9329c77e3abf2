using Espalier.Geometry;
using Espalier.Numerics;

namespace Espalier.Generation;

/// <summary>Which vertices of a chain, after v₀, have a pruning edge to an earlier one.</summary>
public enum ChainPruning
{
    /// <summary>All (Prop. 4.7). The tree's width stays at 2^(v₀−K).</summary>
    Constant,

    /// <summary>Each that follows a run without any, which its edge covers (Prop. 4.8).</summary>
    Runs,

    /// <summary>All but the powers of two (Prop. 4.9). The width grows in proportion to the level.</summary>
    Linear,

    /// <summary>None. The width doubles at every level.</summary>
    None,
}

/// <summary>A random chain in a DMDGP order, with steps of about unit length and no nearly flat vertex.</summary>
/// <param name="VertexCount">The number of vertices, more than K.</param>
public sealed record ChainRecipe(int VertexCount)
{
    /// <summary>K. The default is 3.</summary>
    public int Dimension { get; init; } = 3;

    /// <summary>Which vertices have a pruning edge.</summary>
    public ChainPruning Pruning { get; init; }

    /// <summary>
    /// The level, from 1, up to which no vertex has a pruning edge. The least and the default is K + 1.
    /// </summary>
    public int? V0 { get; init; }

    /// <summary>
    /// v − u of the pruning edges, above K; by default K + 1, and K + 3 for runs. An edge is cut short where it would
    /// cover a vertex that the case leaves free.
    /// </summary>
    public int? Span { get; init; }

    /// <summary>The same seed gives the same chain.</summary>
    public long Seed { get; init; } = 1;

    /// <summary>Makes the instance.</summary>
    /// <exception cref="ArgumentException">The sizes do not suit the dimension.</exception>
    public GeneratedInstance Generate()
    {
        Validate();
        Embedding truth = RandomWalk();
        var edges = new Edge[VertexCount * (Dimension + 1)];
        int count = 0, lastFree = (V0 ?? Dimension + 1) - 1;
        for (int v = 1; v < VertexCount; v++)
        {
            if (Pruning == ChainPruning.Linear && int.IsPow2(v + 1))
            {
                lastFree = Math.Max(v, lastFree);
            }

            if (PartnerOf(v, lastFree) is int partner)
            {
                edges[count++] = new Edge(partner, v, truth.Distance(partner, v));
            }

            for (int u = Math.Max(v - Dimension, 0); u < v; u++)
            {
                edges[count++] = new Edge(u, v, truth.Distance(u, v));
            }
        }

        return new GeneratedInstance(
            new Instance(Dimension, VertexCount, new ArraySegment<Edge>(edges, 0, count)), truth);
    }

    private void Validate()
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(Dimension, 1);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(Dimension, Limits.MaxDimension);
        string? flaw = VertexCount <= Dimension ? $"A chain needs more than K = {Dimension} vertices."
            : V0 <= Dimension ? $"v0 must be above K = {Dimension}."
            : Span <= Dimension ? $"The span of a pruning edge must be above K = {Dimension}."
            : VertexCount * (Dimension + 1L) > Limits.MaxEdges ? $"The limit is {Limits.MaxEdges:N0} distances."
            : null;
        if (flaw is not null)
        {
            throw new ArgumentException(flaw);
        }
    }

    /// <summary>The earlier end of the pruning edge of <paramref name="v"/>, if it has one.</summary>
    private int? PartnerOf(int v, int lastFree)
    {
        int span = Span ?? Dimension + (Pruning == ChainPruning.Runs ? 3 : 1), covered = span - Dimension;
        int sinceFree = v - lastFree;
        if (Pruning == ChainPruning.None || sinceFree <= 0)
        {
            return null;
        }

        return Pruning != ChainPruning.Runs ? Math.Max(v - span, lastFree - Dimension)
            : sinceFree % covered == 0 ? v - span
            : v == VertexCount - 1 ? v - Dimension - sinceFree % covered
            : null;
    }

    /// <summary>Each step is nearly at right angles to the K − 1 before it, so all simplices are well shaped.</summary>
    private Embedding RandomWalk()
    {
        int k = Dimension;
        var geometry = new SpaceK(k);
        var random = new SeededRandom(Seed);
        double[] points = new double[VertexCount * k], lean = new double[k], normal = new double[k];
        double maxLean = 1 / Math.Sqrt(k);
        for (int v = 1; v < k; v++)
        {
            points.AsSpan((v - 1) * k, k).CopyTo(points.AsSpan(v * k));
            points[v * k + v - 1] = Height();
        }

        for (int v = k; v < VertexCount; v++)
        {
            foreach (ref double coordinate in lean.AsSpan())
            {
                coordinate = random.NextUniform(-maxLean, maxLean);
            }

            Span<double> point = points.AsSpan(v * k, k);
            geometry.Locate(points.AsSpan((v - k) * k, k * k), lean, point, normal);
            Vectors.AddScaled(point, random.Next(2) == 0 ? Height() : -Height(), normal);
        }

        return Embedding.Adopt(k, points);

        double Height() => random.NextUniform(1, 1.5);
    }
}
