using System.Runtime.CompilerServices;

namespace Espalier.Numerics;

/// <summary>
/// Grows an orthonormal basis from some vectors, of which it keeps the residuals: what the basis does not yet span.
/// Taking the longest residual next picks the best spread vectors. One instance serves any number of sets.
/// </summary>
internal sealed class PivotedGramSchmidt(int dimension)
{
    private readonly double[] basis = new double[dimension * dimension];
    private double[] residuals = [];
    private double[] components = [];
    private int count;
    private int rank;

    /// <summary>For each vector, its component along the newest axis.</summary>
    public ReadOnlySpan<double> Components => components.AsSpan(0, count);

    /// <summary>What <see cref="FindNormal"/> found.</summary>
    public ReadOnlySpan<double> Normal => basis.AsSpan((dimension - 1) * dimension);

    /// <summary>Starts afresh with so many vectors, which the caller then writes to <see cref="Residual"/>.</summary>
    public void Reset(int vectors)
    {
        if (components.Length < vectors)
        {
            residuals = new double[2 * vectors * dimension];
            components = new double[2 * vectors];
        }

        count = vectors;
        rank = 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<double> Residual(int vector) => residuals.AsSpan(vector * dimension, dimension);

    /// <summary>The first of the longest residuals.</summary>
    public (int Vector, double Length) Longest()
    {
        int longest = 0;
        double maxSquared = 0;
        for (int i = 0; i < count; i++)
        {
            ReadOnlySpan<double> residual = Residual(i);
            double squared = Vectors.Dot(residual, residual);
            if (squared > maxSquared)
            {
                longest = i;
                maxSquared = squared;
            }
        }

        return (longest, Math.Sqrt(maxSquared));
    }

    /// <summary>Makes a residual the next axis, and removes that from all residuals. A zero one gives NaN.</summary>
    public ReadOnlySpan<double> AddAxis(int pivot)
    {
        Span<double> axis = basis.AsSpan(rank * dimension, dimension);
        Residual(pivot).CopyTo(axis);
        Orthonormalize(axis);
        rank++;
        Span<double> along = components.AsSpan(0, count);
        for (int i = 0; i < along.Length; i++)
        {
            Span<double> residual = Residual(i);
            double component = Vectors.Dot(residual, axis);
            Vectors.AddScaled(residual, -component, axis);
            along[i] = component;
        }

        return axis;
    }

    /// <summary>Makes a vector a unit one, at right angles to the axes so far.</summary>
    public void Orthonormalize(Span<double> vector) =>
        Vectors.Orthonormalize(vector, basis.AsSpan(0, rank * dimension));

    /// <summary>Completes K − 1 axes with a unit <see cref="Normal"/>.</summary>
    public void FindNormal()
    {
        int last = (dimension - 1) * dimension;
        Vectors.FindNormal(basis.AsSpan(0, last), basis.AsSpan(last));
    }
}
