using System.Runtime.InteropServices;
using Espalier.Numerics;

namespace Espalier.Fitting;

/// <summary>
/// The inverses of the normal matrix's diagonal blocks, in up to three dimensions. They are all of it for a vertex that
/// moves alone, and nearly all where each has hundreds of neighbours.
/// </summary>
internal sealed class VertexBlocks(Adjustment adjustment)
{
    /// <summary>So many of a vertex's observations show from which sides it is held.</summary>
    private const int SampleSize = 48;

    /// <summary>The share of its weight that holds a vertex in every direction.</summary>
    private const double Ridge = 0.02;

    /// <summary>Each is L⁻ᵀ for a block L·Lᵀ.</summary>
    private Matrix3D[] roots = [];

    public void Prepare(int[] vertices)
    {
        if (roots.Length < vertices.Length)
        {
            roots = new Matrix3D[vertices.Length];
        }

        for (int i = 0; i < vertices.Length; i++)
        {
            roots[i] = BlockOf(vertices[i]).TryInvertCholesky(out Matrix3D root) ? root : Matrix3D.Identity;
        }
    }

    public void Apply(Span<double> vector)
    {
        Span<Vector3D> steps = MemoryMarshal.Cast<double, Vector3D>(vector);
        for (int i = 0; i < steps.Length; i++)
        {
            steps[i] = roots[i] * roots[i].TransposedTimes(steps[i]);
        }
    }

    private Matrix3D BlockOf(int v)
    {
        ReadOnlySpan<Vector3D> points = MemoryMarshal.Cast<double, Vector3D>(adjustment.Points.AsSpan());
        ReadOnlySpan<int> indices = adjustment.ObservationsAt(v);
        Matrix3D sum = default;
        double weights = 0;
        for (int i = 0; i < indices.Length; i += 1 + indices.Length / SampleSize)
        {
            ref readonly Observation observation = ref adjustment.Observations[indices[i]];
            Vector3D line = points[observation.V] - points[observation.U];
            if (!adjustment.IsLeftOut[indices[i]] && line.LengthSquared > 0)
            {
                sum += observation.Weight / line.LengthSquared * Matrix3D.Outer(line, line);
                weights += observation.Weight;
            }
        }

        Matrix3D shape = weights > 0 ? 1 / weights * sum : Matrix3D.Identity;
        return adjustment.WeightAt[v] * (shape + Ridge * Matrix3D.Identity);
    }
}
