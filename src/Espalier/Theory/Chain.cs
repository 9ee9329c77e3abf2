using Espalier.Geometry;
using Espalier.Rigidity;

namespace Espalier.Theory;

/// <summary>
/// A DMDGP order as a chain of simplices. Where a vertex lies relative to the K before it follows from the distances
/// alone, up to the sign of its height, so it is worked out once here and no search takes the root of a difference.
/// </summary>
internal sealed class Chain
{
    /// <summary>The relative error of a length in a double, with room for the arithmetic on it.</summary>
    private const double Precision = 3e-16;

    private readonly double[] locals;

    private Chain(Instance instance, Tolerances tolerances)
    {
        Instance = instance;
        Start = Axioms.PlaceStart(instance);
        locals = new double[instance.VertexCount * instance.Dimension];
        Slack = new Slack(instance.VertexCount, tolerances);
    }

    public Instance Instance { get; }

    /// <summary>The coordinates of the first K vertices.</summary>
    public double[] Start { get; }

    public Slack Slack { get; }

    /// <summary>The first vertex whose distances to the K before it cannot all be met, if there is one.</summary>
    public int? ImpossibleVertex { get; private set; }

    /// <summary>
    /// The chain, or null and the reason if the order is not a DMDGP one. Two positions closer than
    /// <paramref name="resolution"/> become one, in the hyperplane.
    /// </summary>
    public static Chain? Build(Instance instance, Tolerances tolerances, double resolution, out OrderDefect? defect)
    {
        defect = Axioms.MissingDistance(instance);
        if (defect is not null)
        {
            return null;
        }

        var chain = new Chain(instance, tolerances);
        var simplex = new Simplex(instance.Dimension + 1);
        double rounding = 2 * instance.Rounding <= tolerances.Exact ? instance.Rounding / 2 : 0;
        for (int v = instance.Dimension; v < instance.VertexCount; v++)
        {
            defect = Axioms.BuildReferences(instance, v, simplex);
            if (defect is not null)
            {
                return null;
            }

            chain.Link(v, simplex, rounding, resolution, tolerances.Strict);
        }

        return chain;
    }

    /// <summary>The vertex in the frame of <see cref="IGeometry.Locate"/>; the last entry is its height.</summary>
    public ReadOnlySpan<double> LocalOf(int v) => locals.AsSpan(v * Instance.Dimension, Instance.Dimension);

    /// <summary>Whether the vertex has one position, and so no reflection of its own.</summary>
    public bool IsFlat(int v) => LocalOf(v)[^1] == 0;

    /// <summary>The first vertex from <paramref name="v"/> on that is not flat, or n.</summary>
    public int NextBranching(int v)
    {
        while (v < Instance.VertexCount && IsFlat(v))
        {
            v++;
        }

        return v;
    }

    private void Link(int v, Simplex simplex, double rounding, double resolution, double tolerance)
    {
        int k = Instance.Dimension;
        ReadOnlySpan<Edge> edges = Instance.EdgesEndingAt(v);
        Span<double> lengths = simplex.NextLengths, local = locals.AsSpan(v * k, k);
        double longest = 0;
        for (int i = 0; i < k; i++)
        {
            lengths[i] = edges[^(i + 1)].Length;
            longest = lengths[i] > longest ? lengths[i] : longest;
        }

        simplex.Add();
        simplex[k].CopyTo(local);
        (double SquaredHeight, double Foot) sensitivity = simplex.Sensitivity();
        double noise = rounding + Precision * longest, height = local[^1];
        if (2 * height < resolution || simplex.SquaredHeight <= Precision * longest * sensitivity.SquaredHeight)
        {
            local[^1] = 0;
        }

        if (simplex.SquaredHeight < -tolerance * sensitivity.SquaredHeight)
        {
            ImpossibleVertex ??= v;
        }

        // An error in v turns the rest of the chain about the K − 1 vertices before it. On a line nothing turns.
        double arm = k == 1 ? double.PositiveInfinity : Math.Sqrt(local[^2] * local[^2] + height * height);
        Slack.Add(v, lengths[0], new Joint(height, height - local[^1], arm, sensitivity), noise);
    }
}
