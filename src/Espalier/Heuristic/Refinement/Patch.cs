using System.Runtime.InteropServices;
using Espalier.Numerics;

namespace Espalier.Heuristic.Refinement;

/// <summary>
/// Some vertices that may move, with every distance and torsion that they take part in. It has its own numbering, the
/// moving vertices first and then those that hold them, so its cost does not depend on the size of the whole.
/// </summary>
internal sealed class Patch
{
    public List<int> Vertices { get; } = [];

    public List<Edge> Edges { get; } = [];

    public List<TorsionRange> Torsions { get; } = [];

    /// <summary>How many of the first <see cref="Vertices"/> move.</summary>
    public int Moving { get; set; }

    public void Clear()
    {
        Vertices.Clear();
        Edges.Clear();
        Torsions.Clear();
        Moving = 0;
    }

    /// <summary>Copies the patch's points out of all points.</summary>
    public void Gather(ReadOnlySpan<double> points, int stride, Span<double> local) =>
        Vectors.Gather(CollectionsMarshal.AsSpan(Vertices), stride, points, local);

    /// <summary>Copies the moving points back.</summary>
    public void Scatter(ReadOnlySpan<double> local, int stride, Span<double> points) =>
        Vectors.Scatter(CollectionsMarshal.AsSpan(Vertices)[..Moving], stride, local, points);
}
