using System.Runtime.InteropServices;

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
    public void Gather(ReadOnlySpan<double> points, int stride, Span<double> local)
    {
        ReadOnlySpan<int> vertices = CollectionsMarshal.AsSpan(Vertices);
        for (int i = 0; i < vertices.Length; i++)
        {
            points.Slice(vertices[i] * stride, stride).CopyTo(local[(i * stride)..]);
        }
    }

    /// <summary>Copies the moving points back.</summary>
    public void Scatter(ReadOnlySpan<double> local, int stride, Span<double> points)
    {
        for (int i = 0; i < Moving; i++)
        {
            local.Slice(i * stride, stride).CopyTo(points[(Vertices[i] * stride)..]);
        }
    }
}
