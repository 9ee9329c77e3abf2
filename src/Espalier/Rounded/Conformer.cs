using Espalier.Numerics;

namespace Espalier.Rounded;

/// <summary>One shape of a cluster: a local least-squares fit of its distances, with its uncertainty.</summary>
/// <param name="Points">The position of each of the cluster's vertices.</param>
/// <param name="ChiSquare">The sum of the squared residuals, over σ².</param>
/// <param name="Draws">
/// For each vertex of the boundary in turn, random displacements that the rounding could hide. The same lane of the
/// same batch is one displacement of the whole.
/// </param>
internal sealed record Conformer(Vector3D[] Points, double ChiSquare, WideVector[] Draws)
{
    public const int Batches = 4, DrawCount = Batches * WideVector.Lanes;

    /// <summary>The displacements of a vertex, given its index in the boundary.</summary>
    public ReadOnlySpan<WideVector> DrawsAt(int index) => Draws.AsSpan(index * Batches, Batches);
}
