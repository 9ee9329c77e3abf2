using Espalier.Geometry;
using Espalier.Numerics;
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

    private Chain(Instance instance)
    {
        Instance = instance;
        Start = Axioms.PlaceStart(instance);
        locals = HugePages.Prefer(new double[instance.VertexCount * instance.Dimension]);
        RoundingErrors = new RoundingErrors(instance.VertexCount);
    }

    public Instance Instance { get; }

    /// <summary>The coordinates of the first K vertices.</summary>
    public double[] Start { get; }

    public RoundingErrors RoundingErrors { get; }

    /// <summary>The largest violation of a discretization distance, which only flat vertices have.</summary>
    public double MaxViolation { get; private set; }

    /// <summary>The first vertex whose K spheres miss each other by more than the tolerance, to first order.</summary>
    public int? UnmetVertex { get; private set; }

    /// <summary>
    /// The chain, or null and the reason if the order is not a DMDGP one. Two positions closer than
    /// <paramref name="resolution"/> become one, in the hyperplane.
    /// </summary>
    public static Chain? Build(
        Instance instance, Tolerances tolerances, double resolution, out OrderDefect? defect, CancellationToken stop)
    {
        defect = Axioms.MissingDistance(instance);
        if (defect is not null)
        {
            return null;
        }

        var chain = new Chain(instance);
        var simplex = new Simplex(instance.Dimension + 1);
        bool isFinelyRounded = 2 * instance.Rounding <= Math.Min(tolerances.Exact, tolerances.Strict);
        double rounding = isFinelyRounded ? instance.Rounding / 2 : 0;
        for (int v = instance.Dimension; v < instance.VertexCount; v++)
        {
            stop.ThrowIfCancellationRequested();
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
        Axioms.AddOverReferences(Instance, v, simplex);
        Span<double> local = locals.AsSpan(v * k, k);
        simplex[k].CopyTo(local);
        double longest = 0;
        for (int i = 0; i < k; i++)
        {
            longest = double.MaxNative(longest, simplex.Length(k, i));
        }

        (double SquaredHeight, double Foot) sensitivity = simplex.Sensitivity();
        double height = local[^1];
        if (2 * height < resolution || simplex.SquaredHeight <= Precision * longest * sensitivity.SquaredHeight)
        {
            Flatten(local, simplex);
        }

        if (simplex.SquaredHeight < -tolerance * sensitivity.SquaredHeight)
        {
            UnmetVertex ??= v;
        }

        // An error in v turns the rest of the chain about the K − 1 vertices before it. On a line nothing turns.
        double arm = k == 1 ? double.PositiveInfinity : Math.Sqrt(local[^2] * local[^2] + height * height);
        var joint = new Joint(height, height - local[^1], arm, sensitivity);
        RoundingErrors.Add(v, simplex.Length(k, 0), joint, noise: rounding + Precision * longest);
    }

    /// <summary>
    /// Turns a vertex into the hyperplane, about the K − 1 vertices before it. That changes only its distance to the
    /// earliest reference, which no later simplex has.
    /// </summary>
    private void Flatten(Span<double> local, Simplex simplex)
    {
        int k = local.Length;
        local[^1] = 0;
        if (k > 1)
        {
            double squaredArm = local[^2] * local[^2] + simplex.SquaredHeight;
            local[^2] = Math.CopySign(Math.Sqrt(Math.Max(squaredArm, 0)), local[^2]);
        }

        for (int i = 0; i < k; i++)
        {
            double length = Math.Sqrt(Vectors.Dot(local[i..], local[i..]) + SquaredDistance(simplex[i], local));
            MaxViolation = Math.Max(MaxViolation, Math.Abs(length - simplex.Length(k, i)));
        }

        static double SquaredDistance(ReadOnlySpan<double> a, ReadOnlySpan<double> b) =>
            Math.Pow(new SpaceK(a.Length).Distance(a, b), 2);
    }
}
